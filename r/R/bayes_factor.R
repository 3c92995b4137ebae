# bridgesampling's comparisons, for fits and for our results. Its own objects go to its own functions.

is_ours <- function(x) is_fit(x) || inherits(x, c("warpbridge_result", "warpbridge_repetitions"))

bayes_factor <- function(x1, x2, log = FALSE, ...) {
  labelled_factor(x1, x2, log, argument_labels(substitute(list(x1, x2))), ...)
}

# brms has a bf() too, for formulas, and attaching this package must not take that away.
bf <- function(...) {
  if (...length() && inherits(..1, c("formula", "bform"))) {
    return(brms::bf(...))
  }
  written <- match.call(bridgesampling::bf, substitute(list(...)))
  labels <- argument_labels(written[c(1L, match(c("x1", "x2"), names(written)))])
  (function(x1, x2, log = FALSE, ...) labelled_factor(x1, x2, log, labels, ...))(...)
}

labelled_factor <- function(x1, x2, log, labels, ...) {
  results <- as_results(list(x1, x2), ...)
  factor <- structure(bridgesampling::bayes_factor(results[[1L]], results[[2L]], log = log), model_names = labels)
  if (!is_ours(x1) || !is_ours(x2)) {
    return(factor)
  }
  comparison <- compare(stats::setNames(results, make.unique(labels)))
  factor[c("standard_error", "verdict", "warnings")] <- list(
    comparison$models$log_bayes_factor_error[2L], comparison$verdict, comparison$warnings
  )
  structure(factor, class = c("warpbridge_bayes_factor", class(factor)))
}

as_results <- function(models, ...) {
  if (...length() && !any(vapply(models, is_fit, NA))) {
    refuse("options were given, but every model has been estimated already", "Give them to estimate().")
  }
  lapply(models, as_result, ...)
}

print.warpbridge_bayes_factor <- function(x, ...) {
  if (x$verdict != "unreliable") {
    NextMethod()
    cat(sprintf("Standard error of its logarithm: %.2g\n", x$standard_error))
  }
  writeLines(c(paste("Verdict:", x$verdict), x$warnings$message))
  invisible(x)
}

post_prob <- function(x, ..., prior_prob = NULL, model_names = NULL) {
  models <- list(x, ...)
  if (is.null(model_names)) model_names <- argument_labels(substitute(list(x, ...)))
  results <- as_results(models)
  if (is.numeric(x) && length(x) > 1L) model_names <- NULL
  found <- do.call(
    bridgesampling::post_prob, c(unname(results), list(prior_prob = prior_prob, model_names = model_names))
  )
  if (!all(vapply(models, is_ours, NA))) {
    return(found)
  }
  comparison <- compare(stats::setNames(results, make.unique(model_names)), prior = unname(prior_prob))
  structure(found, standard_error = comparison$models$probability_error, verdict = comparison$verdict)
}
