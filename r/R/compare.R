compare <- function(..., prior = NULL, out = NULL) {
  models <- list(...)
  labels <- argument_labels(substitute(list(...)))
  if (length(models) == 1L && !is.object(models[[1L]]) && length(models[[1L]]) > 1L) {
    models <- as.list(models[[1L]])
    labels <- sprintf("model %d", seq_along(models))
  }
  named <- nzchar(names(models))
  labels[named] <- names(models)[named]
  if (length(models) < 2L) refuse("one model is not a comparison", "Give two or more fits, or results of estimate().")
  if (!is.null(names(prior))) {
    if (!setequal(names(prior), labels)) {
      refuse(sprintf("prior names %s, but the models are %s", toString(names(prior)), toString(labels)), "Rename them.")
    }
    prior <- prior[labels]
  }
  run_on_results("compare", models, list(name = labels, prior = prior), out, "warpbridge_comparison")
}

run_on_results <- function(command, models, options, out, class) {
  signal_verdict(in_temporary_folder(function(folder) {
    places <- unlist(Map(result_folder, models, options$name, file.path(folder, seq_along(models))), use.names = FALSE)
    results <- if (is.null(out)) file.path(folder, "out") else path.expand(out)
    output <- run_job(c(command, as_flags(c(options, out = results)), places), folder)
    structure(read_outcome(results, output, kept = !is.null(out)), class = class)
  }))
}

# As each argument was written, or its number where do.call() has put a value there.
argument_labels <- function(call) {
  arguments <- as.list(call)[-1L]
  label <- function(argument, i) {
    if (is.character(argument)) argument[1L] else if (is.language(argument)) deparse1(argument) else paste("model", i)
  }
  unlist(Map(label, arguments, seq_along(arguments)), use.names = FALSE)
}

result_folder <- function(model, label, place) {
  model <- first_run(as_result(model))
  if (is.character(model)) {
    return(normalizePath(model, mustWork = FALSE))
  }
  if (!inherits(model, "warpbridge_result")) {
    refuse(sprintf("%s is a %s", label, class(model)[1L]), "Give a fit, or what estimate() returned for it.")
  }
  dir.create(place)
  write_utf8(model$json, file.path(place, "result.json"))
  place
}

is_fit <- function(x) inherits(x, c("brmsfit", "stanreg", "stanfit", "CmdStanMCMC")) || is_jags_fit(x, NULL)

# A fit's stored result, or a new one. Its warnings are left to the comparison, which repeats them.
as_result <- function(x, ...) {
  stored <- if (inherits(x, c("brmsfit", "stanreg"))) x$criteria$marglik
  if (!is_fit(x)) {
    x
  } else if (inherits(stored, "warpbridge_result") && !...length()) {
    stored
  } else {
    suppressWarnings(estimate(x, ...), classes = "warpbridge_warning")
  }
}

add_evidence <- function(fit, ...) {
  if (!inherits(fit, c("brmsfit", "stanreg"))) {
    refuse(sprintf("a %s has no place for a result", class(fit)[1L]), "Keep what estimate() returns beside it.")
  }
  fit$criteria$marglik <- estimate(fit, ...)
  # brms looks there by itself. For rstanarm, bridgesampling's generic finds the method below.
  if (inherits(fit, "stanreg")) class(fit) <- union("warpbridge_fit", class(fit))
  fit
}

stored_evidence <- function(samples, ...) samples$criteria$marglik

as.data.frame.warpbridge_comparison <- function(x, ...) x$models

confint.warpbridge_comparison <- function(object, parm, level = 0.95, ...) {
  normal_intervals(
    stats::setNames(object$models$log_bayes_factor, object$models$name), object$models$log_bayes_factor_error, level
  )
}

print.warpbridge_comparison <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}
