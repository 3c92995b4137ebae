# Calls from one R session. Usage: Rscript calls.R EXAMPLES [loop] [memory] [jags]
arguments <- commandArgs(TRUE)
wanted <- function(case) length(arguments) == 1L || case %in% arguments
data_of <- function(name) jsonlite::read_json(file.path(arguments[1L], name, "data.json"), simplifyVector = TRUE)
seconds <- function(code) system.time(code)[["elapsed"]]
schools <- data_of("schools")

schools_density <- function(pars, data) {
  eta <- pars[-(1:2)]
  dnorm(pars[[1L]], 0, 5, log = TRUE) + log(2) + dcauchy(pars[[2L]], 0, 5, log = TRUE) +
    sum(dnorm(eta, log = TRUE), dnorm(data$y, pars[[1L]] + pars[[2L]] * eta, data$sigma, log = TRUE))
}

# Exact draws: tau from a fine grid, and the rest from normals.
schools_draws <- function() {
  given <- function(tau) {
    precisions <- 1 / outer(tau^2, schools$sigma^2, "+")
    total <- rowSums(precisions) + 1 / 25
    list(precisions = precisions, total = total, centre = drop(precisions %*% schools$y) / total)
  }
  grid <- seq(0.005, 200, by = 0.01)
  logs <- with(given(grid), rowSums(log(precisions)) - log(total) + total * centre^2 - precisions %*% schools$y^2) / 2
  tau <- sample(grid, 4000L, TRUE, exp(logs) / (25 + grid^2)) + runif(4000L, -0.005, 0.005)
  at <- given(tau)
  mu <- rnorm(4000L, at$centre, at$total^-0.5)
  eta <- rnorm(32000L, tau * outer(-mu, schools$y, "+") * at$precisions, sqrt(at$precisions) * rep(schools$sigma, each = 4000L))
  matrix(c(mu, tau, eta), 4000L, dimnames = list(NULL, c("mu", "tau", sprintf("eta[%d]", 1:8))))
}

upper <- stats::setNames(rep(Inf, 10L), colnames(schools_draws()))
lower <- replace(-upper, "tau", 0)
# warp3 evaluates 2,000 draws and 2,000 points of its own, each twice.
capped <- function(draws, seed) {
  warpbridge::estimate(draws, schools_density, schools, lb = lower, max_evaluations = 8000, seed = seed)
}

if (wanted("loop")) {
  set.seed(1)
  runs <- vapply(1:100, function(set) {
    draws <- schools_draws()
    times <- c(seconds(own <- capped(draws, set)), seconds(peer <- bridgesampling::bridge_sampler(
      draws, schools_density,
      data = schools, lb = lower, ub = upper, method = "warp3", silent = TRUE
    )))
    c(times, c(own$logml, peer$logml) + 31.31135, own$standard_error)
  }, numeric(5L))
  cat(sprintf(
    "loop: %.1f s and RMSE %.2g with errors of %.2g; warp3 %.1f s and %.2g\n",
    sum(runs[1L, ]), sqrt(mean(runs[3L, ]^2)), mean(runs[5L, ]), sum(runs[2L, ]), sqrt(mean(runs[4L, ]^2))
  ))
}

if (wanted("memory")) {
  draws <- schools_draws()
  for (call in 1:1000) capped(draws, call)
  job <- warpbridge:::kept_jobs[[as.character(Sys.getpid())]]$job
  cat(sprintf("memory: %.0f MB after 1,000 calls\n", job$get_memory_info()[["rss"]] / 1e6))
}

if (wanted("jags")) {
  crime <- data_of("uscrime")
  inits <- lapply(1:4, function(seed) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = seed))
  model <- rjags::jags.model(file.path(arguments[1L], "uscrime", "model.bug"), crime[c("N", "P", "X", "y")], inits, 4L, quiet = TRUE)
  update(model, 2000L, progress.bar = "none")
  draws <- rjags::coda.samples(model, c("alpha", "beta", "tau"), 20000L, 20L, progress.bar = "none")
  density <- function(p, data) {
    sigma <- 1 / sqrt(p[[17L]])
    dexp(p[[17L]], 0.1, log = TRUE) + dnorm(p[[1L]], 0, 100 * sigma, log = TRUE) +
      sum(dnorm(p[2:16], 0, 2 * sigma, log = TRUE), dnorm(data$y, p[[1L]] + data$X %*% p[2:16], sigma, log = TRUE))
  }
  laps <- replicate(8L, c(
    seconds(warpbridge::estimate(draws, model)), seconds(warpbridge::estimate(draws, density, crime, lb = c(tau = 0)))
  ))[, -(1:3)]
  cat(sprintf("jags: %.2f s, and %.2f s with a written density\n", median(laps[1L, ]), median(laps[2L, ])))
}
