test_that("a stanfit gets back the constants of its ~ statements, fresh or saved", {
  program <- kept("schools-rstan", rstan::stan_model(model_code = schools_program))
  fit <- rstan::sampling(program, schools, seed = 1L, refresh = 0L, control = list(adapt_delta = 0.95))
  given <- schools
  expect_warning(
    suppressMessages(estimate(fit, max_evaluations = 10000)), "Give them too", class = "warpbridge_warning"
  )
  # It finds them in the workspace.
  assign("own_data", schools, globalenv())
  withr::defer(rm("own_data", envir = globalenv()))
  fresh <- suppressMessages(estimate(fit, components = 1))
  expect_recovers(fresh, schools_log_c, 0.03)
  expect_identical(fresh$verdict, "ok")

  saved <- unserialize(serialize(fit, NULL))
  expect_error(estimate(saved), "lost its data", class = "warpbridge_input_error")
  expect_equal(estimate(saved, data = schools, components = 1)$logml, fresh$logml)
  empty <- suppressMessages(rstan::sampling(program, schools, chains = 0L))
  quick <- list(components = 1)
  expect_equal(bridge_sampler(saved, empty, data = given, silent = TRUE, job_options = quick)$logml, fresh$logml)

  other <- suppressWarnings(estimate(saved, data = replace(schools, "y", list(-schools$y)), components = 1))
  expect_identical(other$verdict, "unreliable")
  some <- suppressWarnings(rstan::sampling(program, schools, pars = "mu", chains = 1L, iter = 200L, refresh = 0L))
  expect_error(estimate(some), "no draws of tau, eta, w, M", class = "warpbridge_input_error")
})
