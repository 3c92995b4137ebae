# The brms models that the studies fit, and how they are timed.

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

sampled <- function(fit, ...) quietly(update(fit, ..., refresh = 0L, chains = 4L, sample_prior = "yes"))

sampling_seconds <- function(fit) sum(rstan::get_elapsed_time(fit$fit))

fitted_case <- function(name) {
  options <- list(save_pars = save_pars(all = TRUE), sample_prior = "yes", seed = 1L, refresh = 0L)
  quietly(do.call(brm, c(cases[[name]], options)))
}
