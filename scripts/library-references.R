# Writes synthetic data, and what R finds on it, to test/stdlib/statistics-* and test/stdlib/factors-*.
# From the repository's root: Rscript scripts/library-references.R && npx prettier --write test/stdlib/*.json

library(jsonlite)
set.seed(20260102)

# Each table is read back, so that R works on exactly the digits that are stored.
store <- function(name, table) {
  path <- file.path("test/stdlib", paste0(name, "-data.csv"))
  write.csv(cbind(n = seq_len(nrow(table)), round(table, 3)), path, row.names = FALSE, quote = FALSE)
  read.csv(path)[-1]
}
save <- function(name, values) {
  by_rows <- function(x) if (is.list(x)) lapply(x, by_rows) else as.vector(t(unclass(x)))
  write_json(by_rows(values), file.path("test/stdlib", paste0(name, "-references.json")), digits = NA)
}

# Statistics and risk. The weights are whole, so that repeating each row gives the weighted figures independently.

sample <- store("statistics", local({
  x <- rgamma(40, 2)
  data.frame(x, y = 1000 + x + rnorm(40), w = rpois(40, 3), defaults = rpois(40, 2))
}))
save("statistics", with(sample, {
  moment <- function(x, k) mean((x - mean(x))^k)
  repeated <- rep(x, w)
  bars <- hist(defaults, c(0, 1, 3, 10), plot = FALSE)
  at <- c(-1, 0, 0.5, 2, 3.5, 7, 9)
  worst <- function(losses, level) mean(tail(sort(rep(losses, 100)), round(length(losses) * 100 * (1 - level))))
  levels <- c(0.5, 0.9, 0.93, 0.99)
  list(
    sample_variance = var(y), weighted_variance = moment(repeated, 2), fifth_moment = moment(x, 5),
    skewness = moment(repeated, 3) / moment(repeated, 2)^1.5, kurtosis = moment(repeated, 4) / moment(repeated, 2)^2,
    standardised = scale(y)[, 1], correlation = cor(x, y), covariances = cov(sample),
    weighted_covariances = cov.wt(sample, w / sum(w))$cov, correlations = cov.wt(sample, w / sum(w), cor = TRUE)$cor,
    autocorrelations = acf(x, 3, plot = FALSE)$acf[, 1, 1], conditional_mean = weighted.mean(y[x > 2], w[x > 2]),
    cdf = ecdf(rep(defaults, w))(at), counts = bars$counts, density = bars$density,
    top_sum = sum(sort(defaults, TRUE)[1:7]), top_share = sum(sort(x, TRUE)[1:5]) / sum(x),
    herfindahl = sum(prop.table(x)^2), lines = approx(c(0, 2, 3, 7), c(5, 1, 4, -2), at, rule = 2)$y,
    value_at_risk = quantile(x, levels, type = 1),
    weighted_value_at_risk = quantile(rep(defaults, w), levels, type = 1),
    shortfall = sapply(levels, worst, losses = x), tied_shortfall = sapply(levels, worst, losses = rep(defaults, w))
  )
}))

# Factors. The last series is nearly free of noise, so that with one factor its uniqueness meets its floor.

panel <- store("factors", local({
  loadings <- rbind(c(0.9, 0.8, 0.6, 0.2, -0.1, 0.4, 0.7), c(0.1, -0.3, 0.4, 0.8, 0.7, -0.6, 0.7))
  noise <- matrix(rnorm(560), 80) %*% diag(c(0.5, 0.6, 0.7, 0.6, 0.8, 0.7, 0.3))
  setNames(as.data.frame((matrix(rnorm(160), 80) %*% loadings + noise) %*% diag(1:7) + 10), letters[1:7])
}))
components <- function(scaled) {
  found <- prcomp(panel, scale. = scaled)
  signs <- diag(sign(colSums(found$rotation)))
  list(
    variances = found$sdev^2, cumulative_shares = cumsum(prop.table(found$sdev^2)), vectors = found$rotation %*% signs,
    loadings = found$rotation %*% signs %*% diag(found$sdev), scores = (found$x %*% signs)[1:5, ]
  )
}
analysis <- function(kept) {
  found <- factanal(panel, kept, rotation = "none", control = list(opt = list(factr = 1e3, maxit = 1000)))
  # R orders factors by their squared loadings, and the library by the eigenvalues of the scaled matrix.
  order <- order(-colSums(found$loadings^2 / found$uniquenesses))
  list(
    uniqueness = found$uniquenesses, loadings = found$loadings[, order], discrepancy = found$criteria[["objective"]],
    p_value = found$PVAL
  )
}
save("factors", list(scaled = components(TRUE), unscaled = components(FALSE), analyses = lapply(1:3, analysis)))
