test_that("every kind of draws gives the same table", {
  expected <- cbind(as.matrix(rates$chains), .chain = rep(1:2, each = 500L))
  cube <- aperm(as.array(rates$chains), c(1L, 3L, 2L))
  kinds <- list(
    rates$chains, lapply(rates$chains, as.matrix), list(samples = rates$chains, summary = diag(2L)), cube,
    as.data.frame(expected), posterior::as_draws_df(rates$chains), posterior::as_draws_matrix(rates$chains),
    posterior::as_draws_list(rates$chains), posterior::as_draws_rvars(rates$chains)
  )
  for (draws in kinds) expect_equal(draws_table(draws)[, colnames(expected)], expected, ignore_attr = TRUE)
})

test_that("coda converts what is not known here", {
  registerS3method("as.mcmc.list", "other_sampler", function(x, ...) x$kept, asNamespace("coda"))
  fit <- structure(list(kept = rates$chains), class = "other_sampler")
  expect_identical(draws_table(fit), draws_table(rates$chains))
  expect_error(draws_table(lm(mpg ~ wt, mtcars)), "class lm", class = "warpbridge_input_error")
})

test_that("weights and chains are not parameters", {
  table <- draws_table(posterior::weight_draws(posterior::as_draws_df(rates$chains), rep(1:2, 500L)))
  expect_true(".log_weight" %in% colnames(table))
  expect_identical(parameter_columns(table, TRUE, NULL), c("treated", "control"))
})

test_that("arrays of any shape come back from JSON with every digit", {
  set.seed(3)
  for (trial in 1:50) {
    shape <- sample(3L, sample(2:4, 1L), replace = TRUE)
    x <- array(rnorm(prod(shape)) * 10^sample(-300:300, 1L), shape)
    expect_identical(jsonlite::fromJSON(stan_json(list(x = x)))$x, x)
  }
})

test_that("draws reach the job with any name", {
  set.seed(1)
  table <- cbind("a,\"b's\\" = rnorm(400), "\u03bc[1,2]" = 1e8 + rnorm(400) / 1e4)
  density <- function(pars) dnorm(pars[[1L]], log = TRUE) + dnorm(pars[[2L]], 1e8, 1e-4, log = TRUE)
  expect_recovers(estimate(table, density, max_evaluations = 2000), 0, 0.01)
})

test_that("the parameters of a brms program are found in either syntax", {
  code <- "data { int N; } transformed data { } parameters { vector<lower=0>[M[1]] sd_1; // a; b
    vector[N] z_1[M[2]]; array[2] real r; } transformed parameters { real x; }"
  expect_identical(declared_names(code, "parameters"), c("sd_1", "z_1", "r"))
})

test_that("a point that rstan rejects has density zero, and any other error of its program is a fault", {
  failing <- function(class) {
    instance <- list(
      log_prob = function(...) stop(errorCondition("index 9 out of range", class = class)),
      param_dims = function() list(x = integer()), constrained_param_names = function(...) "x",
      unconstrained_param_names = function(...) "x"
    )
    evaluate_points(stan_binding(instance, 0)(), list(kind = "value", rows = matrix(0), width = 1L))
  }
  expect_identical(c(failing("std::domain_error")$values), -Inf)
  expect_identical(failing("std::out_of_range")$values, NaN)
})
