# The values are closed forms of gamma and normal densities.

test_that("draws and a vector of their log density give the constant", {
  withr::local_seed(1)
  rate <- stats::rgamma(2000L, 3, 2)
  result <- evidence(data.frame(rate), 2 * log(rate) - 2 * rate, parameters = "real<lower=0> rate;")
  expect_lt(abs(result$logml - (lgamma(3) - 3 * log(2))), 4 * result$standard_error)
  expect_identical(result$verdict, "ok")
  expect_error(evidence(data.frame(rate), 1:3), "3 values for 2000 draws")
})

test_that("tension gives the p-value of two normal data sets", {
  withr::local_seed(1)
  withr::local_pdf(NULL)
  run <- function(centres) {
    x <- stats::rnorm(3000L, mean(centres), length(centres)^-0.5)
    log_likelihood <- rowSums(stats::dnorm(outer(x, centres, "-"), log = TRUE))
    evidence(cbind(x, log_likelihood, log_prior = -log(40)))
  }
  found <- plot(tension(run(c(0, 3)), run(0), run(3)))
  p <- as.data.frame(found)["p_value", ]
  expect_lt(abs(p$estimate - 2 * stats::pnorm(-3 / sqrt(2))), 4 * p$standard_error)
  expect_output(print(found), "sigma")
})
