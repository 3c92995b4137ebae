# Eight schools as it is written for R's bridgesampling package.
etas <- paste0("eta[", seq_len(data$J), "]")

log_posterior <- function(pars, data) {
  mu <- pars["mu"]
  tau <- pars["tau"]
  eta <- pars[etas]
  dnorm(mu, 0, 5, log = TRUE) + dcauchy(tau, 0, 5, log = TRUE) + log(2) + sum(dnorm(eta, log = TRUE)) +
    sum(dnorm(data$y, mu + tau * eta, data$sigma, log = TRUE))
}

lb <- setNames(rep(-Inf, 2 + length(etas)), c("mu", "tau", etas))
ub <- setNames(rep(Inf, length(lb)), names(lb))
lb["tau"] <- 0
