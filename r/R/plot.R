# Plots of results, in base graphics.

blue <- "#1f66a8"
shade <- "#1f66a829"
orange <- "#d4690f"

# Calls draw(k) for each of so many panels, and leaves the layout as it was.
in_panels <- function(count, draw) {
  if (count > 1L) {
    previous <- graphics::par(mfrow = rev(grDevices::n2mfrow(min(count, 9L))))
    on.exit(graphics::par(previous))
  }
  for (k in seq_len(count)) draw(k)
}

plot.warpbridge_hypotheses <- function(x, ...) {
  curves <- attr(x, "outcome")$densities
  if (!length(curves)) refuse("no hypothesis here is about a single quantity", "See report() for the table.")
  in_panels(nrow(curves), function(k) {
    at <- curves$x[[k]]
    posterior <- replace(curves$posterior[[k]], is.na(curves$posterior[[k]]), 0)
    prior <- as.double(curves$prior[[k]])
    graphics::plot(range(at), c(0, 1.25 * max(posterior, prior, na.rm = TRUE)),
      type = "n", xlab = curves$label[k], ylab = "Density", main = curves$hypothesis[k], ...
    )
    graphics::polygon(c(at, rev(at)), c(posterior, 0 * at), col = shade, border = blue)
    graphics::lines(at, prior, col = orange, lwd = 2)
    graphics::abline(v = curves$marks[[k]], lty = 2L)
    graphics::legend("topright", c("Posterior", "Prior"), col = c(blue, orange), lwd = c(1, 2), bty = "n")
  })
  invisible(x)
}

plot.warpbridge_sensitivity <- function(x, ...) {
  by_scale <- !anyNA(x$scale) && !anyDuplicated(x$scale)
  at <- if (by_scale) x$scale else seq_len(nrow(x))
  varied <- if (grepl("~", x$setting[1L])) "Scale of the prior" else sub("=.*", "", x$setting[1L])
  label <- if (by_scale) varied else "Row of the table"
  band <- function(values, errors, title, axis, level) {
    ends <- normal_intervals(values, errors, 0.95)[order(at), , drop = FALSE]
    known <- !is.na(ends[, 1L])
    graphics::plot(sort(at), values[order(at)],
      type = "o", pch = 20L, col = blue, ylim = range(ends, level, na.rm = TRUE), xlab = label, ylab = axis,
      main = title, log = if (min(at) > 0 && max(at) >= 10 * min(at)) "x" else "", ...
    )
    graphics::polygon(
      c(sort(at)[known], rev(sort(at)[known])), c(ends[known, 1L], rev(ends[known, 2L])), col = shade, border = NA
    )
    graphics::abline(h = level, col = orange)
  }
  tests <- x$hypotheses[[1L]]$hypothesis
  if (!length(tests)) band(x$estimate, x$standard_error, "", "log c", NULL)
  in_panels(length(tests), function(k) {
    column <- function(name) vapply(x$hypotheses, function(rows) rows[[name]][k], 0)
    band(column("log_bayes_factor"), column("standard_error"), tests[k], "log Bayes factor against the full model", 0)
  })
  invisible(x)
}

plot.warpbridge_result <- function(x, ...) {
  parts <- x$error_budget
  if (is.null(parts)) parts <- data.frame(part = "all", standard_error = x$standard_error)
  graphics::barplot(stats::setNames(parts$standard_error, chartr("_", " ", parts$part)),
    col = shade, border = blue, ylab = "Part of the standard error",
    main = sprintf("log marginal likelihood %.3f, standard error %.2g", x$logml, logml_error(x)), ...
  )
  invisible(x)
}

plot.warpbridge_comparison <- function(x, ...) {
  if (x$verdict == "unreliable") refuse("the comparison is unreliable", "Print it to see why.")
  ends <- stats::confint(x)
  middles <- graphics::barplot(stats::setNames(x$models$log_bayes_factor, x$models$name),
    col = shade, border = blue, ylim = range(ends), ylab = paste("log Bayes factor against", x$models$name[1L]), ...
  )
  graphics::segments(middles, ends[, 1L], middles, ends[, 2L], lwd = 2)
  invisible(x)
}
