# Error and time on brms fits, beside bridgesampling's warp3, as rows of CSV. Usage: Rscript beside_r.R SETS CASE...
# A miss is from sleepstudy's quadrature, or else from the mean of our default runs on the other sets of draws.
source("brms_cases.R")
arguments <- commandArgs(TRUE)

ours <- function(fit, set, setting, ..., method = "WarpBridge") {
  run <- timed(warpbridge::estimate(fit, ..., seed = set))
  data.frame(set, method, setting, value = run$value$logml, error = run$value$standard_error, seconds = run$seconds)
}

peer <- function(fit, set, repetitions) {
  set.seed(set)
  run <- timed(bridgesampling::bridge_sampler(fit, method = "warp3", repetitions = repetitions, silent = TRUE))
  setting <- sprintf("%d repetition%s", repetitions, if (repetitions > 1L) "s" else "")
  data.frame(set, method = "warp3", setting, value = stats::median(run$value$logml), error = NA, seconds = run$seconds)
}

writeLines("case,set,method,setting,miss,error,seconds")
for (name in arguments[-1L]) {
  fit <- fitted_case(name)
  rows <- ours(fit, 1L, "default", method = "first call")
  for (set in seq_len(as.integer(arguments[1L]))) {
    if (set > 1L) fit <- sampled(fit, seed = set, cores = 2L)
    rows <- rbind(
      rows, data.frame(set, method = "sampling", setting = "", value = NA, error = NA, seconds = sampling_seconds(fit)),
      ours(fit, set, "target 0.01", target_error = 0.01), ours(fit, set, "default"), peer(fit, set, 1L), peer(fit, set, 4L)
    )
    message(name, ": set ", set, " is done")
  }
  defaults <- rows[rows$method == "WarpBridge" & rows$setting == "default", ]
  truth <- if (name == "sleepstudy") -889.3390 else vapply(rows$set, function(k) mean(defaults$value[-k]), 0)
  # The peer gives log c, which lacks the prior's constant.
  mass <- quietly(warpbridge::estimate(fit, max_evaluations = 8000))$log_prior_mass
  miss <- rows$value - truth - mass * (rows$method == "warp3")
  writeLines(with(rows, sprintf("%s,%d,%s,%s,%.4f,%.2g,%.2f", name, set, method, setting, miss, error, seconds)))
}
