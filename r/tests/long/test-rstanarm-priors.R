# With prior_PD = TRUE there is no likelihood, so the marginal likelihood is 1, and log c is the log of the prior's
# integral.

test_that("decov integrates to 1 for a term of any width", {
  expect_prior_mass(log_mass = 0, fit_rstanarm(rstanarm::stan_glmer, am ~ wt + (1 + wt + hp | vs) + (1 | cyl),
    family = binomial, prior_PD = TRUE, prior_covariance = rstanarm::decov(2, 2, 2)
  ))
})

test_that("the horseshoe's missing constant is added", {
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

test_that("and that of the intercept of a beta regression's precision, in a saved fit", {
  shares <- transform(mtcars, share = mpg / 40)
  fit <- fit_rstanarm(rstanarm::stan_betareg, share ~ wt | drat, link.phi = "sqrt", prior_PD = TRUE, data = shares)
  expect_prior_mass(unserialize(serialize(fit, NULL)), -log(2))
})

test_that("each family's likelihood has every constant of R's own density", {
  counts <- transform(mtcars, failures = 8 - carb)
  fits <- list(
    fit_rstanarm(rstanarm::stan_glm, carb ~ wt, family = poisson),
    fit_rstanarm(rstanarm::stan_glm, carb ~ wt, family = rstanarm::neg_binomial_2),
    fit_rstanarm(rstanarm::stan_glm, cbind(carb, failures) ~ wt, family = binomial, data = counts),
    fit_rstanarm(rstanarm::stan_glm, am ~ wt, family = binomial("probit")),
    fit_rstanarm(rstanarm::stan_glm, mpg ~ wt, family = Gamma("log")),
    fit_rstanarm(rstanarm::stan_glm, mpg ~ wt, family = inverse.gaussian("log")),
    fit_rstanarm(rstanarm::stan_glm, carb ~ wt, family = poisson, weights = mtcars$gear)
  )
  for (fit in fits) expect_likelihood(rstanarm_problem(fit), rstanarm::log_lik(fit))
})
