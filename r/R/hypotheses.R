# Questions to one fit. Each answer is a data frame, which keeps the job's outcome for its report and its plots.

hypotheses <- function(draws, tests = NULL, model = NULL, data = NULL, ..., class = "b", group = "", parameters = NULL,
                       lb = NULL, ub = NULL, gradient = NULL, log_prior = NULL, cores = 1L, out = NULL,
                       progress = interactive()) {
  options <- checked_options(list(...))
  options$test <- checked_texts(if (is.null(tests)) fixed_effect_tests(draws) else tests, "tests")
  form <- list(parameters = parameters, lb = lb, ub = ub, gradient = gradient, log_prior = log_prior)
  problem <- any_problem(draws, model, data, form)
  problem$facts$call <- written_call(sys.call(), "hypotheses")
  options$alias <- c(options[["alias"]], key_values(aliases(problem, options$test, name_prefix(class, group))))
  outcome <- signal_verdict(solve_problem(problem, options, cores, out, progress, "hypotheses", read_outcome))
  structure(factor_table(outcome$hypotheses), outcome = outcome, class = c("warpbridge_hypotheses", "data.frame"))
}

sensitivity <- function(draws, tests = NULL, model = NULL, data = NULL, ..., priors = NULL, vary = NULL, class = "b",
                        group = "", parameters = NULL, lb = NULL, ub = NULL, gradient = NULL, log_prior = NULL,
                        cores = 1L, out = NULL, progress = interactive()) {
  options <- checked_options(list(...))
  one_datum <- is.list(vary) && length(names(vary)) == 1L && is.numeric(vary[[1L]])
  if (if (is.null(priors)) !one_datum else !is.null(vary)) {
    refuse(
      "there must be either priors or vary",
      'Give priors = c("x ~ normal(0, 1)", ...), or vary = list(prior_sd = c(0.1, 1)).'
    )
  }
  options$test <- if (length(tests)) checked_texts(tests, "tests")
  options$set_prior <- if (!is.null(priors)) checked_texts(priors, "priors")
  options$vary <- key_values(lapply(vary, function(values) paste(sprintf("%.15g", values), collapse = ",")))
  form <- list(parameters = parameters, lb = lb, ub = ub, gradient = gradient, log_prior = log_prior)
  problem <- any_problem(draws, model, data, form)
  problem$facts$call <- written_call(sys.call(), "sensitivity")
  options$alias <- c(options[["alias"]], key_values(aliases(problem, c(tests, priors), name_prefix(class, group))))
  outcome <- signal_verdict(solve_problem(problem, options, cores, out, progress, "sensitivity", read_outcome))
  structure(point_table(outcome$points), outcome = outcome, class = c("warpbridge_sensitivity", "data.frame"))
}

checked_texts <- function(texts, argument) {
  if (!is.character(texts) || !length(texts) || anyNA(texts)) {
    refuse(
      sprintf("%s is not a character vector", argument), 'Write each in quotes, as in "x = 0" or "x ~ normal(0, 1)".'
    )
  }
  unname(texts)
}

# As in brms::hypothesis().
name_prefix <- function(class, group) {
  if (nzchar(group)) paste0(class, "_", group, "__") else if (length(class) && nzchar(class)) paste0(class, "_") else ""
}

fixed_effect_tests <- function(fit) {
  effects <- if (inherits(fit, "brmsfit")) {
    sub("^b_", "", grep("^b(|s|sp|cs)_", brms::variables(fit), value = TRUE))
  } else if (inherits(fit, "stanreg")) {
    names(rstanarm::fixef(fit))
  }
  effects <- grep("(^|_|\\()Intercept\\)?(\\[.*\\])?$", effects, value = TRUE, invert = TRUE)
  if (!length(effects)) refuse("there is no hypothesis, and no fixed effect to test", 'Give tests, such as "b = 0".')
  paste(effects, "= 0")
}

# JSON's null, for a value that could not be had, is NA here.
with_numbers <- function(rows, columns) {
  rows[columns] <- lapply(rows[columns], as.double)
  rows$warnings <- lapply(rows$warnings, warning_table)
  rows
}

factor_table <- function(rows) {
  if (!length(rows)) {
    return(data.frame(hypothesis = character(), log_bayes_factor = double(), standard_error = double()))
  }
  rows$notes <- lapply(rows$notes, as.character)
  with_numbers(rows, c("log_bayes_factor", "standard_error"))
}

# With one hypothesis, its Bayes factor has columns of its own too.
point_table <- function(rows) {
  rows <- with_numbers(rows, c("scale", "estimate", "standard_error", "log_marginal_likelihood"))
  rows$hypotheses <- lapply(rows$hypotheses, factor_table)
  if (nrow(rows$hypotheses[[1L]]) == 1L) {
    rows$log_bayes_factor <- vapply(rows$hypotheses, `[[`, 0, "log_bayes_factor")
    rows$log_bayes_factor_error <- vapply(rows$hypotheses, `[[`, 0, "standard_error")
  }
  rows
}

print.warpbridge_hypotheses <- function(x, ...) {
  outcome <- attr(x, "outcome")
  writeLines(c(outcome$text, "", strwrap(outcome$sentences, exdent = 2L)))
  invisible(x)
}

print.warpbridge_sensitivity <- print.warpbridge_hypotheses

# A part of the table is a plain data frame, since the outcome describes the whole.
`[.warpbridge_hypotheses` <- function(x, ...) as.data.frame(x)[...]

`[.warpbridge_sensitivity` <- `[.warpbridge_hypotheses`

as.data.frame.warpbridge_hypotheses <- function(x, ...) structure(x, outcome = NULL, class = "data.frame")

as.data.frame.warpbridge_sensitivity <- as.data.frame.warpbridge_hypotheses

confint.warpbridge_hypotheses <- function(object, parm, level = 0.95, ...) {
  normal_intervals(stats::setNames(object$log_bayes_factor, object$hypothesis), object$standard_error, level)
}
