# Fits of brms, which keeps its data, and whose draws keep Stan's variables under other names.

brms_problem <- function(fit) {
  fit <- brms::restructure(fit)
  if (!identical(fit$algorithm, "sampling") || inherits(fit, "brmsfit_multiple")) {
    refuse("the fit is an approximation, or pools several data sets", "Fit the model to one data set, by sampling.")
  }
  table <- stanfit_table(fit$fit, stan_names = TRUE)
  remedy <- "Fit it again with save_pars = save_pars(all = TRUE), or update() it with that argument."
  data <- unclass(brms::standata(fit))
  code <- as.character(brms::stancode(fit))
  # With normalize = FALSE, brms also leaves out the constants of truncated priors, which Stan knows nothing of.
  normalized <- !grepl("_lup[dm]f\\b", bare_code(code))
  if (!normalized) code <- as.character(brms::stancode(fit, regenerate = TRUE, normalize = TRUE))
  require_saved(brms_parameters(code), names(fit$fit@sim$dims_oi), remedy)
  if (identical(fit$backend, "cmdstanr")) {
    return(list(draws = table, model = list(stan = code), data = data, variables = cmdstan_variable()))
  }
  seed <- fit$fit@stan_args[[1L]]$seed
  if (!normalized) message("Compiling the model once more, with the constants that normalize = FALSE left out.")
  program <- if (normalized) fit$fit@stanmodel else rstan::stan_model(model_code = code)
  live <- if (normalized && is_live(fit$fit)) fit$fit else instantiate(program, data, seed)
  if (is.null(live)) refuse("rstan cannot load the fit's model with its data", "Fit it again with this brms.")
  program_problem(live, table, data, seed, remedy)
}

# The names in the parameters block, where each statement ends with one, or in the old syntax with one and its sizes.
brms_parameters <- function(code) {
  block <- sub("(?s).*?\\}\\s*parameters\\s*\\{(.*?)\\}.*", "\\1", bare_code(code), perl = TRUE)
  statements <- trimws(strsplit(trimws(block), ";", fixed = TRUE)[[1L]])
  sub("(?s).*?(\\w+)\\s*(\\[(?:[^][]|(?2))*\\])?$", "\\1", statements, perl = TRUE)
}
