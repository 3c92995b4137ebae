# Results hold their files' text, so that they can be compared and shown after saveRDS() and readRDS().

# `output` is the job's summary. Its lines about the folder are left out unless that is `kept`.
read_outcome <- function(folder, output, kept) {
  json <- read_utf8(file.path(folder, "result.json"))
  outcome <- jsonlite::parse_json(json, simplifyVector = TRUE)
  outcome$warnings <- warning_table(outcome$warnings)
  if (file.exists(file.path(folder, "mixture.json"))) outcome$mixture <- read_utf8(file.path(folder, "mixture.json"))
  if (!kept) output <- output[!grepl(folder, output, fixed = TRUE)]
  c(outcome, list(text = in_r_terms(output), json = json, html = read_utf8(file.path(folder, "report.html"))))
}

warning_table <- function(warnings) {
  if (!length(warnings)) warnings <- data.frame(code = character(), message = character(), severity = character())
  warnings$message <- in_r_terms(warnings$message)
  warnings
}

# The job's outcome, which a table of answers keeps as an attribute.
outcome_of <- function(x) if (is.data.frame(x)) attr(x, "outcome") else first_run(x)

saved_mixture <- function(x) {
  mixture <- outcome_of(x)[["mixture"]]
  if (!is.character(mixture)) {
    refuse("mixture is not a result that kept its warp", "Give what estimate() returned for this fit.")
  }
  mixture
}

new_result <- function(folder, output, kept) {
  result <- read_outcome(folder, output, kept)
  for (figure in c("estimate", "standard_error")) result[[figure]] <- c(result[[figure]], NA_real_)[1L]
  # With an improper prior, the proper ones are still normalised, so that models which share it can be compared.
  mass <- c(result[["log_prior_mass"]], stats::na.omit(result$findings$figures[["log_mass_of_rest"]]), 0)[1L]
  structure(c(list(logml = result$estimate - mass), result), class = c("warpbridge_result", "bridge"))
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
  error <- logml_error(bridge_object)
  list(re2 = error^2, cv = error, percentage = paste0(format(signif(100 * error, 2L), scientific = FALSE), "%"))
}

logml_error <- function(x) c(x[["log_marginal_likelihood_error"]], x$standard_error)[1L]

as.data.frame.warpbridge_result <- function(x, ...) {
  data.frame(logml = x$logml, standard_error = logml_error(x), estimate = x$estimate, verdict = x$verdict)
}

confint.warpbridge_result <- function(object, parm, level = 0.95, ...) {
  normal_intervals(c(logml = object$logml), logml_error(object), level)
}

normal_intervals <- function(values, errors, level) {
  tails <- c(1 - level, 1 + level) / 2
  matrix(
    values + outer(errors, stats::qnorm(tails)), ncol = 2L, dimnames = list(names(values), paste(100 * tails, "%"))
  )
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
  html <- if (any(startsWith(class(x), "warpbridge_"))) outcome_of(x)[["html"]]
  if (is.null(html)) {
    refuse(sprintf("a %s has no report", class(x)[1L]), "Give what estimate(), hypotheses() or compare() returned.")
  }
  path <- write_utf8(html, if (is.null(file)) tempfile("report", fileext = ".html") else file)
  if (is.null(file)) getOption("viewer", utils::browseURL)(path)
  invisible(path)
}
