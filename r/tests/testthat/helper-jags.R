# Four seeded chains of a JAGS model, with every unobserved node monitored unless `monitors` says otherwise.
jags_fit <- function(code, data, monitors = NULL, inits = list(), iterations = 1000L) {
  seeded <- lapply(1:4, function(seed) c(inits, .RNG.name = "base::Mersenne-Twister", .RNG.seed = seed))
  model <- rjags::jags.model(textConnection(code), data, seeded, 4L, n.adapt = 0L, quiet = TRUE)
  rjags::adapt(model, 200L, end.adaptation = TRUE, progress.bar = "none")
  stats::update(model, 200L, progress.bar = "none")
  if (is.null(monitors)) monitors <- names(model$state()[[1L]])
  list(draws = rjags::coda.samples(model, monitors, iterations, progress.bar = "none"), model = model)
}

estimate_jags <- function(...) {
  fit <- jags_fit(...)
  warpbridge::estimate(fit$draws, fit$model, target_error = 0.005)
}

# The log density that is read from a model, at these values of its parameters. Reading it compares it with JAGS's own.
read_density <- function(code, data, at, ...) {
  fit <- jags_fit(code, data, iterations = 2L, ...)
  jags_problem(fit$draws, fit$model)$model$bind()$value(matrix(at))
}
