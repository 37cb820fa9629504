# Writes the synthetic data in test/estimators/data and what R finds on it to test/estimators/references.json.
# From the repository's root: Rscript scripts/estimator-references.R && npx prettier --write test/estimators

suppressMessages(for (name in c("jsonlite", "plm", "quantreg", "sandwich", "systemfit")) library(name, character.only = TRUE))
set.seed(20260101)

# Data. Each table is read back, so that R fits exactly the digits that are stored.

store <- function(name, table) {
  path <- file.path("test/estimators/data", paste0(name, ".csv"))
  write.csv(round(table, 4), path, row.names = FALSE, quote = FALSE, na = "")
  read.csv(path)
}
persistent <- function(n, rho) as.numeric(arima.sim(list(ar = rho), n))

series <- store("series", local({
  n <- 60
  x1 <- persistent(n, 0.6); x2 <- 2 + persistent(n, 0.3); z1 <- rnorm(n); z2 <- rnorm(n); common <- persistent(n, 0.5)
  price <- 1 + z1 - 0.7 * z2 + 0.6 * common + 0.5 * rnorm(n)
  y1 <- 1 + 0.8 * x1 - 0.5 * x2 + common + 0.4 * (1 + abs(x1)) * rnorm(n)
  y2 <- -2 + 0.7 * x1 + 0.8 * common + 0.5 * rnorm(n)
  y3 <- 3 + 0.4 * x2 - 0.9 * price - 0.7 * common + 0.6 * rnorm(n)
  w <- runif(n, 0.5, 3)
  data.frame(year = 1960 + 1:n, x1, x2, z1, z2, price, y1, y2, y3, w, w_zeros = replace(w, c(7, 8, 31), 0),
    y1_gaps = replace(y1, c(12, 25, 26, 40), NA), y2_late = replace(y2, 1:15, NA), y3_early = replace(y3, 53:60, NA),
    rate = plogis(y2))
}))

panel <- store("panel", local({
  table <- expand.grid(year = 2001:2020, bank = 1:6)[, 2:1]
  table <- subset(table, year >= 2001 + c(0, 3, 0, 6, 1, 0)[bank] & year <= 2020 - c(0, 0, 4, 0, 2, 0)[bank])
  n <- nrow(table)
  table$x1 <- persistent(n, 0.5) + table$bank / 3
  table$x2 <- rnorm(n)
  table$y <- with(table, bank / 2 + 0.6 * x1 - 0.3 * x2 + (0.2 + bank / 5) * persistent(n, 0.4))
  table$y_gaps <- replace(table$y, c(5, 6, 30, 61, 90), NA)
  table
}))

loans <- store("loans", local({
  n <- 301
  ltv <- runif(n, 0.3, 1.2); income <- rnorm(n); shift <- rnorm(n, -1, 0.5); count <- sample(5:30, n, TRUE)
  chance <- plogis(-2.5 + 2.5 * ltv - 0.8 * income)
  data.frame(ltv, income, shift, count, default = rbinom(n, 1, chance), late = rbinom(n, 1, plogis(-1 + 2.5 * ltv)),
    share = rbinom(n, count, chance) / count, loss = 0.1 + 0.4 * ltv - 0.05 * income + 0.1 * ltv * rexp(n))
}))

# Cases. In an equation, "1" is the constant and "bank=3" a dummy; coefficients are numbered from 0.

cases <- list()
equation <- function(left, regressors, first = 0, coefficients = first + seq_along(regressors) - 1, ...) {
  list(left = left, regressors = I(regressors), coefficients = I(coefficients), ...)
}
record <- function(name, peer, data, method, equations, coefficients, covariance, freedom, statistics,
                   residual_covariance = NULL, ...) {
  errors <- sqrt(diag(as.matrix(covariance)))
  expected <- list(coefficients = I(unname(coefficients)), standardErrors = I(unname(errors)),
    pValues = I(unname(2 * pt(-abs(coefficients / errors), freedom))), equations = statistics)
  if (!is.null(residual_covariance)) expected$residualCovariance <- I(as.vector(residual_covariance))
  cases[[name]] <<- list(peer = peer, data = data, method = method, ..., equations = equations, expected = expected)
}
durbin_watson <- function(residuals, year, bank = 0 * year) {
  sum(diff(residuals)[diff(year) == 1 & diff(bank) == 0]^2) / sum(residuals^2)
}
lm_statistics <- function(model, table) {
  weighted <- weighted.residuals(model)
  rows <- table[names(weighted), ]
  bank <- if (is.null(rows$bank)) 0 * rows$year else rows$bank
  with(summary(model), list(r2 = r.squared, adjustedR2 = adj.r.squared, sigma = sigma,
    durbinWatson = durbin_watson(weighted, rows$year, bank), logLikelihood = as.numeric(logLik(model))))
}
newey_west <- function(model, lags) NeweyWest(model, lag = lags, prewhite = FALSE, adjust = TRUE)

# sandwich knows no gaps or units, so rows of zeros stand in the gaps and between the units.
spaced_newey_west <- function(model, places, lags) {
  x <- matrix(0, max(places), length(coef(model))); y <- numeric(max(places))
  x[places, ] <- model.matrix(model); y[places] <- model.response(model.frame(model))
  NeweyWest(lm(y ~ 0 + x), lag = lags, prewhite = FALSE) * nobs(model) / df.residual(model)
}

# Least squares.

record_lm <- function(name, peer, model, covariance, spec, ...) {
  record(name, peer, "series", "ols", list(spec), coef(model), covariance, df.residual(model),
    list(lm_statistics(model, series)), sigma(model)^2, ...)
}
terms <- c("1", "x1", "x2")
model <- lm(y1 ~ x1 + x2, series)
record_lm("ols", "lm", model, vcov(model), equation("y1", terms))
record_lm("ols, White", "sandwich", model, vcovHC(model, "HC1"), equation("y1", terms), errors = "white")
record_lm("ols, Newey-West", "sandwich", model, newey_west(model, 3), equation("y1", terms), errors = "newey_west")
record_lm("ols, Newey-West with 6 lags", "sandwich", model, newey_west(model, 6), equation("y1", terms),
  errors = "newey_west", lags = 6)
model <- lm(y1_gaps ~ x1 + x2, series)
record_lm("ols, Newey-West with gaps", "sandwich", model, spaced_newey_west(model, which(!is.na(series$y1_gaps)), 3),
  equation("y1_gaps", terms), errors = "newey_west")
model <- lm(y1 ~ 0 + x1 + x2, series)
record_lm("ols without a constant", "lm", model, vcov(model), equation("y1", c("x1", "x2")))
model <- lm(y1 ~ x1 + x2, series, weights = w)
spec <- equation("y1", terms, weights = "w")
record_lm("weighted", "lm", model, vcov(model), spec)
record_lm("weighted, White", "sandwich", model, vcovHC(model, "HC1"), spec, errors = "white")
record_lm("weighted, Newey-West", "sandwich", model, newey_west(model, 3), spec, errors = "newey_west")
model <- lm(y1 ~ x1 + x2, series, weights = w_zeros)
record_lm("weighted with zeros", "lm", model, vcov(model), equation("y1", terms, weights = "w_zeros"))

# Panels. The dummies span a constant, so the statistics are those of the same model written with one.

record_panel <- function(name, peer, left, model, covariance, statistics = NULL, ...) {
  if (is.null(statistics)) statistics <- lm_statistics(lm(panel[[left]] ~ x1 + x2 + factor(bank), panel), panel)
  record(name, peer, "panel", "ols", list(equation(left, c("x1", "x2", paste0("bank=", 1:6)))), coef(model),
    covariance, df.residual(model), list(statistics), ...)
}
model <- lm(y ~ 0 + x1 + x2 + factor(bank), panel)
within <- plm(y ~ x1 + x2, panel, index = c("bank", "year"), model = "within")
stopifnot(all.equal(unname(coef(model)), unname(c(coef(within), fixef(within))), tolerance = 1e-12),
  all.equal(vcov(model)[1:2, 1:2], vcov(within), tolerance = 1e-12))
record_panel("fixed effects", "lm, plm", "y", model, vcov(model))
pooled <- plm(y ~ 0 + x1 + x2 + factor(bank), panel, index = c("bank", "year"), model = "pooling")
record_panel("fixed effects, Newey-West", "plm", "y", model, vcovNW(pooled, type = "HC1", maxlag = 2),
  errors = "newey_west", lags = 2)
gaps <- lm(y_gaps ~ 0 + x1 + x2 + factor(bank), panel)
places <- with(subset(panel, !is.na(y_gaps)), 30 * bank + year - 2000)
record_panel("fixed effects, Newey-West with gaps", "sandwich", "y_gaps", gaps, spaced_newey_west(gaps, places, 2),
  errors = "newey_west", lags = 2)

gls <- update(model, weights = 1 / ave(residuals(model)^2, panel$bank))
unweighted <- local({
  e <- residuals(gls); n <- length(e); unexplained <- sum(e^2) / sum((panel$y - mean(panel$y))^2)
  list(r2 = 1 - unexplained, adjustedR2 = 1 - unexplained * (n - 1) / (n - 8), sigma = sqrt(sum(e^2) / (n - 8)),
    durbinWatson = durbin_watson(e, panel$year, panel$bank), logLikelihood = sum(dnorm(e, 0, sqrt(mean(e^2)), TRUE)))
})
record_panel("cross-section weights", "lm, twice", "y", gls, vcov(gls), unweighted, crossSectionWeights = TRUE)
record_panel("cross-section weights, White", "sandwich", "y", gls, vcovHC(gls, "HC1"), unweighted,
  crossSectionWeights = TRUE, errors = "white")

# Systems.

fit_system <- function(formulas, method, ..., divisor = "noDfCor") {
  systemfit(formulas, method, data = series, methodResidCov = divisor, ...)
}
system_statistics <- function(model, by_rows = TRUE) lapply(unname(model$eq), function(one) {
  e <- residuals(one)
  list(r2 = summary(one)$r.squared, adjustedR2 = summary(one)$adj.r.squared,
    sigma = if (by_rows) sqrt(mean(e^2)) else summary(one)$sigma, durbinWatson = durbin_watson(e, series$year),
    logLikelihood = sum(dnorm(e, 0, sqrt(mean(e^2)), TRUE)))
})
formulas <- list(y1 ~ x1 + x2, y2 ~ x1, y3 ~ x2 + price)
specs <- list(equation("y1", terms), equation("y2", c("1", "x1"), 3), equation("y3", c("1", "x2", "price"), 5))
freedom <- rep(c(57, 58, 57), c(3, 2, 3))
model <- fit_system(formulas, "OLS", divisor = "geomean")
record("ols system", "systemfit", "series", "ols", specs, coef(model), vcov(model), freedom,
  system_statistics(model, FALSE), model$residCov)
model <- fit_system(formulas, "SUR")
record("sur", "systemfit", "series", "sur", specs, coef(model), vcov(model), freedom, system_statistics(model),
  model$residCov)

# GLS written out: least squares on rows that are decorrelated by the full covariance matrix.
stacked_gls <- function(lefts, sigma, roots = rep(1, 60)) {
  y <- unlist(series[lefts]) * roots; kept <- !is.na(y)
  x <- as.matrix(bdiag(lapply(formulas, function(formula) model.matrix(formula, series) * roots)))[kept, ]
  root <- t(chol(kronecker(as.matrix(sigma), diag(60))[kept, kept]))
  model <- lm(forwardsolve(root, y[kept]) ~ 0 + forwardsolve(root, x))
  residuals <- matrix(replace(y, kept, y[kept] - x %*% coef(model)), 60)
  list(model = model, covariance = summary(model)$cov.unscaled, residuals = residuals, year = rep(series$year, 3)[kept])
}
by_year <- function(model, year) {
  vcovCL(model, cluster = year, type = "HC0", cadjust = FALSE) * nobs(model) / df.residual(model)
}
gls <- stacked_gls(c("y1", "y2", "y3"), model$residCovEst)
stopifnot(all.equal(unname(coef(gls$model)), unname(coef(model)), tolerance = 1e-12))
record("sur, White", "sandwich", "series", "sur", specs, coef(model), by_year(gls$model, gls$year), freedom,
  system_statistics(model), errors = "white")

first <- sapply(formulas, function(formula) weighted.residuals(lm(formula, series, weights = w)))
gls <- stacked_gls(c("y1", "y2", "y3"), crossprod(first) / 60, sqrt(series$w))
record("sur, weighted", "lm on decorrelated rows", "series", "sur", lapply(specs, c, weights = "w"), coef(gls$model),
  gls$covariance, freedom, list(), crossprod(gls$residuals) / 60)

# With unequal samples systemfit takes part of the inverse covariance where GLS takes the inverse of the part, so only
# its first step is used.
lefts <- c("y1", "y2_late", "y3_early")
model <- fit_system(list(y1 ~ x1 + x2, y2_late ~ x1, y3_early ~ x2 + price), "SUR")
gls <- stacked_gls(lefts, model$residCovEst)
sigmas <- sqrt(colMeans(gls$residuals^2, na.rm = TRUE))
record("sur, unequal samples", "lm on decorrelated rows", "series", "sur",
  Map(function(spec, left) modifyList(spec, list(left = left)), specs, lefts), coef(gls$model), gls$covariance,
  rep(c(57, 43, 49), c(3, 2, 3)), lapply(sigmas, function(sigma) list(sigma = sigma)),
  cov2cor(crossprod(na.omit(gls$residuals))) * outer(sigmas, sigmas))

shared <- list(equation("y1", terms), equation("y2", c("1", "x1"), coefficients = c(3, 1)))
map <- diag(4)[c(1, 2, 3, 4, 2), ]
model <- fit_system(formulas[1:2], "SUR", restrict.regMat = map)
record("sur, shared coefficient", "systemfit", "series", "sur", shared, coef(model)[1:4], vcov(model)[1:4, 1:4], 116,
  list(), model$residCov)
model <- fit_system(formulas[1:2], "OLS", restrict.regMat = map, divisor = "geomean")
record("ols, shared coefficient", "systemfit", "series", "ols", shared, coef(model)[1:4], vcov(model)[1:4, 1:4], 116, list())
x <- as.matrix(bdiag(lapply(formulas[1:2], model.matrix, series))) %*% map
model <- lm(c(series$y1, series$y2_late) ~ 0 + x)
shared[[2]]$left <- "y2_late"
record("ols, shared coefficient, White", "sandwich", "series", "ols", shared, coef(model),
  by_year(model, series$year[c(1:60, 16:60)]), 101, list(), errors = "white")

# Two-stage least squares. Robust errors are those of the second stage, given the structural residuals.

instruments <- c("1", "x2", "z1", "z2")
spec <- equation("y3", c("1", "x2", "price"), instruments = I(instruments))
model <- fit_system(formulas[3], "2SLS", inst = ~ x2 + z1 + z2)
record("2sls", "systemfit", "series", "2sls", list(spec), coef(model), vcov(model), 57, system_statistics(model),
  model$residCov)
second_stage <- function(weight) {
  table <- transform(series, weight = weight)
  table$fitted <- fitted(lm(price ~ x2 + z1 + z2, table, weights = weight))
  model <- lm(y3 ~ x2 + fitted, table, weights = weight)
  model$residuals <- drop(table$y3 - model.matrix(formulas[[3]], table) %*% coef(model))
  model
}
second <- second_stage(1)
record("2sls, White", "sandwich", "series", "2sls", list(spec), coef(model), vcovHC(second, "HC1"), 57, list(),
  errors = "white")
record("2sls, Newey-West", "sandwich", "series", "2sls", list(spec), coef(model), newey_west(second, 3), 57, list(),
  errors = "newey_west")
second <- second_stage(series$w)
record("2sls, weighted", "lm, twice", "series", "2sls", list(c(spec, weights = "w")), coef(second),
  vcov(second) * 57 / 60, 57, list())
model <- fit_system(list(y1 ~ price, y3 ~ x2 + price), "2SLS", inst = ~ x2 + z1 + z2,
  restrict.regMat = diag(4)[c(1, 2, 3, 4, 2), ])
record("2sls, shared coefficient", "systemfit", "series", "2sls",
  list(equation("y1", c("1", "price"), instruments = I(instruments)), modifyList(spec, list(coefficients = I(c(2, 3, 1))))),
  coef(model)[1:4], vcov(model)[1:4, 1:4], 116, list(), model$residCov)

# Quantile regression.

record_rq <- function(name, level, weight, ...) {
  table <- transform(loans, weight = weight)
  model <- rq(loss ~ ltv + income, level, table, weights = weight)
  loss <- function(fit) { e <- weight * residuals(fit); sum(e * (level - (e < 0))) }
  unexplained <- loss(model) / loss(rq(loss ~ 1, level, table, weights = weight))
  statistics <- list(r2 = 1 - unexplained, adjustedR2 = 1 - unexplained * 300 / 298,
    sigma = sqrt(sum(weight * residuals(model)^2) / 298))
  if (all(weight == 1)) statistics$logLikelihood <- as.numeric(logLik(model))
  record(name, "quantreg", "loans", "quantile", list(equation("loss", c("1", "ltv", "income"), ...)), coef(model),
    summary(model, se = "ker", covariance = TRUE)$cov, 298, list(statistics), level = level)
}
for (level in c(0.1, 0.5, 0.99)) record_rq(paste("quantile", level), level, 1)
record_rq("quantile, weighted", 0.75, loans$count, weights = "count")

model <- rq(y1 ~ x1 + x2, 0.3, series)
bread <- summary(model, se = "ker", covariance = TRUE)$Hinv
scores <- model$x * (0.3 - (residuals(model) < -1e-12))
meat <- Reduce(`+`, lapply(-3:3, function(lag) {
  rows <- max(1, 1 - lag):min(60, 60 - lag)
  (1 - abs(lag) / 4) * crossprod(scores[rows, ], scores[rows + lag, ])
}))
record("quantile, Newey-West", "quantreg, with Bartlett's weights written out", "series", "quantile",
  list(equation("y1", terms)), coef(model), bread %*% meat %*% bread * 60 / 57, 57,
  list(list(durbinWatson = durbin_watson(residuals(model), series$year))), level = 0.3, errors = "newey_west")

# Logit. glm keeps the weights of its last step but one, so it is started again from its own answer.

logit <- function(x, y, weight, shift) {
  fit <- function(start) suppressWarnings(glm(y ~ 0 + x, binomial, weights = weight, offset = shift, start = start,
    control = list(epsilon = 1e-14, maxit = 100)))
  fit(coef(fit(NULL)))
}
record_logit <- function(name, left, weight = rep(1, 301), shift = rep(0, 301), ...) {
  y <- loans[[left]]
  model <- logit(model.matrix(~ ltv + income, loans), y, weight, shift)
  likelihood <- function(fit) sum(weight * (y * log(fitted(fit)) + (1 - y) * log1p(-fitted(fit))))
  restricted <- likelihood(logit(rep(1, 301), y, weight, shift))
  statistics <- list(list(r2 = 1 - likelihood(model) / restricted, adjustedR2 = 1 - (likelihood(model) - 3) / restricted,
    sigma = sqrt(sum(weight * (y - fitted(model))^2) / 298), logLikelihood = likelihood(model)))
  specs <- list(equation(left, c("1", "ltv", "income"), ...))
  record(name, "glm", "loans", "logit", specs, coef(model), vcov(model), Inf, statistics)
  record(paste0(name, ", White"), "sandwich", "loans", "logit", specs, coef(model), vcovHC(model, "HC1"), Inf, statistics,
    errors = "white")
}
record_logit("logit", "default")
record_logit("logit, offset", "default", shift = loans$shift, offset = "shift")
record_logit("logit of shares, weighted", "share", loans$count, weights = "count")

model <- with(loans, logit(cbind(rep(1:0, each = 301), ltv, rep(0:1, each = 301)), c(default, late), NULL, NULL))
record("logit, shared coefficient", "glm", "loans", "logit",
  list(equation("default", c("1", "ltv")), equation("late", c("1", "ltv"), coefficients = c(2, 1))), coef(model),
  vcov(model), Inf, list())
model <- logit(model.matrix(~ x1, series), series$rate, NULL, NULL)
record("logit, Newey-West", "sandwich", "series", "logit", list(equation("rate", c("1", "x1"))), coef(model),
  newey_west(model, 3), Inf, list(list(durbinWatson = durbin_watson(residuals(model, "response"), series$year))),
  errors = "newey_west")

versions <- lapply(c(R = "base", plm = "plm", quantreg = "quantreg", sandwich = "sandwich", systemfit = "systemfit"),
  function(name) as.character(packageVersion(name)))
write_json(list(command = "Rscript scripts/estimator-references.R", versions = versions, cases = cases),
  "test/estimators/references.json", auto_unbox = TRUE, digits = NA)
