# The names that a library shows for a fit's parameters, as functions of those that its Stan program samples.

# For each name, its value in the program's names. Those that are a sampled parameter itself are always given. Those
# that occur in `texts` are found by regression too, and have the value "" if they are not linear in the parameters.
aliases <- function(problem, texts = character(), prefix = "b_") {
  if (is.null(problem$labelled)) {
    return(NULL)
  }
  probe <- function(count) unique(round(seq(1, nrow(problem$draws), length.out = count)))
  shown <- problem$labelled(probe(3L))
  shown <- shown[, !grepl("^\\.|__$|^(lprior|log-posterior|mean_PPD)$", colnames(shown)), drop = FALSE]
  sampled <- problem$sampled(probe(3L))
  keys <- function(table) apply(signif(table, 9L), 2L, paste, collapse = " ")
  values <- stats::setNames(colnames(sampled)[match(keys(shown), keys(sampled))], colnames(shown))
  short <- ifelse(startsWith(names(values), prefix), substring(names(values), nchar(prefix) + 1L), names(values))
  asked <- vapply(short, function(name) any(grepl(name, texts, fixed = TRUE)), NA)
  # The effects of single groups are many, and no other name is a linear function of them.
  by_group <- grepl("^(z_[0-9]+|z_b|zgp_\\w+|zme_\\w+|zs_\\w+|z?car|zerr)\\[", colnames(sampled))
  derived <- which(asked & is.na(values))
  if (length(derived)) {
    rows <- probe(min(nrow(problem$draws), 2L * sum(!by_group) + 20L))
    predictors <- problem$sampled(rows)[, !by_group, drop = FALSE]
    values[derived] <- apply(problem$labelled(rows)[, names(derived), drop = FALSE], 2L, linear_function, predictors)
  }
  kept <- !is.na(values) & (asked | !values %in% colnames(sampled)[by_group])
  all <- c(stats::setNames(values, short)[kept & asked], values[kept])
  all[!duplicated(names(all))]
}

linear_function <- function(y, predictors) {
  fit <- stats::lm.fit(cbind(1, predictors), y)
  if (fit$df.residual < 5L || max(abs(fit$residuals)) > 1e-4 * stats::sd(y)) {
    return("")
  }
  # Draws that were read from files have six digits, which leaves small slopes on parameters that have none.
  used <- which(abs(fit$coefficients[-1L]) * apply(predictors, 2L, stats::sd) > 1e-4 * stats::sd(y))
  slopes <- stats::lm.fit(cbind(1, predictors[, used, drop = FALSE]), y)$coefficients
  constant <- if (abs(slopes[1L]) > 1e-5 * stats::sd(y)) sprintf("%.13g", slopes[1L])
  paste(c(sprintf("%.13g * %s", slopes[-1L], colnames(predictors)[used]), constant), collapse = " + ")
}

# What compare() needs to know of a fit, and what its report shows. The digest ignores the order of the rows.
fit_facts <- function(formula, family, priors, response, prior_only) {
  values <- sort(signif(as.double(unlist(response)), 7L))
  list(
    title = formula, formula = formula, family = family, priors = paste(priors, collapse = "\n"),
    observations = NROW(response[[1L]]), likelihood = if (prior_only) "left out" else "included",
    response_digest = digest_of(sprintf("%.7g", values + 0))
  )
}
