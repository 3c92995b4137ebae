# Results hold their files' text, so that they can be compared and shown after saveRDS() and readRDS().

# `output` is the job's summary. Its lines about the folder are left out unless that is `kept`.
read_outcome <- function(folder, output, kept) {
  json <- read_utf8(file.path(folder, "result.json"))
  outcome <- jsonlite::parse_json(json, simplifyVector = TRUE)
  if (!length(outcome$warnings)) {
    outcome$warnings <- data.frame(code = character(), message = character(), severity = character())
  }
  outcome$warnings$message <- in_r_terms(outcome$warnings$message)
  if (!kept) output <- output[!grepl(folder, output, fixed = TRUE)]
  c(outcome, list(text = in_r_terms(output), json = json, html = read_utf8(file.path(folder, "report.html"))))
}

new_result <- function(folder, output, kept) {
  result <- read_outcome(folder, output, kept)
  for (figure in c("estimate", "standard_error")) result[[figure]] <- c(result[[figure]], NA_real_)[1L]
  structure(c(list(logml = result$estimate), result), class = c("warpbridge_result", "bridge"))
}

signal_verdict <- function(outcome) {
  if (outcome$verdict != "ok") {
    warning(warningCondition(
      paste(c(sprintf("Verdict: %s.", outcome$verdict), outcome$warnings$message), collapse = "\n"),
      codes = outcome$warnings$code,
      class = c("warpbridge_unreliable"[outcome$verdict == "unreliable"], "warpbridge_warning")
    ))
  }
  outcome
}

print.warpbridge_result <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

# The relative error of the marginal likelihood is, to first order, the standard error of its logarithm.
error_measures.warpbridge_result <- function(bridge_object, ...) { # nolint: object_name_linter, object_length_linter.
  error <- bridge_object$standard_error
  list(re2 = error^2, cv = error, percentage = paste0(format(signif(100 * error, 2L), scientific = FALSE), "%"))
}

summary.warpbridge_result <- function(object, ...) {
  errors <- error_measures(object)
  figures <- data.frame(
    Logml_Estimate = object$logml, Relative_Mean_Squared_Error = errors$re2, Coefficient_of_Variation = errors$cv,
    Percentage_Error = errors$percentage, Method = object$method, Repetitions = 1L, Verdict = object$verdict
  )
  details <- Filter(function(value) is.atomic(value) && length(value) == 1L, object$diagnostics)
  text <- sprintf("  %s  %s", format(chartr("_", " ", names(details))), vapply(details, format, "", digits = 4L))
  new_summary(figures, c(object$text, "", "diagnostics", text))
}

new_summary <- function(figures, text) {
  structure(figures, text = text, class = c("summary.warpbridge_result", "data.frame"))
}

print.summary.warpbridge_result <- function(x, ...) {
  if (is.null(attr(x, "text"))) NextMethod() else writeLines(attr(x, "text"))
  invisible(x)
}

report <- function(x, file = NULL) {
  x <- first_run(x)
  if (!inherits(x, c("warpbridge_result", "warpbridge_comparison"))) {
    refuse(sprintf("a %s has no report", class(x)[1L]), "Give what estimate() or compare() returned.")
  }
  path <- write_utf8(x$html, if (is.null(file)) tempfile("report", fileext = ".html") else file)
  if (is.null(file)) getOption("viewer", utils::browseURL)(path)
  invisible(path)
}
