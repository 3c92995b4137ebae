# Two binomial rates with uniform priors. Each count is uniform on 0 to n, so log c is -log(31) - log(51).
rates <- local({
  set.seed(1)
  frame <- data.frame(group = factor(c("treated", "control")), k = c(20, 10), n = c(30, 50))
  chain <- function() cbind(treated = rbeta(500, 21, 11), control = rbeta(500, 11, 41))
  list(frame = frame, chains = coda::mcmc.list(coda::mcmc(chain()), coda::mcmc(chain())), log_c = -log(31) - log(51))
})

rates_density <- function(pars, data) sum(dbinom(data$k, data$n, pars[as.character(data$group)], log = TRUE))

estimate_rates <- function(draws = rates$chains, model = rates_density, ...) {
  warpbridge::estimate(draws, model, rates$frame, lb = 0, ub = 1, max_evaluations = 4000, ...)
}
