compare <- function(..., prior = NULL, out = NULL) {
  models <- list(...)
  labels <- argument_labels(substitute(list(...)))
  if (length(models) == 1L && !is.object(models[[1L]]) && length(models[[1L]]) > 1L) {
    models <- as.list(models[[1L]])
    labels <- sprintf("model %d", seq_along(models))
  }
  named <- nzchar(names(models))
  labels[named] <- names(models)[named]
  if (length(models) < 2L) refuse("one model is not a comparison", "Give two or more results of estimate().")
  if (!is.null(names(prior))) {
    if (!setequal(names(prior), labels)) {
      refuse(sprintf("prior names %s, but the models are %s", toString(names(prior)), toString(labels)), "Rename them.")
    }
    prior <- prior[labels]
  }
  signal_verdict(in_temporary_folder(function(folder) {
    places <- unlist(Map(result_folder, models, labels, file.path(folder, seq_along(models))), use.names = FALSE)
    results <- if (is.null(out)) file.path(folder, "out") else path.expand(out)
    output <- run_job(c("compare", as_flags(list(name = labels, prior = prior, out = results)), places), folder)
    structure(read_outcome(results, output, kept = !is.null(out)), class = "warpbridge_comparison")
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
  model <- first_run(model)
  if (is.character(model)) {
    return(normalizePath(model, mustWork = FALSE))
  }
  if (!inherits(model, "warpbridge_result")) {
    refuse(sprintf("%s is a %s", label, class(model)[1L]), "Give what estimate() returned for it.")
  }
  dir.create(place)
  write_utf8(model$json, file.path(place, "result.json"))
  place
}

print.warpbridge_comparison <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}
