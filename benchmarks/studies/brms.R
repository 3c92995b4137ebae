# Bayes factors and times on brms fits, as rows of CSV. Arguments: sleepstudy, cbpp or inhaler; by default all three.
# Each null model is also sampled and bridged. Times are seconds on the clock, after a first call, and leave out
# compiling.

suppressMessages(library(brms))
if (!nzchar(system.file("include", "boost", package = "BH"))) rstan::rstan_options(boost_lib = "/usr/include")

herds <- transform(lme4::cbpp, second = period == 2, third = period == 3, fourth = period == 4)
herds[c("second", "third", "fourth")] <- 1 * herds[c("second", "third", "fourth")]
normal <- set_prior("normal(0, 1)")
cases <- list(
  sleepstudy = list(
    formula = Reaction ~ Days + (Days | Subject), data = lme4::sleepstudy, family = gaussian(),
    prior = set_prior(
      c("normal(250, 100)", "normal(0, 10)", "normal(0, 50)", "normal(0, 50)", "lkj(2)"),
      class = c("Intercept", "b", "sd", "sigma", "cor")
    )
  ),
  cbpp = list(
    formula = incidence | trials(size) ~ second + third + fourth + (1 | herd), data = herds, family = binomial(),
    prior = normal
  ),
  inhaler = list(
    formula = rating ~ treat + period + carry + (1 | subject), data = inhaler, family = cumulative(), prior = normal
  )
)

quietly <- function(code) {
  utils::capture.output(value <- suppressMessages(suppressWarnings(code)))
  value
}

timed <- function(code) {
  seconds <- system.time(value <- quietly(code))[["elapsed"]]
  list(value = value, seconds = seconds)
}

put <- function(case, row, value = NA, error = NA, seconds = NA) {
  cat(sprintf("%s,%s,%.4f,%.2g,%.1f\n", case, row, value, error, seconds), sep = "")
}

sampled <- function(fit, ...) quietly(update(fit, ..., refresh = 0L, chains = 4L, sample_prior = "yes"))

sampling_seconds <- function(fit) sum(rstan::get_elapsed_time(fit$fit))

estimates <- function(name, fit) {
  put(name, "sampling", seconds = sampling_seconds(fit))
  rows <- list("first call" = list(), default = list(), "target error 0.01" = list(target_error = 0.01))
  for (row in names(rows)) {
    run <- timed(do.call(warpbridge::estimate, c(list(fit), rows[[row]])))
    put(name, row, run$value$logml, run$value$standard_error, run$seconds)
    if (row == "default") {
      put(name, "its audit", seconds = with(run$value$stages, sum(seconds[name == "integrate the prior"])))
    }
  }
  peer <- timed(bridgesampling::bridge_sampler(fit, method = "warp3", silent = TRUE))
  put(name, "warp3", peer$value$logml, seconds = peer$seconds)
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
  options <- list(save_pars = save_pars(all = TRUE), sample_prior = "yes", seed = 1L, refresh = 0L)
  fit <- quietly(do.call(brm, c(cases[[name]], options)))
  estimates(name, fit)
  tests(name, fit)
  if (name == "sleepstudy") exact_answers(fit)
}
