# Each program joins several of brms's special terms, since compiling is what takes long.
suppressMessages(library(brms))
terms_data <- withr::with_seed(1, data.frame(
  y = rnorm(24L), x = rnorm(24L), z = rnorm(24L), noise = runif(24L, 0.5, 1), count = rpois(24L, 2),
  grade = rep(1:4, 6L), dose = rep(1:3, 8L), area = factor(rep(1:6, each = 4L)), time = rep(1:4, 6L),
  positive = rexp(24L), share = runif(24L)
))
terms_data$partly <- replace(terms_data$z, 1:2, NA)
path <- matrix(1 * (abs(outer(1:6, 1:6, "-")) == 1), 6L, dimnames = list(1:6, 1:6))
normal <- brms::set_prior("normal(0, 1)")

fit_terms <- function(name, formula, ...) {
  kept(name, brms::brm(formula, terms_data,
    data2 = list(path = path, lag = 0.5 * (abs(outer(1:24, 1:24, "-")) == 1)), save_pars = brms::save_pars(all = TRUE),
    chains = 2L, seed = 1L, refresh = 0L, control = list(adapt_delta = 0.95), ...
  ))
}

quietly <- function(fit) suppressMessages(suppressWarnings(estimate(fit)))

test_that("ordered thresholds lack their 3!, and mo, gp and R2D2 lack nothing", {
  fit <- fit_terms("ordinal", grade ~ x + z + mo(dose) + gp(x),
    family = brms::cumulative(), prior = brms::set_prior("R2D2()"), sample_prior = "only"
  )
  expect_prior_mass(fit, -log(6))
})

test_that("an ordered mixture lacks its 2, and the horseshoe nothing", {
  horseshoe <- brms::set_prior("horseshoe(3)", dpar = "mu1")
  two <- suppressMessages(brms::mixture(gaussian, gaussian))
  fit <- fit_terms("mixture", brms::bf(y ~ 1, mu1 ~ x + z), family = two, prior = horseshoe, sample_prior = "only")
  expect_prior_mass(fit, -log(2))
})

test_that("car gets the constant that brms leaves out", {
  fixed <- brms::set_prior(
    c("normal(0, 1)", "constant(1)", "constant(1)", "constant(0.5)"), c("Intercept", "sigma", "sdcar", "car")
  )
  result <- quietly(fit_terms("car", y ~ car(path, gr = area), prior = fixed))
  areas <- model.matrix(~ 0 + area, terms_data)
  covariance <- diag(24L) + 1 + areas %*% solve(diag(rowSums(path)) - 0.5 * path) %*% t(areas)
  expect_recovers(result, log_normal_density(terms_data$y, covariance))
  expect_identical(result$verdict, "ok")
})

test_that("sar gets the constants of its likelihood and of its flat, bounded prior", {
  fixed <- brms::set_prior(c("normal(0, 1)", "constant(1)"), c("Intercept", "sigma"))
  fit <- fit_terms("sar", y ~ sar(lag), prior = fixed)
  ends <- range(eigen(fit$data2$lag)$values)
  known <- log_integral(lower = ends[1L], upper = ends[2L], points = 400L, function(rho) {
    inverse <- solve(diag(24L) - rho * fit$data2$lag)
    log_normal_density(terms_data$y, inverse %*% (diag(24L) + 1) %*% t(inverse)) - log(diff(ends))
  })
  expect_recovers(quietly(fit), known)
})

test_that("me, mi and cosy lack nothing, and ar's flat prior on (-1, 1) lacks a half", {
  formula <- brms::bf(y ~ me(x, noise) + mi(partly) + ar(time, area, cov = TRUE)) + brms::bf(partly | mi() ~ 1) +
    brms::bf(positive ~ cosy(time, area)) + brms::set_rescor(FALSE)
  priors <- brms::set_prior(
    c("normal(0, 1)", "normal(0, 1)", "exponential(1)"), c("b", "meanme", "sdme"), resp = c("y", "", "")
  )
  result <- quietly(fit_terms("latent", formula, prior = priors))
  expect_lt(abs(result$log_prior_mass - log(2)), 0.002)
  expect_false(any(grepl("prior", result$warnings$code)))
})

test_that("the draws of cs are put in Stan's order, and a flat prior is named", {
  fit <- fit_terms(
    "cs", grade ~ noise + cs(x) + cs(z), family = brms::sratio(),
    prior = brms::set_prior("normal(0, 1)", coef = c("x", "z"))
  )
  result <- quietly(fit)
  expect_identical(setdiff(result$warnings$code, "divergences"), "improper-prior")
  expect_match(result$warnings$message, "prior of b_noise is improper", all = FALSE)
  expect_likelihood(brms_problem(fit), brms::log_lik(fit))
})

test_that("the families that brms defines have the constants of its pointwise likelihood", {
  formula <- brms::bf(count ~ x, family = brms::hurdle_poisson()) + brms::bf(y ~ 1, family = brms::asym_laplace()) +
    brms::bf(positive ~ 1, family = inverse.gaussian("log")) +
    brms::bf(share ~ 1, family = brms::zero_inflated_beta()) +
    brms::bf(noise | trunc(lb = 0) ~ 1, family = brms::student()) + brms::set_rescor(FALSE)
  fit <- fit_terms("families", formula)
  expect_likelihood(brms_problem(fit), brms::log_lik(fit))
  expect_match(quietly(fit)$warnings$message, "prior of b_count_x is improper", all = FALSE)
})

test_that("inhaler's cumulative model is ok, and brms and bayestestR use the stored result", {
  fit_inhaler <- function(name, formula, ...) {
    add_evidence(
      kept(
        name,
        brms::brm(
          formula, brms::inhaler, brms::cumulative(), seed = 1L, refresh = 0L, chains = 2L,
          save_pars = brms::save_pars(all = TRUE), ...
        )
      ),
      target_error = 0.005
    )
  }
  full <- fit_inhaler("inhaler", rating ~ treat + period + carry + (1 | subject), prior = normal)
  null <- fit_inhaler("inhaler-null", rating ~ period + carry + (1 | subject), prior = normal)
  expect_identical(full$criteria$marglik$verdict, "ok")
  expect_lt(abs(full$criteria$marglik$log_prior_mass + log(6)), 0.002)
  bridged <- warpbridge::bayes_factor(null, full, log = TRUE)
  expect_equal(brms::bayes_factor(null, full, log = TRUE)$bf, bridged$bf)
  expect_equal(suppressWarnings(bayestestR::bayesfactor_models(full, null, verbose = FALSE))$log_BF[2L], bridged$bf)
  tested <- hypotheses(full, "treat = 0")
  expect_lt(abs(tested$log_bayes_factor - bridged$bf), 4 * sqrt(tested$standard_error^2 + bridged$standard_error^2))
})
