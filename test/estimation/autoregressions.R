# What R finds for an AR(2) and a VAR(2) on the estimators' synthetic series. From the repository's root:
# Rscript test/estimation/autoregressions.R > test/estimation/autoregressions.json

series <- read.csv("test/estimators/data/series.csv")

autoregression <- function(columns) {
  x <- as.matrix(series[columns])
  rows <- embed(x, 3)
  fits <- lapply(seq_along(columns), function(at) lm(rows[, at] ~ rows[, -seq_along(columns)]))
  forecast <- predict(ar.ols(ts(x), aic = FALSE, order.max = 2, demean = FALSE, intercept = TRUE), n.ahead = 4, se.fit = FALSE)
  # A row for each equation: the constant, then each variable's first lag, then its second.
  table <- function(column) t(sapply(fits, function(fit) unname(coef(summary(fit))[, column])))
  list(columns = I(columns), estimates = table(1), errors = table(2), forecast = I(as.vector(forecast)),
    covariance = I(as.vector(crossprod(sapply(fits, residuals)) / df.residual(fits[[1]]))))
}

cases <- list("AR(2)" = autoregression("x1"), "VAR(2)" = autoregression(c("x1", "y1", "y2")))
cat(jsonlite::toJSON(list(command = "Rscript test/estimation/autoregressions.R", R = as.character(getRversion()),
  cases = cases), auto_unbox = TRUE, digits = NA))
