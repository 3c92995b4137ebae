quick <- list(max_evaluations = 4000)

test_that("bridgesampling's functions take the result, and dots reach the density", {
  set.seed(4)
  samples <- cbind(x1 = rnorm(1000L, 1), x2 = rnorm(1000L, 2))
  lb <- c(x2 = -Inf, x1 = -Inf, deviance = -Inf)
  log_density <- function(s, data, mu, constant = 0) constant - 0.5 * t(s - mu) %*% (s - mu)
  one <- bridge_sampler(samples, "log_density", 1:2, data = NULL, lb = lb, ub = -lb, silent = TRUE, job_options = quick)
  two <- bridge_sampler(
    samples = coda::mcmc(samples), log_posterior = log_density, constant = log(4), mu = 1:2, data = NULL, lb = lb,
    ub = -lb, method = "warp3", repetitions = 2, use_neff = FALSE, maxiter = 50, silent = TRUE, job_options = quick
  )
  expect_recovers(one, log(2 * pi))
  expect_equal(two$logml, rep(log(8 * pi), 2L), tolerance = 1e-3)
  expect_equal(bridgesampling::logml(two), log(8 * pi), tolerance = 1e-3)
  expect_equal(bridgesampling::bf(one, two)$bf, 1 / 4, tolerance = 0.01)
  expect_equal(bridgesampling::post_prob(one, two), c(one = 0.2, two = 0.8), tolerance = 0.01)
  expect_identical(bridgesampling::error_measures(one)$cv, one$standard_error)
  expect_identical(summary(one)$Logml_Estimate, one$logml)
  expect_output(print(bf(log = TRUE, one, two)), "log Bayes factor in favor of one over two: -1.38")
  expect_output(print(two), "the median of 2 runs")
  expect_error(bridge_sampler(samples, log_density, lb = lb[-1L], ub = -lb), "do not both name x2")
})

test_that("a simplex, an angle and a bound that lb cannot state are as in bridgesampling", {
  set.seed(5)
  gammas <- sapply(c(13, 8, 4), rgamma, n = 1000L)
  angle <- (rnorm(1000L, 0, 0.3) + 2 * pi) %% (2 * pi)
  samples <- cbind(gammas / rowSums(gammas), angle, rbeta(1000L, 3, 2))
  colnames(samples) <- c("p1", "p2", "p3", "angle", "rate")
  log_posterior <- function(pars, data) {
    stopifnot(identical(names(pars), c("p1", "p2", "angle", "rate")))
    lgamma(3) + dmultinom(data, prob = c(pars[1:2], 1 - sum(pars[1:2])), log = TRUE) +
      dnorm(atan2(sin(pars[3L]), cos(pars[3L])), 0, 0.3, log = TRUE) + dbinom(2, 3, pars[4L], log = TRUE)
  }
  lb <- stats::setNames(numeric(5L), colnames(samples))
  result <- bridge_sampler(samples, log_posterior,
    data = c(12, 7, 3), lb = lb, ub = lb + c(1, 1, 1, 2 * pi, Inf), silent = TRUE,
    param_types = c(rep("simplex", 3L), "circular", "real"), job_options = list(max_evaluations = 10000)
  )
  # Under uniform priors, each of the possible counts is equally likely.
  expect_recovers(result, -log(choose(24, 2)) - log(4))
})
