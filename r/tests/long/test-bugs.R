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
