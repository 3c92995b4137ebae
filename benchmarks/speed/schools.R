# The marginal likelihood of eight schools by the bridgesampling package, from the example's own files.
# Usage: Rscript schools.R FOLDER
suppressMessages(library(bridgesampling))
folder <- commandArgs(TRUE)[1]
schools <- jsonlite::fromJSON(file.path(folder, "data.json"))
parameters <- c("mu", "tau", paste0("eta.", seq_along(schools$y)))

read_chain <- function(file) {
  lines <- readLines(file)
  header <- lines[!startsWith(lines, "#")][1]
  after_warm_up <- lines[-seq_len(grep("^# Adaptation terminated", lines))]
  coda::mcmc(as.matrix(read.csv(text = c(header, after_warm_up), comment.char = "#")[parameters]))
}

log_posterior <- function(pars, data) {
  eta <- pars[-(1:2)]
  dnorm(pars[[1]], 0, 5, log = TRUE) + log(2) + dcauchy(pars[[2]], 0, 5, log = TRUE) +
    sum(dnorm(eta, log = TRUE), dnorm(data$y, pars[[1]] + pars[[2]] * eta, data$sigma, log = TRUE))
}

set.seed(1)
bridge <- bridge_sampler(
  coda::mcmc.list(lapply(list.files(file.path(folder, "draws"), "csv$", full.names = TRUE), read_chain)),
  log_posterior = log_posterior, data = schools, silent = TRUE,
  lb = setNames(ifelse(parameters == "tau", 0, -Inf), parameters),
  ub = setNames(rep(Inf, length(parameters)), parameters)
)
cat(bridge$logml, error_measures(bridge)$cv, "\n")
