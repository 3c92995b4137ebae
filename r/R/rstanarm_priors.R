# The priors of an rstanarm fit that do not integrate to 1. Its Stan programs keep every other constant.

# `info` is the fit's prior.info, with an entry for most arguments that give priors. `draw` is an unconstrained one.
rstanarm_priors <- function(info, live, draw) {
  info <- Filter(function(prior) is.list(prior) && "dist" %in% names(prior), info)
  found <- c(
    Map(argument_fault, names(info), info),
    list(intercept_fault(info$prior_intercept, live, draw), smooth_fault(live, draw))
  )
  Filter(Negate(is.null), found)
}

argument_fault <- function(argument, prior) {
  parameter <- if (argument == "prior") "the coefficients" else sub("^prior_", "the ", argument)
  if (anyNA(c(prior$dist, NA)[1L])) {
    faulty_prior(parameter, sprintf("%s = NULL makes it flat", argument), Inf)
  } else if (prior$dist %in% c("hs", "hs_plus") && length(prior$df) > 1L) {
    halves <- (length(prior$df) - 1L) * (if (prior$dist == "hs") 1L else 2L)
    faulty_prior(parameter, "rstanarm normalises only one of the half-normal local scales", -halves * log(2))
  }
}

# Some links, such as the inverse for a Gamma and the log for a binomial, keep the intercept on one side of zero.
intercept_fault <- function(prior, live, draw) {
  side <- rstan::constrain_pars(live, replace(draw, coordinate_owners(live) == "gamma", 0))[["gamma"]]
  if (!length(side) || side == 0 || anyNA(c(prior$dist, NA)[1L])) {
    return(NULL)
  }
  df <- switch(prior$dist, normal = Inf, cauchy = 1, prior$df)
  log_mass <- stats::pt(as.vector(side) * prior$location / c(prior$adjusted_scale, prior$scale)[1L], df, log.p = TRUE)
  if (log_mass < -1e-3) faulty_prior("the intercept", "the link cuts its distribution at zero", log_mass)
}

# prior.info leaves out prior_smooth. Where the smooths' coefficients are zero, only that prior depends on their
# scales, and the slope of log q in u = log(scale) shows it: 1 if it is flat, and 1 - exp(u) if it is exponential.
smooth_fault <- function(live, draw) {
  owners <- coordinate_owners(live)
  scales <- owners == "smooth_sd_raw"
  draw[scales] <- 1
  draw[owners == "z_beta_smooth"] <- 0
  slope <- stan_instance(live)$grad_log_prob(draw, TRUE)[scales][1L]
  if (isTRUE(all.equal(slope, 1))) {
    faulty_prior("the smooths' scales", "prior_smooth = NULL makes it flat", Inf)
  } else if (sum(scales) > 1L && !isTRUE(all.equal(slope, 1 - exp(1)))) {
    faulty_prior("the smooths' scales", "rstanarm normalises only one of their half priors", (1 - sum(scales)) * log(2))
  }
}
