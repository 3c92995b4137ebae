# Fresh draws for one example, from the kind of sampler that made its own.
# Usage: Rscript fresh_draws.R EXAMPLES CASE SETS FILE
# FILE gets little-endian doubles: for each set, chain and column in turn, that column's draws.
suppressMessages(library(jsonlite))
arguments <- commandArgs(TRUE)
case <- arguments[2]
sets <- as.integer(arguments[3])
folder <- normalizePath(file.path(arguments[1], sub("-.*", "", case)))
data <- fromJSON(file.path(folder, "data.json"))
per_chain <- 1000

# Each sampler gives a list of long chains, as matrices with a column for each of the model's parameters.
from_stan <- function(parameters, ...) {
  model <- rstan::stan_model(file.path(folder, "model.stan"), boost_lib = "/usr/include")
  fit <- rstan::sampling(model, data, pars = parameters, warmup = 1000, iter = 1000 + sets * per_chain,
                         chains = 4, seed = 2026, refresh = 0, save_warmup = FALSE, ...)
  draws <- as.array(fit)
  lapply(1:4, function(chain) draws[, chain, dimnames(draws)[[3]] != "lp__"])
}

from_jags <- function(parameters, thin, data, start) {
  write_values <- function(values, file) {
    text <- vapply(values, function(value) {
      numbers <- sprintf("c(%s)", paste(sprintf("%.17g", as.numeric(value)), collapse = ", "))
      if (is.matrix(value)) sprintf("structure(%s, .Dim = c(%d, %d))", numbers, nrow(value), ncol(value)) else numbers
    }, "")
    writeLines(paste0(names(values), " <- ", text), file)
  }
  home <- setwd(tempdir())
  on.exit(setwd(home))
  file.copy(file.path(folder, "model.bug"), "model.bug")
  write_values(data, "data.R")
  lapply(1:4, function(chain) {
    write_values(c(start, .RNG.seed = 2026 + chain), "start.R")
    cat('.RNG.name <- "base::Mersenne-Twister"\n', file = "start.R", append = TRUE)
    writeLines(c("model in model.bug", "data in data.R", "compile", "parameters in start.R", "initialize", "update 1000",
                 sprintf("monitor %s, thin(%d)", parameters, thin), sprintf("update %d", sets * per_chain * thin),
                 "coda *", "exit"), "commands")
    stopifnot(system2("jags", "commands", stdout = FALSE) == 0)
    matrix(scan("CODAchain1.txt", list(NULL, 0), quiet = TRUE)[[2]], sets * per_chain)
  })
}

from_skew_t <- function() {
  set.seed(2026)
  part <- sample(data$M, sets * per_chain, replace = TRUE, prob = data$weight)
  draws <- matrix(0, length(part), data$D)
  for (k in seq_len(data$M)) {
    draws[part == k, ] <- sn::rmst(sum(part == k), data$xi[k, ], data$Omega[k, , ], data$alpha[k, ], data$nu[k])
  }
  list(draws)
}

if (case == "skewt") per_chain <- 10000
chains <- switch(case,
  schools = from_stan(c("mu", "tau", "eta"), control = list(adapt_delta = 0.95)),
  "pima-1" = from_stan("beta"),
  turtles = from_stan(c("alpha0", "alpha1", "sigma2", "z"), init = 0),
  uscrime = from_jags(c("alpha", "beta", "tau"), 20, data, list(tau = 10)),
  galaxies = {
    orders <- as.matrix(expand.grid(1:3, 1:3, 1:3))
    data$perms <- orders[apply(orders, 1, anyDuplicated) == 0, ]
    from_jags(c("mu", "sigma2", "w"), 2, data, list(mu0 = c(10, 21, 33), z = findInterval(data$y, c(0, 13, 30))))
  },
  skewt = from_skew_t(),
  stop("no such case: ", case)
)

partial <- paste0(arguments[4], ".partial")
out <- file(partial, "wb")
for (set in seq_len(sets)) {
  for (chain in chains) writeBin(as.vector(chain[(set - 1) * per_chain + seq_len(per_chain), ]), out, endian = "little")
}
close(out)
invisible(file.rename(partial, arguments[4]))
