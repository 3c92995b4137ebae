# Within four standard errors of a known value, with an error that is small enough to show it.
expect_recovers <- function(result, known, largest_error = 0.01) {
  error <- sqrt(sum(result$standard_error^2, attr(known, "error")^2))
  testthat::expect_lt(abs(result$logml - as.vector(known)), 4 * error + 1e-5)
  testthat::expect_lt(result$standard_error, largest_error)
}

log_normal_density <- function(y, covariance) {
  root <- chol(covariance)
  -length(y) / 2 * log(2 * pi) - sum(log(diag(root))) - sum(backsolve(root, y, transpose = TRUE)^2) / 2
}

# The log of the integral of exp(f) over a box, by the midpoint rule, which is exact to many digits for a smooth peak.
log_integral <- function(f, lower, upper, points = 60L) {
  axes <- Map(function(from, to) from + (to - from) * (seq_len(points) - 0.5) / points, lower, upper)
  values <- apply(expand.grid(axes), 1L, function(x) f(unname(x)))
  max(values) + log(sum(exp(values - max(values))) * prod((upper - lower) / points))
}

# Runs code in a new R session, where no compiled object of this one is alive, and returns its value.
in_new_session <- function(code, ...) {
  files <- replicate(2L, tempfile(fileext = ".rds"))
  on.exit(unlink(files))
  saveRDS(list(code = substitute(code), values = list(...)), files[1L])
  script <- "f <- commandArgs(TRUE); given <- readRDS(f[1]); saveRDS(eval(given$code, given$values), f[2])"
  processx::run(file.path(R.home("bin"), "Rscript"), c("-e", script, files),
    env = c("current", R_TESTS = "", R_LIBS = paste(.libPaths(), collapse = ":"))
  )
  readRDS(files[2L])
}
