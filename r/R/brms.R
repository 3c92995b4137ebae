# Fits of brms, which keeps its data, and whose draws keep Stan's variables under other names.

brms_problem <- function(fit) {
  fit <- brms::restructure(fit)
  if (!identical(fit$algorithm, "sampling") || inherits(fit, "brmsfit_multiple")) {
    refuse("the fit is an approximation, or pools several data sets", "Fit the model to one data set, by sampling.")
  }
  table <- brms_table(fit)
  remedy <- "Fit it again with save_pars = save_pars(all = TRUE), or update() it with that argument."
  data <- unclass(brms::standata(fit))
  code <- as.character(brms::stancode(fit))
  # With normalize = FALSE, brms also leaves out the constants of truncated priors, which Stan knows nothing of.
  normalized <- !grepl("_lup[dm]f\\b", bare_code(code))
  if (!normalized) code <- as.character(brms::stancode(fit, regenerate = TRUE, normalize = TRUE))
  parameters <- declared_names(code, "parameters")
  require_saved(parameters, names(fit$fit@sim$dims_oi), remedy)
  described <- list(
    labelled = function(rows) stanfit_table(fit$fit)[rows, , drop = FALSE],
    sampled = function(rows) table[rows, sub("\\[.*", "", colnames(table)) %in% parameters, drop = FALSE],
    facts = brms_facts(fit, data)
  )
  if (identical(fit$backend, "cmdstanr")) {
    code <- sub(
      "\\}\\s*$", sprintf("  target += %.17g * (1 - prior_only);\n}", sar_constant(code, data)), up_to_model(code)
    )
    return(c(list(draws = table, model = list(stan = code), data = data, variables = cmdstan_variable()), described))
  }
  seed <- fit$fit@stan_args[[1L]]$seed
  if (!normalized) message("Compiling the model once more, with the constants that normalize = FALSE left out.")
  program <- if (normalized) fit$fit@stanmodel else rstan::stan_model(model_code = code)
  live <- if (normalized && is_live(fit$fit)) fit$fit else instantiate(program, data, seed)
  if (is.null(live)) refuse("rstan cannot load the fit's model with its data", "Fit it again with this brms.")
  parts <- if (grepl("~", bare_code(code), fixed = TRUE)) switched_parts else brms_parts(fit)
  problem <- program_problem(live, table, data, seed, remedy, parts)
  problem$model$prior_syntax <- 'prior = set_prior("normal(0, 1)", class = "b"), with the class of NAME.'
  c(problem, described)
}

# brms sorts the slopes of cs() by predictor, where Stan's matrix runs by threshold.
brms_table <- function(fit) {
  table <- stanfit_table(fit$fit, stan_names = TRUE)
  shapes <- fit$fit@sim$dims_oi
  for (name in grep("^bcs(_|$)", names(shapes), value = TRUE)) {
    at <- which(startsWith(colnames(table), paste0(name, "[")))
    threshold <- as.integer(sub(".*\\[([0-9]+)\\]$", "\\1", fit$fit@sim$fnames_oi[at]))
    table[, at] <- table[, at[order(threshold)]]
  }
  table
}

brms_facts <- function(fit, data) {
  priors <- as.data.frame(brms::prior_summary(fit, all = FALSE))
  about <- trimws(gsub(" +", " ", do.call(paste, priors[c("class", "coef", "group", "resp", "dpar", "nlpar")])))
  families <- if (is.null(fit$formula$forms)) list(fit$family) else lapply(fit$formula$forms, `[[`, "family")
  fit_facts(
    formula = paste(trimws(utils::capture.output(print(fit$formula))), collapse = "; "),
    family = toString(vapply(families, function(family) toString(c(family$name, family$family)[1L]), "")),
    priors = paste0(about, ": ", ifelse(nzchar(priors$prior), priors$prior, "flat")),
    # A predictor that is measured with error is an observation too.
    response = data[grepl("^(Y|Xn)(_|$)", names(data))], prior_only = data$prior_only == 1L
  )
}

# As for program_problem(). brms's own prior_only gives the prior.
brms_parts <- function(fit) {
  function(live, points, data, seed) {
    # Measurement errors stand among brms's priors. Errors this wide make their density a constant, of a known size.
    with_noise <- function(noise) {
      wide <- lapply(data[grepl("^noise", names(data))], function(entry) replace(entry, TRUE, noise))
      stan_instance(instantiate(live@stanmodel, changed(data, c(wide, prior_only = 1L)), seed))
    }
    instance <- with_noise(1e100)
    at_draw <- function(one) one$log_prob(points[1L, ], TRUE, FALSE)
    noisy <- any(grepl("^noise", names(data)))
    errors <- if (noisy) round((at_draw(instance) - at_draw(with_noise(1e101))) / log(10)) else 0
    # Missing responses belong to the likelihood. Here they are held at zero, and given a normal prior in their place.
    missing <- which(grepl("^(Ymi|Yl)(_|$)", coordinate_owners(live)))
    constant <- errors * log(1e100 * sqrt(2 * pi)) - missing_log_jacobian(instance, points[1L, ], missing)
    log_prob <- instance$log_prob
    prior <- function(row) log_prob(row, TRUE, FALSE) + constant
    with_missing <- function(row) prior(replace(row, missing, 0)) + sum(stats::dnorm(row[missing], log = TRUE))
    lacking <- function() {
      sar_constant(live@stanmodel@model_code, data) + family_constant(fit, live, points, data, prior)
    }
    list(constant = if (data$prior_only == 0L) lacking() else 0, prior = if (length(missing)) with_missing else prior)
  }
}

# At zero. It is the log of a quarter of the range for a value with two bounds, and 0 for any other.
missing_log_jacobian <- function(instance, point, missing) {
  at <- function(value) instance$constrain_pars(replace(point, missing, value))
  own <- grepl("^(Ymi|Yl)(_|\\.)", instance$constrained_param_names(TRUE, TRUE))
  slopes <- if (length(missing)) ((at(1e-4) - at(-1e-4)) / 2e-4)[own]
  sum(log(abs(c(1, slopes[is.finite(slopes) & slopes != 0]))))
}

# brms's densities for sar() lack the pi of a normal or a Student distribution.
sar_constant <- function(code, data) {
  bodies <- regmatches(
    code, gregexpr("(?s)real (normal|student_t)_(lag|error)sar_lpdf.*?return.*?;", code, perl = TRUE)
  )[[1L]]
  lacking <- bodies[!grepl("pi()", bodies, fixed = TRUE)]
  if (length(lacking) && is.null(data$Msar)) {
    refuse("brms leaves a constant out of sar() in a multivariate model", "Fit each response alone.")
  }
  -sum(ifelse(startsWith(lacking, "real normal"), log(2 * pi), log(pi))) * NROW(data$Msar) / 2
}

# Stan's own densities keep their constants. One that brms defines is compared with brms's pointwise log likelihood,
# which sums to the joint one unless the observations depend on each other.
family_constant <- function(fit, live, points, data, prior) {
  if (!grepl("real\\s+\\w+_lp[dm]f\\s*\\(", bare_code(live@stanmodel@model_code))) {
    return(0)
  }
  pointwise <- tryCatch(
    suppressWarnings(brms::log_lik(fit, draw_ids = attr(points, "rows")[1:3])), error = function(error) NULL
  )
  gaps <- if (!is.null(pointwise)) likelihood_gaps(live, points[1:3, , drop = FALSE], prior, rowSums(pointwise))
  if (length(gaps) && isTRUE(diff(range(gaps)) < 1e-6 && abs(gaps[1L]) > 1e-6)) gaps[1L] else 0
}
