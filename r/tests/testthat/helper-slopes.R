# Eight groups with correlated intercepts and slopes.
slopes_data <- withr::with_seed(1, {
  frame <- data.frame(id = rep(1:8, each = 6L), x = rnorm(48L) + 1, w = rnorm(48L))
  transform(frame, y = 1 + rnorm(8L, 0, 0.7)[id] + (0.4 + rnorm(8L, 0, 0.5)[id]) * x + rnorm(48L, 0, 0.8))
})

# log c of y ~ x + (1 + x | id), with Intercept ~ N(0, 5) at the mean of x and b ~ N(0, 1).
# `scales(u)` takes four free coordinates to sigma, the groups' two standard deviations, their correlation, and the log
# prior density of u. Given u, y is normal. The rest is importance sampling from a t at the mode, with its `error`.
slopes_log_c <- function(scales) {
  x <- slopes_data$x
  same <- outer(slopes_data$id, slopes_data$id, "==")
  parts <- list(25 + tcrossprod(x - mean(x)), diag(48L), same, same * outer(x, x), same * outer(x, x, "+"))
  parts <- vapply(parts, as.double, numeric(48L^2))
  log_q <- function(u) {
    s <- scales(u)
    covariance <- matrix(parts %*% c(1, s[1:3]^2, prod(s[2:4])), 48L)
    tryCatch(log_normal_density(slopes_data$y, covariance) + s[5L], error = function(error) -Inf)
  }
  mode <- optim(numeric(4L), log_q, hessian = TRUE, control = list(fnscale = -1))
  root <- 1.2 * chol(solve(-mode$hessian))
  z <- withr::with_seed(1, matrix(rt(40000L, 4), ncol = 4L))
  log_weights <- apply(z %*% root, 1L, function(u) log_q(u + mode$par)) - rowSums(dt(z, 4, log = TRUE))
  weights <- exp(replace(log_weights, is.na(log_weights), -Inf) - mode$value)
  error <- sd(weights) / mean(weights) / sqrt(length(weights))
  stopifnot(error < 0.02)
  structure(mode$value + sum(log(diag(root))) + log(mean(weights)), error = error)
}
