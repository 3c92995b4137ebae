# Runs R's bridgesampling as its method for a stanfit does: on Stan's unconstrained scale, with its defaults.
# Usage: Rscript served_peer.R DIMENSION CHAINS LENGTH RESULT.json
# The caller sends the draws on standard input, and then answers each point on standard output with its log density.
suppressMessages({
  library(bridgesampling)
  library(coda)
})
arguments <- commandArgs(TRUE)
sizes <- as.integer(arguments[1:3])
columns <- paste0("x", seq_len(sizes[1]))
input <- file("stdin", "rb")
output <- file("/dev/stdout", "wb", raw = TRUE)
sink(stderr())

chains <- lapply(seq_len(sizes[2]), function(chain) {
  values <- readBin(input, "double", sizes[1] * sizes[3], endian = "big")
  mcmc(matrix(values, sizes[3], dimnames = list(NULL, columns)))
})

log_posterior <- function(pars, data) {
  writeBin(as.vector(pars), output, endian = "big")
  flush(output)
  readBin(input, "double", endian = "big")
}

# The largest split R-hat of any coordinate (Gelman and others, Bayesian Data Analysis, section 11.4).
largest_rhat <- function() {
  n <- sizes[3] %/% 2
  halves <- c(lapply(chains, function(x) x[1:n, , drop = FALSE]), lapply(chains, function(x) x[n + 1:n, , drop = FALSE]))
  within <- colMeans(do.call(rbind, lapply(halves, function(x) apply(x, 2, var))))
  between <- apply(do.call(rbind, lapply(halves, colMeans)), 2, var)
  max(sqrt((n - 1) / n + between / within))
}

# What is not finite is left out. The package gives an error for its normal method only.
bridge <- function(method) {
  set.seed(1)
  upper <- setNames(rep(Inf, sizes[1]), columns)
  remarks <- character()
  remark <- function(condition) remarks <<- c(remarks, conditionMessage(condition))
  found <- list()
  tryCatch(
    withCallingHandlers(
      {
        fit <- bridge_sampler(mcmc.list(chains), log_posterior, data = NULL, lb = -upper, ub = upper, method = method,
                              silent = TRUE)
        found$estimate <- fit$logml
        if (method == "normal") found$standard_error <- error_measures(fit)$cv
      },
      warning = function(condition) {
        remark(condition)
        invokeRestart("muffleWarning")
      }
    ),
    error = remark
  )
  c(Filter(is.finite, found), list(remarks = I(unique(remarks))))
}

result <- list(dimension = sizes[1], rhat = largest_rhat(), normal = bridge("normal"), warp3 = bridge("warp3"),
               version = as.character(packageVersion("bridgesampling")))
jsonlite::write_json(result, arguments[4], auto_unbox = TRUE, digits = NA, pretty = TRUE)
