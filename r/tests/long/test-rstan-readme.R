# The README's example. Given the scales, the reaction times are normal, so the known values are quadratures over those.
readme <- readLines("../../../README.md")
example <- readme[seq(match("```r", readme) + 1L, match("```", readme) - 1L)]

test_that("the README's example gives the Bayes factor of Days and its curve", {
  withr::local_pdf(NULL)
  withr::local_package("brms")
  withr::local_seed(1)
  utils::capture.output(suppressMessages(eval(parse(text = example))))
  expect_lt(abs(answer$log_bayes_factor - (-897.7702 + 889.3390)), 4 * answer$standard_error)
  expect_identical(c(answer$hypothesis, answer$verdict), c("Days = 0", "ok"))
  wide <- curve[curve$scale == 50, ]
  expect_lt(abs(wide$log_marginal_likelihood - -890.4297), 4 * wide$standard_error)
  slope <- warpbridge::hypotheses(fit, "Days = 0", class = "sd", group = "Subject", target_error = 0.02)
  expect_lt(abs(slope$log_bayes_factor - (-907.0824 + 889.3390)), 4 * slope$standard_error)
})
