# With prior_PD = TRUE there is no likelihood, so log c is the log of the prior's integral.

expect_prior_mass <- function(fit, log_mass) {
  result <- suppressMessages(suppressWarnings(estimate(fit, components = 1)))
  expect_recovers(result, log_mass, 0.05)
  said <- result$warnings$message[result$warnings$code == "unnormalised-prior"]
  expect_length(said, as.integer(log_mass != 0))
  if (log_mass != 0) expect_match(said, sprintf("add %.6f", -log_mass), fixed = TRUE)
}

test_that("decov integrates to 1 for a term of any width", {
  expect_prior_mass(log_mass = 0, fit_rstanarm(rstanarm::stan_glmer, am ~ wt + (1 + wt + hp | vs) + (1 | cyl),
    family = binomial, prior_PD = TRUE, prior_covariance = rstanarm::decov(2, 2, 2)
  ))
})

test_that("the horseshoe's missing constant is given", {
  fit <- fit_rstanarm(rstanarm::stan_glm, mpg ~ wt + hp + qsec, prior = rstanarm::hs(), prior_PD = TRUE)
  expect_prior_mass(fit, -2 * log(2))
})

test_that("so is that of an intercept that the link bounds", {
  fit <- fit_rstanarm(rstanarm::stan_glm, mpg ~ wt,
    family = Gamma, prior_intercept = rstanarm::normal(1, 2), prior_PD = TRUE
  )
  expect_prior_mass(fit, pnorm(0.5, log.p = TRUE))
})

test_that("and that of the scales of smooths", {
  fit <- fit_rstanarm(rstanarm::stan_gamm4, mpg ~ s(wt, k = 4), prior_smooth = rstanarm::normal(), prior_PD = TRUE)
  expect_prior_mass(fit, -log(2))
})
