# The known values are closed forms, or integrals by the midpoint rule.

rates_code <- "model { for (i in 1:2) { p[i] ~ dbeta(1, 1); k[i] ~ dbin(p[i], n[i]) } forecast ~ dbin(p[1], 10) }"
rates_data <- as.list(rates$frame[c("k", "n")])

test_that("rjags's draws and model are one call, saved or not, and answer hypotheses", {
  fit <- jags_fit(rates_code, rates_data, "p")
  result <- estimate(fit$draws, fit$model, max_evaluations = 8000)
  expect_recovers(result, rates$log_c)
  expect_identical(c(result$verdict, result$log_prior_mass), c("ok", "0"))
  saved <- unserialize(serialize(fit, NULL))
  expect_recovers(bridge_sampler(saved$draws, saved$model, silent = TRUE, max_evaluations = 8000), rates$log_c)
  test <- hypotheses(fit$draws, "p[1] = 0.5", fit$model)
  expect_lt(abs(test$log_bayes_factor - dbeta(0.5, 21, 11, log = TRUE)), 4 * test$standard_error + 1e-4)
  arrays <- rjags::jags.samples(fit$model, c("p", "forecast"), 500L, progress.bar = "none")
  expect_recovers(estimate(arrays, fit$model, max_evaluations = 8000), rates$log_c)
  # jagsUI's fit, as it is after parallel chains.
  parallel <- structure(list(samples = fit$draws, model = list(cluster1 = fit$model)), class = "jagsUI")
  expect_recovers(estimate(parallel, max_evaluations = 8000), rates$log_c)
})

test_that("censored and missing values are integrated, and truncation is normalised", {
  code <- "model {
    for (i in 1:5) { late[i] ~ dinterval(t[i], limit[i, ]); t[i] ~ dweib(1.5, rate) T(0.1, ) }
    missing ~ dnorm(rate, 1); rate ~ dgamma(2, 1)
  }"
  data <- list(t = c(0.4, 1.3, NA, NA, NA), late = c(0, 1, 2, 1, 0), limit = matrix(1:2, 5L, 2L, byrow = TRUE))
  tail <- function(x, rate) exp(-rate * (x^1.5 - 0.1^1.5))
  by_hand <- function(rate) {
    seen <- 1.5 * rate * sqrt(data$t[1:2]) * tail(data$t[1:2], rate)
    sum(log(c(seen, tail(2, rate), tail(1, rate) - tail(2, rate), 1 - tail(1, rate), dgamma(rate, 2, 1))))
  }
  result <- estimate_jags(code, data, "rate", list(t = c(NA, NA, 3, 1.5, 0.5)))
  expect_recovers(result, log_integral(by_hand, 0, 8, 2000L))
  expect_identical(result$verdict, "ok")
})

test_that("a mixture's labels are summed out, with its other labelling", {
  code <- "model {
    for (i in 1:n) { z[i] ~ dcat(w); y[i] ~ dnorm(mu[z[i]], 1) }
    for (k in 1:2) { mu[k] ~ dnorm(0, 0.04) }
    w ~ ddirch(c(2, 2))
  }"
  y <- c(-1.2, -0.1, -0.6, 0.1, 6.3, 7.1, 5.8, 6.9, 6.5)
  allocation <- function(z) {
    part <- function(x) if (length(x)) log_normal_density(x, diag(length(x)) + 25) else 0
    part(y[z]) + part(y[!z]) + lbeta(2 + sum(z), 2 + sum(!z)) - lbeta(2, 2)
  }
  known <- log(sum(exp(apply(expand.grid(rep(list(c(TRUE, FALSE)), 9L)), 1L, allocation))))
  result <- estimate_jags(code, list(y = y, n = 9), c("mu", "w"), list(mu = c(0, 6)))
  expect_recovers(result, known)
})

test_that("a change point, indicators that share children, and a label's prior are summed out", {
  y <- c(0.2, -0.1, 1.9, 2.2)
  sum_of <- function(states, f) log(sum(apply(expand.grid(states), 1L, f)))
  change <- "model { k ~ dcat(c(1, 1, 1)); b ~ dnorm(0, 1); for (i in 1:4) { y[i] ~ dnorm(b * step(i - k - 1), 1) } }"
  expect_equal(
    read_density(change, list(y = y), 1.5),
    sum_of(list(1:3), function(k) prod(dnorm(y, 1.5 * (1:4 > k)), dnorm(1.5), 1 / 3))
  )
  spike <- "model {
    for (j in 1:2) { g[j] ~ dbern(0.3) }
    b ~ dnorm(0, 1 + 99 * g[1])
    for (i in 1:4) { y[i] ~ dnorm(b * g[1] + i * g[2], 1) }
  }"
  expect_equal(read_density(spike, list(y = y), 0.2), sum_of(list(0:1, 0:1), function(g) {
    prod(dbinom(g, 1, 0.3), dnorm(0.2, 0, 1 / sqrt(1 + 99 * g[1L])), dnorm(y, 0.2 * g[1L] + 1:4 * g[2L]))
  }))
})

test_that("Wishart and Dirichlet nodes have their own measures, and a bound may be a parameter", {
  code <- "model {
    for (i in 1:6) { y[i, 1:2] ~ dmnorm(c(0, 0), Omega) }
    Omega ~ dwish(R, 4)
    for (g in 1:2) { p[g, 1:3] ~ ddirch(alpha[g, ]); k[g, ] ~ dmulti(p[g, ], 5) }
    top ~ dunif(1, 2); u ~ dunif(0, top); seen ~ dnorm(u, 1)
  }"
  y <- withr::with_seed(1, matrix(rnorm(12L), 6L))
  alpha <- rbind(c(1, 2, 3), c(2, 0, 2))
  k <- rbind(c(1, 1, 3), c(4, 0, 1))
  wishart <- function(r, df) sum(lgamma((df - 0:1) / 2)) + df * log(2) - df / 2 * log(det(r))
  log_beta <- function(a) sum(lgamma(a[a > 0])) - lgamma(sum(a))
  known <- wishart(diag(2) + crossprod(y), 10) - wishart(diag(2), 4) - 6 * log(2 * pi) +
    sum(apply(alpha + k, 1L, log_beta) - apply(alpha, 1L, log_beta)) + 2 * lfactorial(5) - sum(lfactorial(k)) +
    log_integral(function(top) log((pnorm(top - 1) - pnorm(-1)) / top), 1, 2)
  expect_recovers(estimate_jags(code, list(y = y, R = diag(2), alpha = alpha, k = k, seen = 1)), known)
})

test_that("the zeros trick is counted as it is written, with a warning that gives its constant", {
  code <- "model {
    for (i in 1:2) { zeros[i] ~ dpois(phi[i]); phi[i] <- -logdensity.norm(y[i], mu, 1) + C }
    mu ~ dnorm(0, 1)
  }"
  data <- list(y = c(0.3, 1), zeros = c(0, 0), C = 10000)
  expect_warning(result <- estimate_jags(code, data), "zeros trick.* add 20000 to log c")
  expect_recovers(result, log_normal_density(data$y, diag(2) + 1) - 20000)
  real <- jags_fit("model { for (i in 1:2) { k[i] ~ dpois(exp(a)) } a ~ dnorm(0, 1) }", list(k = c(0, 0)))
  expect_null(jags_problem(real$draws, real$model)$model$doubt)
})

test_that("what cannot be done is refused by name", {
  refusal <- function(code, data, ...) {
    conditionMessage(expect_error(estimate_jags(code, data, ..., iterations = 5L), class = "warpbridge_input_error"))
  }
  normal <- "model { y ~ dnorm(mu, tau); mu ~ dnorm(0, 1); tau ~ dgamma(1, 1); sigma <- 1 / sqrt(tau) }"
  expect_match(refusal(normal, list(y = 1), c("mu", "sigma")), 'variable.names = c("mu", "sigma", "tau")', fixed = TRUE)
  count <- "model { rate ~ dgamma(9, 1)\n N ~ dpois(rate); y ~ dbin(0.5, N) }"
  expect_match(refusal(count, list(y = 1), inits = list(N = 3)), "N (line 2 of the model) is discrete", fixed = TRUE)
  chain <- "model {
    p ~ dbeta(1, 1); z[1] ~ dbern(p)
    for (t in 2:20) { z[t] ~ dbern(ifelse(z[t - 1], p, 0.5)); y[t] ~ dnorm(z[t], 1) }
  }"
  expect_match(refusal(chain, list(y = rep(0:1, 10L))), "not independent of 19 other")
  expect_match(refusal("model { a ~ dunif(1, 2); y ~ dhyper(5, 5, 3, a) }", list(y = 1)), "distribution dhyper")
  rjags::load.module("dic", quiet = TRUE)
  withr::defer(rjags::unload.module("dic", quiet = TRUE))
  other <- jags_fit(normal, list(y = 3))$model
  expect_error(estimate(jags_fit(normal, list(y = 1), c("mu", "tau", "deviance"))$draws, other), "deviance")
})
