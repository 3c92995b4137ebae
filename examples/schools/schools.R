# Eight schools. The log 2 makes the Cauchy prior a half-Cauchy that integrates to 1.
parameters <- "real mu; real<lower=0> tau; vector[J] eta;"

log_density <- function(p, data) {
  dnorm(p$mu, 0, 5, log = TRUE) + dcauchy(p$tau, 0, 5, log = TRUE) + log(2) + sum(dnorm(p$eta, log = TRUE)) +
    sum(dnorm(data$y, p$mu + p$tau * p$eta, data$sigma, log = TRUE))
}
