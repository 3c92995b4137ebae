# The evidence from chains alone, and the tension between data sets.

evidence <- function(draws, log_density = NULL, ..., parameters = NULL, log_likelihood = NULL, out = NULL,
                     progress = interactive()) {
  columns <- list(log_density = log_density, log_likelihood = log_likelihood)
  vectors <- Filter(is.numeric, columns)
  columns[names(vectors)] <- names(vectors)
  options <- as_flags(c(columns, parameters = parameters, list(...)))
  signal_verdict(in_temporary_folder(function(folder) {
    if (is.character(draws) && length(vectors)) {
      refuse(sprintf("the draws are files, and %s is a vector", names(vectors)[1L]), "Give the name of its column.")
    }
    paths <- if (is.character(draws)) path.expand(draws) else write_draws(with_vectors(draws, vectors), folder)
    results <- if (is.null(out)) file.path(folder, "out") else path.expand(out)
    output <- run_job(c("evidence", as_flags(list(draws = paths, out = results)), options), folder, progress)
    new_result(results, output, kept = !is.null(out))
  }))
}

with_vectors <- function(draws, vectors) {
  table <- draws_table(draws)
  for (name in names(vectors)) {
    if (length(vectors[[name]]) != nrow(table)) {
      refuse(
        sprintf("%s has %d values for %d draws", name, length(vectors[[name]]), nrow(table)),
        "Give one for each draw, chain after chain."
      )
    }
    table <- cbind(table[, colnames(table) != name, drop = FALSE], matrix(vectors[[name]], dimnames = list(NULL, name)))
  }
  table
}

tension <- function(joint, ..., out = NULL) {
  labels <- argument_labels(substitute(list(joint, ...)))
  run_on_results("tension", list(joint, ...), list(name = labels), out, "warpbridge_tension")
}

as.data.frame.warpbridge_tension <- function(x, ...) {
  figures <- x[c("log_evidence_ratio", "information_ratio", "log_suspiciousness", "dimensionality", "p_value")]
  part <- function(name) vapply(figures, function(figure) c(figure[[name]], NA_real_)[1L], 0)
  data.frame(estimate = part("estimate"), standard_error = part("standard_error"))
}

print.warpbridge_tension <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

plot.warpbridge_tension <- function(x, ...) {
  d <- x$dimensionality$estimate
  if (d <= 0) refuse("the dimensionality is not positive, so there is no chi-square to draw", "See its warning.")
  observed <- max(0, d - 2 * x$log_suspiciousness$estimate)
  grid <- seq(0, max(1.1 * observed, d + 5 * sqrt(2 * d)), length.out = 201L)[-1L]
  look <- list(type = "l", xlab = "Dimensionality less twice the log suspiciousness", ylab = "If the data sets agree")
  do.call(graphics::plot, c(list(grid, stats::dchisq(grid, d)), utils::modifyList(look, list(...))))
  tail <- grid[grid >= observed]
  graphics::polygon(c(tail[1L], tail, max(tail)), c(0, stats::dchisq(tail, d), 0), col = "grey80", border = NA)
  graphics::abline(v = observed, lty = 2L)
  invisible(x)
}
