# Regressions of mpg on wt with rstanarm's default priors. Given the scales, mpg is normal, which leaves a quadrature.
mtcars_log_c <- function(groups = NULL, slope = 1) {
  y <- mtcars$mpg - mean(mtcars$mpg)
  x <- mtcars$wt - mean(mtcars$wt)
  fixed <- (2.5 * sd(y))^2 * (1 + slope * tcrossprod(x) / var(x))
  given <- function(log_sigma, more) {
    log_normal_density(y, fixed + exp(2 * log_sigma) * (diag(32L) + more)) +
      dexp(exp(log_sigma), 1 / sd(y), log = TRUE) + log_sigma
  }
  if (is.null(groups)) {
    return(log_integral(function(u) given(u, 0), 0, 3))
  }
  # decov's default: the groups' standard deviation is sigma times a standard exponential.
  same <- outer(groups, groups, "==")
  log_integral(function(u) given(u[1L], exp(2 * u[2L]) * same) - exp(u[2L]) + u[2L], c(0, -14), c(2.5, 3.5))
}

fit_rstanarm <- function(sampler, ..., data = mtcars) {
  call <- as.call(c(substitute(sampler), list(..., data = data), chains = 2L, seed = 1L, refresh = 0L))
  suppressWarnings(eval(call, globalenv()))
}
