test_that("ratio bridges two functions, and check describes one", {
  doubled <- function(pars, data) rates_density(pars, data) + log(2)
  result <- ratio(rates$chains, doubled, rates$chains, rates_density,
    data = rates$frame, other_data = rates$frame, lb = 0, ub = 1, other_lb = 0, other_ub = 1, max_evaluations = 8000
  )
  expect_lt(abs(result$estimate - log(2)), 4 * result$standard_error)
  expect_output(print(result), "verdict +ok")
  expect_output(print(check(rates$chains, rates_density, rates$frame, lb = 0, ub = 1)), "treated")
})

test_that("sample_model needs no draws, and bridge no model", {
  result <- sample_model(rates_density, rates$frame, lb = c(treated = 0, control = 0), ub = 1, max_evaluations = 2e5)
  expect_recovers(result, rates$log_c, 0.02)
  expect_equal(stats::weighted.mean(result$samples$treated, result$samples$weight), 21 / 32, tolerance = 0.03)
  x <- withr::with_seed(1, c(rnorm(2000L), rnorm(2000L, sd = 2)))
  result <- bridge(data.frame(source = rep(1:2, each = 2000L), log_q1 = -x^2 / 2, log_q2 = -x^2 / 8))
  expect_lt(abs(result$estimate + log(2)), 4 * result$standard_error)
})
