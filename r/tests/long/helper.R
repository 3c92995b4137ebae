for (helper in Sys.glob("../testthat/helper-*.R")) sys.source(helper, environment())

Sys.setenv(R_MAKEVARS_USER = normalizePath("Makevars"))
# Debian keeps Boost's headers outside the BH package.
if (!nzchar(system.file("include", "boost", package = "BH"))) rstan::rstan_options(boost_lib = "/usr/include")

# The value of `fit`. If WARPBRIDGE_TEST_FITS names a folder, it is kept there, and later runs read it.
kept <- function(name, fit) {
  file <- file.path(Sys.getenv("WARPBRIDGE_TEST_FITS", tempdir()), paste0(name, ".rds"))
  if (file.exists(file)) {
    return(readRDS(file))
  }
  utils::capture.output(value <- suppressMessages(suppressWarnings(fit)))
  if (inherits(value, "CmdStanMCMC")) value$save_object(file) else saveRDS(value, file)
  value
}

# Eight schools with ~ statements, beside a simplex and a matrix whose priors integrate to 1.
# Given tau, y is normal, which leaves a quadrature.
schools <- list(J = 8L, y = c(28, 8, -3, 7, -1, 1, 18, 12), sigma = c(15, 10, 16, 11, 9, 11, 10, 18))
schools_program <- "
  data { int J; vector[J] y; vector[J] sigma; }
  parameters { real mu; real<lower=0> tau; vector[J] eta; simplex[3] w; matrix[2, 3] M; }
  model {
    mu ~ normal(0, 5); tau ~ exponential(0.2); eta ~ normal(0, 1); y ~ normal(mu + tau * eta, sigma);
    w ~ dirichlet([2, 3, 4]'); to_vector(M) ~ normal([1, 2, 3, 4, 5, 6]', 1);
  }"
schools_log_c <- log_integral(lower = -15, upper = 5, points = 200L, function(u) {
  log_normal_density(schools$y, 25 + diag(schools$sigma^2 + exp(2 * u))) + dexp(exp(u), 0.2, log = TRUE) + u
})

fit_slopes <- function(...) {
  priors <- brms::set_prior(
    c("normal(0, 1)", "normal(0, 5)", "normal(0, 1)", "normal(0, 2)", "lkj(2)"),
    class = c("b", "Intercept", "sd", "sigma", "cor")
  )
  brms::brm(y ~ x + (1 + x | id), slopes_data,
    prior = priors, seed = 1L, refresh = 0L, control = list(adapt_delta = 0.99), ...
  )
}

# The correlation r has the density 3 (1 - r^2) / 4.
brms_slopes_log_c <- function() {
  slopes_log_c(function(u) {
    r <- tanh(u[4L])
    c(exp(u[1:3]), r, sum(log(2) + dnorm(exp(u[1:3]), 0, c(2, 1, 1), log = TRUE), u[1:3], log(0.75 * (1 - r^2)^2)))
  })
}

# For a fit of the prior alone. `log_mass` is from a closed form.
expect_prior_mass <- function(fit, log_mass) {
  result <- suppressMessages(suppressWarnings(estimate(fit)))
  testthat::expect_lt(abs(result$log_prior_mass - log_mass), 0.002)
  expect_recovers(result, 0, 0.05)
  testthat::expect_false(any(grepl("prior|mismatch", result$warnings$code)))
}

# At some draws, the density less its prior is the sum of the library's own pointwise log likelihood.
expect_likelihood <- function(problem, pointwise) {
  density <- problem$model$bind()
  free <- problem$draws[, !colnames(problem$draws) %in% c(".chain", "lp__", "divergent__"), drop = FALSE]
  ours <- apply(unname(free[1:5, , drop = FALSE]), 1L, function(point) density$value(point) - density$prior(point))
  testthat::expect_equal(ours, rowSums(pointwise)[1:5], tolerance = 1e-7, ignore_attr = TRUE)
}
