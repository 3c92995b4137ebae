test_that("a CmdStanMCMC gives its constant, fresh or in a new session without its files", {
  fit <- kept("schools-cmdstanr", {
    program <- cmdstanr::cmdstan_model(cmdstanr::write_stan_file(schools_program))
    program$sample(schools, seed = 1L, refresh = 0L, adapt_delta = 0.95)
  })
  fresh <- estimate(fit, data = if (!file.exists(fit$data_file())) schools, components = 1)
  expect_recovers(fresh, schools_log_c, 0.03)
  expect_identical(c(fresh$verdict, fresh$chains), c("ok", "4"))

  unlink(c(fit$output_files(), fit$data_file(), fit$runset$args$stan_file))
  expect_error(estimate(fit), "which is gone", class = "warpbridge_input_error")
  saved <- in_new_session(warpbridge::estimate(fit, data = data, components = 1), fit = fit, data = schools)
  expect_recovers(saved, schools_log_c, 0.03)
})

test_that("a brms fit by cmdstanr gives its constant, even with normalize = FALSE", {
  everything <- brms::save_pars(all = TRUE)
  fit <- kept("brms-cmdstanr", fit_slopes(save_pars = everything, backend = "cmdstanr", normalize = FALSE))
  result <- in_new_session(warpbridge::estimate(fit), fit = fit)
  expect_recovers(result, brms_slopes_log_c(), 0.05)
  expect_identical(result$verdict, "ok")
})
