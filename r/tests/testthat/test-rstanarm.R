saved_and_read <- function(fit) unserialize(serialize(fit, NULL))

test_that("a stan_glm fit needs nothing more, fresh or saved", {
  fit <- fit_rstanarm(rstanarm::stan_glm, mpg ~ wt)
  fresh <- expect_silent(estimate(fit, max_evaluations = 8000))
  expect_recovers(fresh, mtcars_log_c())
  expect_identical(c(fresh$verdict, fresh$chains, fresh$draws), c("ok", "2", "2000"))
  saved <- saved_and_read(fit)
  expect_false(is_live(saved$stanfit))
  expect_identical(bridge_sampler(saved, silent = TRUE, max_evaluations = 8000)$logml, fresh$logml)
})

test_that("correlated intercepts and slopes give their constant with no second run, and Stan's gradient", {
  fit <- fit_rstanarm(rstanarm::stan_glmer, y ~ x + (1 + x | id),
    data = slopes_data, iter = 1500L, adapt_delta = 0.99,
    prior = rstanarm::normal(0, 1), prior_intercept = rstanarm::normal(0, 5), prior_aux = rstanarm::exponential(1)
  )
  seed <- .Random.seed
  problem <- expect_silent(rstanarm_problem(saved_and_read(fit)))
  expect_identical(.Random.seed, seed)
  # decov's default: the variances are uniform shares of 2 (sigma tau)^2, and the correlation is uniform.
  known <- slopes_log_c(function(u) {
    shares <- plogis(c(u[3L], -u[3L]))
    prior <- sum(u[1:2] - exp(u[1:2]), dlogis(u[3:4], log = TRUE))
    c(exp(u[1L]), exp(u[1L] + u[2L]) * sqrt(2 * shares), 2 * plogis(u[4L]) - 1, prior)
  })
  result <- solve_problem(problem, list(max_evaluations = 20000), 1L, NULL, FALSE)
  expect_recovers(result, known, 0.07)

  density <- problem$model$bind()
  point <- problem$draws[1L, 1:25]
  slope <- function(k) (density$value(point + 1e-6 * (1:25 == k)) - density$value(point - 1e-6 * (1:25 == k))) / 2e-6
  expect_equal(density$with_gradient(point), c(density$value(point), vapply(1:25, slope, 0)), tolerance = 1e-6)
})

test_that("the draws that are solved for are those of Stan's diagnostic file", {
  counts <- transform(slopes_data, k = round(abs(y)), site = rep(1:3, 16L), day = rep(1:4, 12L))
  fit <- fit_rstanarm(rstanarm::stan_glmer, k ~ x + w + (1 + x + w + y | id) + (1 | site) + (1 + x + w | day),
    family = poisson, data = counts, iter = 200L, adapt_delta = 0.8, QR = TRUE, prior = rstanarm::student_t(5),
    prior_covariance = rstanarm::decov(concentration = 3, scale = 0.5), diagnostic_file = tempfile(fileext = ".csv")
  )
  table <- stanfit_table(fit$stanfit, stan_names = TRUE)
  solved <- inverted_problem(fit, fit$stanfit, table)$draws
  written <- diagnostic_problem(fit, fit$stanfit, table)$draws
  determined <- grep("^(gamma|z_b|rho|tau)", colnames(written), value = TRUE)
  expect_equal(solved[, determined], written[, determined], tolerance = 1e-5)
  # The sum of the first term's zeta is Gamma(4 * 3).
  expect_lt(abs(mean(rowSums(exp(solved[, sprintf("zeta_unconstrained[%d]", 1:4)]))) - 12), 4 * sqrt(12 / 200))
})

test_that("draws that cannot be solved for come from the diagnostic file, or else from the seed", {
  file <- tempfile(fileext = ".csv")
  fit <- fit_rstanarm(rstanarm::stan_glm, mpg ~ wt, prior = rstanarm::laplace(), iter = 400L, diagnostic_file = file)
  from_file <- expect_silent(rstanarm_problem(fit))
  fit_rstanarm(rstanarm::stan_glm, mpg ~ wt + hp, iter = 400L, diagnostic_file = file)
  expect_message(from_seed <- rstanarm_problem(fit), "runs again")
  expect_equal(from_seed$draws, from_file$draws, tolerance = 1e-5, ignore_attr = TRUE)
})

test_that("a saved fit is refused if its call now gives another prior", {
  width <- 1
  fit <- saved_and_read(suppressWarnings(
    rstanarm::stan_glm(mpg ~ wt, data = mtcars, prior = rstanarm::normal(0, width), iter = 50L, refresh = 0L)
  ))
  assign("width", 1.1, environment(fit$formula))
  expect_error(estimate(fit), "gives other priors", class = "warpbridge_input_error")
})

test_that("a flat prior is named, and a test under it is refused with the call that works", {
  fit <- fit_rstanarm(rstanarm::stan_glm, mpg ~ wt, prior = NULL, iter = 1000L)
  condition <- expect_warning(estimate(fit, max_evaluations = 4000), "prior of wt is", class = "warpbridge_warning")
  expect_identical(condition$codes, "improper-prior")
  expect_error(hypotheses(fit), 'sensitivity(fit, "wt = 0", priors = "wt ~ normal(0, 1)")', fixed = TRUE)
  usual <- sprintf("wt ~ normal(0, %.10f)", 2.5 * sd(mtcars$mpg) / sd(mtcars$wt))
  point <- sensitivity(fit, "wt = 0", priors = usual)
  expect_lt(abs(point$log_marginal_likelihood - mtcars_log_c()), 4 * point$standard_error)
  expect_lt(abs(point$log_bayes_factor - mtcars_log_c(slope = 0) + mtcars_log_c()), 4 * point$log_bayes_factor_error)
})

test_that("every comparison takes fits, and is unreliable for other rows, another response or the prior alone", {
  with_evidence <- function(...) add_evidence(fit_rstanarm(rstanarm::stan_glm, ..., iter = 1000L), target_error = 0.01)
  full <- with_evidence(mpg ~ wt)
  null <- fit_rstanarm(rstanarm::stan_glm, mpg ~ 1)
  factor <- bayes_factor(full, null, log = TRUE)
  expect_lt(abs(factor$bf - mtcars_log_c() + mtcars_log_c(slope = 0)), 4 * factor$standard_error)
  expect_identical(bridgesampling::bridge_sampler(full)$logml, full$criteria$marglik$logml)
  causes <- list(
    "32 .*29" = with_evidence(mpg ~ wt, data = mtcars[-(1:3), ]), response = with_evidence(log(mpg) ~ wt),
    prior = with_evidence(mpg ~ wt, prior_PD = TRUE)
  )
  for (cause in names(causes)) {
    expect_warning(factor <- bf(full, causes[[cause]]), cause, class = "warpbridge_unreliable")
    expect_false(any(grepl("in favor", utils::capture.output(print(factor)))))
  }
  expect_warning(post_prob(full, causes$prior), class = "warpbridge_unreliable")
  page <- full$criteria$marglik$html
  for (shown in c("mpg ~ wt", "warpbridge::estimate(", "prior_aux")) expect_match(page, shown, fixed = TRUE)
})

test_that("weights that rstanarm's program gets wrong are refused", {
  fit <- fit_rstanarm(rstanarm::stan_glmer, mpg ~ wt + (1 | cyl), weights = rep(1 + 1e-9, 32L), iter = 200L)
  expect_error(estimate(fit), "another likelihood", class = "warpbridge_input_error")
})

test_that("stan_lm and stan_aov give an integral over R2, the direction and the scale, whose prior is flat", {
  y <- mtcars$mpg
  x <- scale(mtcars[c("wt", "qsec")])
  q <- qr.Q(qr(x))
  fit <- fit_rstanarm(rstanarm::stan_lm, y ~ wt + qsec,
    data = data.frame(y, x),
    prior = rstanarm::R2(0.5, "mean"), prior_intercept = rstanarm::normal(20, 10)
  )
  expect_warning(result <- suppressMessages(estimate(saved_and_read(fit))), "prior of log-fit_ratio is improper")
  # R2 is uniform. The direction's integral is a Bessel function, and the intercept's is normal.
  known <- log_integral(lower = c(0.4, -1), upper = c(1, 1), function(u) {
    variance <- var(y) * exp(2 * u[2L]) * (1 - u[1L])
    length <- sqrt(u[1L] * 31 * var(y)) * exp(u[2L])
    concentration <- length * sqrt(sum(crossprod(q, y)^2)) / variance
    log_normal_density(y - 20, variance * diag(32L) + 100) - length^2 / (2 * variance) + concentration +
      log(besselI(concentration, 0, TRUE))
  })
  expect_recovers(result, known)
  # stan_aov looks for stan_lm on the search path.
  withr::local_package("rstanarm")
  fit <- fit_rstanarm(rstanarm::stan_aov, yield ~ N * P, data = npk, prior = rstanarm::R2(0.5))
  expect_lt(suppressWarnings(suppressMessages(estimate(fit, max_evaluations = 8000)))$standard_error, 0.02)
})

test_that("stan_polr gives the mean of its likelihood over draws from its prior", {
  data <- data.frame(y = factor(mtcars$gear, ordered = TRUE), mtcars[c("qsec", "hp")])
  fit <- fit_rstanarm(rstanarm::stan_polr, y ~ qsec + hp, data = data, prior = rstanarm::R2(0.5, "mean"))
  withr::local_seed(1)
  count <- 2e5
  r2 <- runif(count)
  angle <- runif(count, 0, 2 * pi)
  q <- qr.Q(qr(scale(data[-1L], scale = FALSE)))
  eta <- tcrossprod(cbind(cos(angle), sin(angle)) * sqrt(31 * r2 / (1 - r2)), q)
  shares <- matrix(runif(2 * count), count)
  sorted <- cbind(0, pmin(shares[, 1L], shares[, 2L]), pmax(shares[, 1L], shares[, 2L]), 1)
  below <- function(k) plogis(qlogis(sorted)[, as.integer(data$y) + k] / sqrt(1 - r2) - eta)
  likelihood <- exp(rowSums(log(below(1L) - below(0L))))
  known <- structure(log(mean(likelihood)), error = sd(likelihood) / mean(likelihood) / sqrt(count))
  expect_recovers(suppressMessages(estimate(fit, max_evaluations = 20000)), known)
})
