# Scores R's bridgesampling on the sets of draws that fresh_draws.R made, and prints a CSV row for each of its methods.
# Usage: Rscript peer.R EXAMPLES CASE SETS FILE
suppressMessages({
  library(bridgesampling)
  library(coda)
})
arguments <- commandArgs(TRUE)
name <- arguments[2]
sets <- as.integer(arguments[3])
data <- jsonlite::fromJSON(file.path(arguments[1], sub("-.*", "", name), "data.json"))
log_sum <- function(terms) max(terms) + log(sum(exp(terms - max(terms))))

# `positive` lists the parameters with a lower bound of zero. `prepare` changes the draws' columns where it has to.
describe <- function(truth, columns, density, positive = c(), prepare = identity, chains = 4, length = 1000) {
  mget(names(formals()))
}

skew_t <- function() {
  d <- data$D
  whitening <- lapply(seq_len(data$M), function(k) t(backsolve(chol(data$Omega[k, , ]), diag(d))))
  stacked <- do.call(rbind, whitening)
  shifts <- unlist(lapply(seq_len(data$M), function(k) whitening[[k]] %*% data$xi[k, ]))
  slants <- data$alpha / sqrt(t(apply(data$Omega, 1, diag)))
  slant_shifts <- rowSums(slants * data$xi)
  nu <- data$nu
  constants <- data$log_c + log(2 * data$weight) + lgamma((nu + d) / 2) - lgamma(nu / 2) - d / 2 * log(pi * nu) +
    vapply(whitening, function(w) sum(log(diag(w))), 0)
  function(x) {
    square <- .colSums((stacked %*% x - shifts)^2, d, data$M)
    lean <- (slants %*% x - slant_shifts) * sqrt((nu + d) / (nu + square))
    log_sum(constants - (nu + d) / 2 * log1p(square / nu) + pt(lean, nu + d, log.p = TRUE))
  }
}

case <- switch(name,
  schools = describe(-31.31135, 10, positive = 2, function(x) {
    eta <- x[-(1:2)]
    log(2) + dcauchy(x[2], scale = 5, log = TRUE) + dnorm(x[1], sd = 5, log = TRUE) +
      sum(dnorm(eta, log = TRUE) + dnorm(data$y, x[1] + x[2] * eta, data$sigma, log = TRUE))
  }),
  "pima-1" = describe(-257.2326, 5, function(x) {
    sum(dnorm(x, sd = 10, log = TRUE)) + sum(plogis((2 * data$y - 1) * data$X %*% x, log.p = TRUE))
  }),
  turtles = describe(-156.720, 34, positive = 3, function(x) {
    z <- x[-(1:3)]
    probit <- x[1] + x[2] * data$x + sqrt(x[3]) * z[data$clutch]
    sum(dnorm(x[1:2], sd = sqrt(10), log = TRUE)) - 2 * log1p(x[3]) + sum(dnorm(z, log = TRUE)) +
      sum(pnorm(ifelse(data$y == 1, probit, -probit), log.p = TRUE))
  }),
  uscrime = describe(-16.24769, 17, positive = 17, function(x) {
    sigma <- 1 / sqrt(x[17])
    dexp(x[17], 0.1, log = TRUE) + dnorm(x[1], sd = 100 * sigma, log = TRUE) + sum(dnorm(x[2:16], sd = 2 * sigma, log = TRUE)) +
      sum(dnorm(data$y, x[1] + data$X %*% x[2:16], sigma, log = TRUE))
  }),
  # The simplex goes in as two log odds, whose Jacobian is the product of the weights.
  galaxies = describe(-226.790, 9, positive = 4:6, prepare = function(x) cbind(x[, 1:6], log(x[, 7:8]) - log(x[, 9])), function(x) {
    w <- exp(c(x[7:8], 0) - log_sum(c(x[7:8], 0)))
    mixed <- w %*% matrix(dnorm(rep(data$y, each = 3), x[1:3], sqrt(x[4:6])), 3)
    log(2) + sum(log(w) + dnorm(x[1:3], 20, 10, log = TRUE) + dgamma(1 / x[4:6], 3, 20, log = TRUE) - 2 * log(x[4:6])) + sum(log(mixed))
  }),
  skewt = describe(7.25, 10, skew_t(), chains = 1, length = 10000)
)

score <- function(method) {
  input <- file(arguments[4], "rb")
  on.exit(close(input))
  set.seed(1)
  vapply(seq_len(sets), function(set) {
    chains <- lapply(seq_len(case$chains), function(chain) {
      x <- case$prepare(matrix(readBin(input, "double", case$length * case$columns, endian = "little"), case$length))
      mcmc(x, start = 1) |> `colnames<-`(paste0("x", seq_len(ncol(x))))
    })
    upper <- setNames(rep(Inf, ncol(chains[[1]])), colnames(chains[[1]]))
    time <- system.time(fit <- suppressWarnings(bridge_sampler(
      mcmc.list(chains), function(pars, data) case$density(unname(pars)),
      data = NULL, lb = replace(-upper, case$positive, 0), ub = upper, method = method, silent = TRUE
    )))
    c(fit$logml - case$truth, time[["user.self"]] + time[["sys.self"]])
  }, c(0, 0))
}

for (method in c("normal", "warp3")) {
  scores <- score(method)
  cat(sprintf("%s,R %s,%d,%.3g,%.3g,%.3g,,,,,,,%.3f,\n", name, method, sets, sqrt(mean(scores[1, ]^2)), mean(scores[1, ]),
              sd(scores[1, ]), mean(scores[2, ])))
}
