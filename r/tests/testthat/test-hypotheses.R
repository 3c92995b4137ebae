# Two rates with uniform priors, whose posteriors are betas.
ask_rates <- function(question, ...) {
  question(
    rates$chains, ..., model = rates_density, data = rates$frame, lb = 0, ub = 1, log_prior = function(pars, data) 0
  )
}

expect_factors <- function(values, errors, known) {
  expect_true(all(abs(values - known) < 4 * errors + 1e-4 & errors < 0.02))
}

test_that("a point, a contrast and a direction have the Bayes factors of the beta distributions", {
  found <- ask_rates(hypotheses, c("treated = 0.5", "treated = control", "control < 0.2"))
  known <- c(
    dbeta(0.5, 21, 11, log = TRUE), lbeta(31, 51) - lbeta(21, 11) - lbeta(11, 41), log(pbeta(0.2, 11, 41) / 0.2)
  )
  expect_factors(found$log_bayes_factor, found$standard_error, known)
  expect_identical(found$verdict, rep("ok", 3L))
  expect_identical(class(found[1L, ]), "data.frame")
  expect_identical(rownames(confint(found)), found$hypothesis)
  expect_output(print(found), "treated = control")
  withr::local_pdf(NULL)
  expect_identical(plot(found), found)
})

test_that("other priors give the beta-binomial's marginal likelihood", {
  found <- ask_rates(sensitivity, "treated = 0.5", priors = c("treated ~ beta(2, 2)", "treated ~ beta(30, 30)"))
  marginal <- lchoose(30, 20) + lbeta(20 + c(2, 30), 10 + c(2, 30)) - lbeta(c(2, 30), c(2, 30))
  expect_factors(found$estimate, found$standard_error, marginal - log(51))
  expect_factors(found$log_bayes_factor, found$log_bayes_factor_error, dbinom(20, 30, 0.5, log = TRUE) - marginal)
  withr::local_pdf(NULL)
  expect_identical(plot(found), found)
})

test_that("a hypothesis is never run, and a model without a prior is refused", {
  file <- tempfile()
  expect_error(ask_rates(hypotheses, sprintf('file.create("%s") = 0', file)), class = "warpbridge_input_error")
  expect_false(file.exists(file))
  expect_error(ask_rates(hypotheses, "treatd = 0.5"), "nearest names are treated")
  expect_error(hypotheses(rates$chains, "treated = 0.5", rates_density, rates$frame, lb = 0, ub = 1), "log_prior")
})
