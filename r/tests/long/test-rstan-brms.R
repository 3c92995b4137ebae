fit <- kept("brms-rstan", fit_slopes(save_pars = brms::save_pars(all = TRUE)))

test_that("a multilevel brms fit gives its constant, fresh or in a new session", {
  result <- estimate(fit)
  expect_recovers(result, brms_slopes_log_c(), 0.05)
  expect_identical(c(result$verdict, result$dimension), c("ok", "22"))
  expect_identical(in_new_session(warpbridge::estimate(fit)$logml, fit = fit), result$logml)
})

test_that("a brms fit that lacks draws says how to get them", {
  lacking <- suppressWarnings(update(fit, save_pars = brms::save_pars(), chains = 1L, iter = 200L, refresh = 0L))
  expect_error(estimate(lacking), "no draws of .*z_1.*save_pars\\(all = TRUE\\)", class = "warpbridge_input_error")
})
