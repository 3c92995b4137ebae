test_that("an R2jags fit gives its constant through either call", {
  code <- "model { for (i in 1:2) { p[i] ~ dbeta(1, 1); k[i] ~ dbin(p[i], n[i]) } }"
  withr::local_seed(1)
  fit <- R2jags::jags(as.list(rates$frame[c("k", "n")]),
    parameters.to.save = "p", model.file = textConnection(code), quiet = TRUE, progress.bar = "none"
  )
  density <- function(pars, data) sum(dbinom(data$k, data$n, pars[c("p[1]", "p[2]")], log = TRUE))
  expect_recovers(estimate(fit, density, rates$frame, lb = 0, ub = 1, max_evaluations = 8000), rates$log_c)
  lb <- c("p[1]" = 0, "p[2]" = 0)
  expect_recovers(bridge_sampler(fit, density, data = rates$frame, lb = lb, ub = lb + 1, silent = TRUE), rates$log_c)
})

test_that("NIMBLE's draws give their constant with a function, with their model, or as the MCMC", {
  suppressMessages(library(nimble))
  withr::defer(detach("package:nimble"))
  code <- quote({
    for (i in 1:2) {
      p[i] ~ dbeta(1, 1)
      k[i] ~ dbin(p[i], n[i])
    }
    forecast ~ dbin(p[1], 10)
  })
  suppressMessages({
    model <- nimbleModel(code, list(n = rates$frame$n), list(k = rates$frame$k), list(p = c(0.5, 0.5)))
    mcmc <- compileNimble(model, buildMCMC(model, monitors = "p", print = FALSE))[[2L]]
    draws <- runMCMC(mcmc, 2000L, nchains = 2L, setSeed = 1:2, summary = TRUE, progressBar = FALSE)
  })
  density <- function(p) sum(dbinom(rates$frame$k, rates$frame$n, p, log = TRUE))
  expect_recovers(estimate(draws, density, lb = 0, ub = 1, max_evaluations = 8000), rates$log_c)
  expect_recovers(suppressMessages(estimate(draws, model, max_evaluations = 8000)), rates$log_c)
  expect_recovers(suppressMessages(bridge_sampler(mcmc, silent = TRUE)), rates$log_c)
})

test_that("NIMBLE's prior is integrated, with its constraints, and a flat one is named", {
  suppressMessages(library(nimble))
  withr::defer(detach("package:nimble"))
  estimate_code <- function(code, data, draws) {
    suppressMessages(
      estimate(draws, nimbleModel(code, data = data, inits = as.list(draws[1L, ])), max_evaluations = 8000)
    )
  }
  pairs <- withr::with_seed(1, t(replicate(2000L, sort(rnorm(2L)))))
  ordered <- estimate_code(data = list(holds = 1), draws = cbind(a = pairs[, 1L], b = pairs[, 2L]), quote({
    a ~ dnorm(0, 1)
    b ~ dnorm(0, 1)
    holds ~ dconstraint(a < b)
  }))
  expect_lt(abs(ordered$log_prior_mass + log(2)), 4 * ordered$log_prior_mass_error)
  flat <- quote({
    a ~ dflat()
    y ~ dnorm(a, 1)
  })
  expect_warning(
    estimate_code(flat, list(y = 0), cbind(a = withr::with_seed(1, rnorm(2000L)))), "prior of a is improper"
  )
})

test_that("NIMBLE's Dirichlet, Wishart and LKJ nodes give the conjugate answers", {
  suppressMessages(library(nimble))
  withr::defer(detach("package:nimble"))
  withr::local_seed(1)
  y <- matrix(rnorm(12L), 6L)
  k <- c(1, 1, 3)
  code <- quote({
    for (i in 1:6) y[i, 1:2] ~ dmnorm(zero[1:2], Omega[1:2, 1:2])
    Omega[1:2, 1:2] ~ dwish(R[1:2, 1:2], 4)
    p[1:3] ~ ddirch(alpha[1:3])
    k[1:3] ~ dmulti(p[1:3], 5)
    U[1:3, 1:3] ~ dlkj_corr_cholesky(2, 3)
    seen ~ dnorm(U[1, 3], sd = 0.5)
  })
  suppressMessages({
    constants <- list(zero = c(0, 0), R = diag(2), alpha = 1:3)
    inits <- list(Omega = diag(2), p = 1:3 / 6, U = diag(3))
    model <- nimbleModel(code, constants, list(y = y, k = k, seen = 0.6), inits)
    mcmc <- compileNimble(model, buildMCMC(model, print = FALSE))[[2L]]
    draws <- runMCMC(mcmc, 22000L, 2000L, thin = 10L, nchains = 2L, setSeed = 1:2, progressBar = FALSE)
  })
  wishart <- function(r, df) sum(lgamma((df - 0:1) / 2)) + df * log(2) - df / 2 * log(det(r))
  log_beta <- function(a) sum(lgamma(a)) - lgamma(sum(a))
  # Under LKJ(2) in three dimensions, each correlation is a stretched Beta(2.5, 2.5).
  known <- wishart(diag(2) + crossprod(y), 10) - wishart(diag(2), 4) - 6 * log(2 * pi) +
    log_beta(1:3 + k) - log_beta(1:3) + lfactorial(5) - sum(lfactorial(k)) +
    log_integral(function(b) dbeta(b, 2.5, 2.5, log = TRUE) + dnorm(0.6, 2 * b - 1, 0.5, log = TRUE), 0, 1, 500L)
  result <- suppressMessages(estimate(draws, model))
  expect_recovers(result, structure(known, error = result$log_prior_mass_error))
})
