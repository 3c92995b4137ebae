# Bayes factors and times on brms fits, as rows of CSV. Arguments: sleepstudy, cbpp or inhaler; by default all three.
# Each null model is also sampled and bridged. Times are seconds on the clock, after a first call, and leave out
# compiling.

source("brms_cases.R")

put <- function(case, row, value = NA, error = NA, seconds = NA) {
  cat(sprintf("%s,%s,%.4f,%.2g,%.1f\n", case, row, value, error, seconds), sep = "")
}

tests <- function(name, fit) {
  full <- quietly(warpbridge::estimate(fit, target_error = 0.004, max_evaluations = 2e5))
  effects <- grep("Intercept", rownames(fixef(fit)), invert = TRUE, value = TRUE)
  for (effect in effects) {
    test <- paste(effect, "= 0")
    run <- timed(warpbridge::hypotheses(fit, test))
    put(name, test, run$value$log_bayes_factor, run$value$standard_error, run$seconds)
    null <- sampled(fit, formula. = stats::as.formula(paste("~ . -", effect)), seed = 2L)
    bridged <- quietly(warpbridge::estimate(null, target_error = 0.004, max_evaluations = 2e5))
    error <- sqrt(bridged$standard_error^2 + full$standard_error^2)
    put(name, paste("null without", effect), bridged$logml - full$logml, error, sampling_seconds(null))
    put(name, paste("brms on", effect), quietly(log(hypothesis(fit, test)$hypothesis$Evid.Ratio)))
    if (requireNamespace("bayestestR", quietly = TRUE) && requireNamespace("logspline", quietly = TRUE)) {
      both <- list(as.data.frame(fit)[[paste0("b_", effect)]], prior_draws(fit, paste0("b_", effect))[[1L]])
      put(name, paste("bayestestR on", effect), -quietly(do.call(bayestestR::bayesfactor_parameters, both))$log_BF)
    }
  }
  scales <- (if (name == "sleepstudy") 10 else 1) * exp(seq(log(0.2), log(5), length.out = 20L))
  run <- timed(
    warpbridge::sensitivity(fit, paste(effects[1L], "= 0"), priors = sprintf("%s ~ normal(0, %g)", effects[1L], scales))
  )
  put(
    name, "the widest of 20 priors", run$value$log_marginal_likelihood[20L], run$value$standard_error[20L], run$seconds
  )
}

# Three sets of draws, against quadrature over the scales.
exact_answers <- function(fit) {
  for (set in 1:3) {
    again <- if (set == 1L) fit else sampled(fit, seed = 10L + set)
    found <- quietly(warpbridge::hypotheses(again, c("Days = 0", "sd_Subject__Days = 0"), seed = set))
    wide <- quietly(warpbridge::sensitivity(again, priors = "Days ~ normal(0, 50)", seed = set))
    misses <- c(found$log_bayes_factor, wide$log_marginal_likelihood) - c(-8.4312, -17.7434, -890.4297)
    put(
      "sleepstudy", paste("miss of", c(found$hypothesis, "the wider prior")), misses,
      c(found$standard_error, wide$standard_error)
    )
  }
}

cat("case,row,value,standard_error,seconds\n")
for (name in if (length(commandArgs(TRUE))) commandArgs(TRUE) else names(cases)) {
  fit <- fitted_case(name)
  tests(name, fit)
  if (name == "sleepstudy") exact_answers(fit)
}
