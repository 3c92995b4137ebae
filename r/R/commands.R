# The job's other commands: ratio, sample, bridge and check.

ratio <- function(draws, model = NULL, other_draws = NULL, other_model = NULL, ..., data = NULL, other_data = NULL,
                  parameters = NULL, other_parameters = NULL, lb = NULL, ub = NULL, other_lb = NULL, other_ub = NULL,
                  cores = 1L, out = NULL, progress = interactive()) {
  options <- checked_options(list(...))
  # Two fits need no models.
  if (is.null(other_draws) && is.object(model) && !inherits(model, c("jags", "modelBaseClass", "stanmodel"))) {
    other_draws <- model
    model <- NULL
  }
  if (is.null(other_draws)) refuse("a ratio needs the draws of two models", "Give the second as other_draws.")
  problem <- any_problem(draws, model, data, list(parameters = parameters, lb = lb, ub = ub))
  form <- list(parameters = other_parameters, lb = other_lb, ub = other_ub)
  problem$other <- any_problem(other_draws, other_model, other_data, form)
  problem$facts <- list(call = written_call(sys.call(), "ratio"))
  signal_verdict(solve_problem(problem, options, cores, out, progress, "ratio", new_ratio))
}

sample_model <- function(model, data = NULL, ..., parameters = NULL, lb = NULL, ub = NULL, gradient = NULL,
                         log_prior = NULL, region = NULL, cores = 1L, out = NULL, progress = interactive()) {
  options <- checked_options(list(...))
  options$region <- if (is.numeric(region)) {
    paste(apply(matrix(sprintf("%.15g", region), ncol = 2L), 1L, paste, collapse = ":"), collapse = ",")
  } else {
    region
  }
  if (is.function(model) && is.null(parameters)) {
    columns <- union(names(lb), names(ub))
    if (!length(columns)) refuse("the function's parameters are not named", "Give parameters, or a named lb or ub.")
    draws <- matrix(0, 1L, length(columns), dimnames = list(NULL, columns))
  } else {
    draws <- character()
  }
  form <- list(parameters = parameters, lb = lb, ub = ub, gradient = gradient, log_prior = log_prior)
  problem <- any_problem(draws, model, data, form)
  problem$draws <- character()
  problem$facts$call <- written_call(sys.call(), "sample_model")
  signal_verdict(solve_problem(problem, options, cores, out, progress, "sample", function(folder, ...) {
    result <- new_result(folder, ...)
    result$samples <- utils::read.csv(file.path(folder, "draws.csv"), check.names = FALSE, encoding = "UTF-8")
    result
  }))
}

bridge <- function(values, ..., out = NULL, progress = interactive()) {
  options <- as_flags(list(...))
  signal_verdict(in_temporary_folder(function(folder) {
    paths <- if (is.character(values)) path.expand(values) else write_draws(draws_table(values), folder)
    results <- if (is.null(out)) file.path(folder, "out") else path.expand(out)
    output <- run_job(c("bridge", as_flags(list(values = paths, out = results)), options), folder, progress)
    new_ratio(results, output, kept = !is.null(out))
  }))
}

check <- function(draws, model = NULL, data = NULL, ..., parameters = NULL, lb = NULL, ub = NULL, gradient = NULL,
                  log_prior = NULL) {
  options <- as_flags(checked_options(list(...)))
  form <- list(parameters = parameters, lb = lb, ub = ub, gradient = gradient, log_prior = log_prior)
  problem <- any_problem(draws, model, data, form)
  in_temporary_folder(function(folder) {
    inputs <- written_problem(problem, folder, 1L)
    output <- run_job(c("check", inputs$flags, options), folder, FALSE, inputs$serve, problem$variables, quiet = FALSE)
    structure(list(text = in_r_terms(gsub(paste0(folder, "/"), "", output, fixed = TRUE))), class = "warpbridge_text")
  })
}

new_ratio <- function(folder, output, kept) structure(read_outcome(folder, output, kept), class = "warpbridge_text")

print.warpbridge_text <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}
