# Fits of rstan. The job gets Stan's unconstrained draws, and this session serves Stan's log density and gradient there.

# `model` is NULL, or a stanmodel or a stanfit that stands in for the fit's own.
stanfit_problem <- function(fit, model, data) {
  if (is.null(model)) model <- fit
  if (!inherits(model, c("stanfit", "stanmodel"))) {
    refuse(sprintf("the model is a %s", class(model)[1L]), "Give a stanmodel, a function or the path of a model file.")
  }
  table <- stanfit_table(fit, stan_names = TRUE)
  program <- if (inherits(model, "stanfit")) model@stanmodel else model
  seed <- fit@stan_args[[1L]]$seed
  live <- if (is_live(model)) model else instantiate(program, data, seed)
  if (is.null(live)) {
    refuse(
      if (is.null(data)) "a saved stanfit has lost its data" else "rstan cannot load the model with these data",
      "Give the list that it was fitted to, as estimate(fit, data = ...)."
    )
  }
  if (is.null(data)) data <- data_in_session(live, seed)
  program_problem(live, table, data, seed, "Fit the model again without pars, so that every parameter is saved.")
}

# `parts(live, points, data, seed)` gives the `constant` that rstan's density lacks, and its `prior` or else why that is
# `unread`.
program_problem <- function(live, table, data, seed, remedy, parts = switched_parts) {
  problem <- unconstrained_problem(live, table, remedy)
  problem$model <- with_parts(problem$model, live, some_points(problem, live), data, seed, parts)
  c(problem, list(data = data))
}

with_parts <- function(model, live, points, data, seed, parts) {
  found <- parts(live, points, data, seed)
  unchanged <- model
  model$bind <- stan_binding(stan_instance(live), found$constant, found$prior)
  model$has_prior <- !is.null(found$prior)
  model$unread_prior <- found$unread
  model$prior_syntax <- "NAME ~ normal(0, 1);"
  model$with_data <- function(changes) {
    other <- instantiate(live@stanmodel, changed(data, changes), seed)
    if (is.null(other)) refuse("rstan cannot load the model with the changed data", "Give all its data, as data = ...")
    with_parts(unchanged, other, points, changed(data, changes), seed, parts)
  }
  model
}

# Some unconstrained draws, with their row numbers.
some_points <- function(problem, live) {
  rows <- spread_rows(problem$draws)
  structure(unname(problem$draws[rows, seq_along(coordinate_owners(live)), drop = FALSE]), rows = rows)
}

# A library's own log likelihood at some points, less the one in its Stan program.
likelihood_gaps <- function(live, points, prior, log_likelihood) {
  log_likelihood - apply(points, 1L, function(point) stan_instance(live)$log_prob(point, TRUE, FALSE) - prior(point))
}

# The names that a block declares. Each statement ends with one, or in the old syntax with one and its sizes.
declared_names <- function(code, block) {
  found <- regmatches(
    bare_code(code), regexec(sprintf("(?s)(?:^|\\})\\s*%s\\s*\\{(.*?)\\}", block), bare_code(code), perl = TRUE)
  )[[1L]]
  statements <- trimws(strsplit(trimws(c(found[-1L], "")[1L]), ";", fixed = TRUE)[[1L]])
  sub("(?s).*?(\\w+)\\s*(\\[(?:[^][]|(?2))*\\])?$", "\\1", statements, perl = TRUE)
}

up_to_model <- function(code) sub("(?s)\\bgenerated\\s+quantities\\s*\\{.*", "", bare_code(code), perl = TRUE)

is_live <- function(fit) {
  inherits(fit, "stanfit") && !inherits(try(rstan::get_num_upars(fit), silent = TRUE), "try-error")
}

# A stanfit without draws, whose density can be evaluated. NULL if the data do not suit the program.
instantiate <- function(program, data, seed) {
  attempt <- function(compiled) {
    previous <- options(try.outFile = textConnection(NULL, "w"))
    on.exit(close(options(previous)$try.outFile))
    # Without a list, rstan would take any variables of the right names from the workspace.
    given <- c(as.list(data), warpbridge_given = 1L)
    suppressMessages(rstan::sampling(compiled, data = given, chains = 0L, seed = as.integer(c(seed, 1L)[1L])))
  }
  if (is.null(data) && grepl("(^|})\\s*data\\s*\\{\\s*[^[:space:]}]", bare_code(program@model_code))) {
    return(NULL)
  }
  fit <- tryCatch(attempt(program), error = function(error) {
    message("Compiling the Stan program, as its saved library does not load here.")
    attempt(rstan::stan_model(model_code = paste0(program@model_code, "\n// compiled again\n")))
  })
  if (is_live(fit)) fit
}

# Without comments, and with its strings emptied.
bare_code <- function(code) {
  gsub("(?s)(\")[^\"\\n]*\"|//[^\\n]*|#[^\\n]*|/\\*.*?\\*/", "\\1\\1 ", paste(code, collapse = "\n"), perl = TRUE)
}

# rstan's own functions check the object at every call, which takes longer than most densities.
stan_instance <- function(live) live@.MISC$stan_fit_instance

# For each unconstrained coordinate, the parameter that it belongs to.
coordinate_owners <- function(live) sub("\\..*", "", stan_instance(live)$unconstrained_param_names(FALSE, FALSE))

require_saved <- function(parameters, saved, remedy) {
  absent <- setdiff(parameters, saved)
  if (length(absent)) refuse(sprintf("the fit has no draws of %s", toString(absent)), remedy)
}

# `table` has Stan's names. `remedy` says how to get a parameter that it lacks.
unconstrained_problem <- function(live, table, remedy) {
  require_saved(coordinate_owners(live), sub("\\[.*", "", colnames(table)), remedy)
  shapes <- parameter_shapes(stan_instance(live))
  columns <- lapply(Map(element_names, names(shapes), shapes), match, colnames(table))
  if (anyNA(unlist(columns))) {
    refuse("the draws and the model differ in the size of a parameter", "Give the data that the model was fitted to.")
  }
  unconstrain <- stan_instance(live)$unconstrain_pars
  free <- by_row(table, function(draw) {
    unconstrain(Map(function(at, shape) if (length(shape)) array(draw[at], shape) else draw[at], columns, shapes))
  })
  stan_problem(live, free, table)
}

by_row <- function(table, f) {
  table <- t(unname(table))
  do.call(rbind, lapply(seq_len(ncol(table)), function(i) f(table[, i])))
}

# `free` has the unconstrained draws, and `table` the sampler's columns for the same rows.
stan_problem <- function(live, free, table) {
  owners <- rle(coordinate_owners(live))
  # In messages and plots, a parameter keeps its name only where it keeps its values.
  natural <- rstan::constrain_pars(live, free[1L, ])[owners$values]
  coordinates <- split(free[1L, ], rep(seq_along(owners$values), owners$lengths))
  same <- mapply(function(x, u) identical(sort(as.vector(x)), sort(unname(u))), natural, coordinates)
  names <- paste0(owners$values, ifelse(same, "", "_unconstrained"))
  scalar <- owners$lengths == 1L
  shapes <- Map(rep, owners$lengths, !scalar)
  types <- ifelse(scalar, "real", sprintf("vector[%d]", owners$lengths))
  spheres <- unit_vectors(stan_instance(live))
  at <- match(names(spheres), owners$values)
  shapes[at] <- spheres
  types[at] <- vapply(spheres, function(shape) sprintf("array[%d] unit_vector[%d]", shape[1L], shape[2L]), "")
  colnames(free) <- unlist(Map(job_order, names, shapes), use.names = FALSE)
  declarations <- sprintf("%s `%s`;", types, names)
  # The recorded density has a unit vector's radius, and the draws do not.
  recorded <- c(".chain", "lp__"[!length(spheres)], "divergent__")
  list(
    draws = cbind(free, table[, intersect(recorded, colnames(table)), drop = FALSE]),
    model = list(
      declarations = paste(declarations, collapse = "\n"), as_sampled = TRUE, has_gradient = TRUE,
      named = Filter(function(shape) prod(shape) > 0, parameter_shapes(stan_instance(live))),
      bind = stan_binding(stan_instance(live), 0)
    )
  )
}

# The shapes of the program's parameters, and of whatever else has no elements, since rstan asks for those by name.
parameter_shapes <- function(instance) {
  shapes <- lapply(instance$param_dims(), as.integer)
  parameters <- sub("\\..*", "", instance$constrained_param_names(FALSE, FALSE))
  shapes[names(shapes) %in% parameters | vapply(shapes, prod, 0) == 0]
}

# For each parameter that is made of unit vectors, their number and their length. Stan samples such a vector with a
# radius, on which its value does not depend.
unit_vectors <- function(instance) {
  owners <- sub("\\..*", "", instance$unconstrained_param_names(FALSE, FALSE))
  shapes <- Filter(function(shape) length(shape) && prod(shape) > 0, parameter_shapes(instance))
  point <- sin(seq_along(owners))
  values <- tryCatch(lapply(1:2, function(scale) instance$constrain_pars(scale * point)), error = function(error) NULL)
  sizes <- vapply(instance$param_dims(), prod, 0)
  moved <- rep(names(sizes), sizes)[which(abs(values[[1L]] - values[[2L]]) > 1e-12)]
  spheres <- shapes[names(shapes) %in% owners & !names(shapes) %in% moved & !is.null(values)]
  lapply(spheres, function(shape) c(prod(utils::head(shape, -1L)), utils::tail(shape, 1L)))
}

# Beyond this a logit rounds onto its bound, and Stan's arithmetic may give NaN.
remote_coordinate <- 30

# As in Stan's samplers, a point that the program rejects has density zero. Any other error is a mistake in the program.
stan_binding <- function(instance, constant, prior = NULL) {
  log_prob <- instance$log_prob
  grad_log_prob <- instance$grad_log_prob
  # Stan gives a radius r the log density -r^2 / 2, which is no part of the model.
  radii <- sum(vapply(unit_vectors(instance), `[`, 0, 1L)) / 2
  constant <- constant + radii
  force(prior)
  named <- parameter_shapes(instance)
  sizes <- vapply(named, prod, 0)
  elements <- Map(function(end, size) end - size + seq_len(size), cumsum(sizes), sizes)
  function(shapes) {
    list(
      value = function(row) {
        value <- log_prob(row, TRUE, FALSE) + constant
        if (is.finite(value) || max(abs(row)) < remote_coordinate) value else -Inf
      },
      prior = function(row) prior(row) + radii,
      rejects = function(error) inherits(error, "std::domain_error"),
      with_gradient = function(row) {
        slopes <- grad_log_prob(row, TRUE)
        c(attr(slopes, "log_prob") + constant, slopes)
      },
      to_named = function(row) {
        values <- instance$constrain_pars(row)
        unlist(Map(function(at, shape) flattened(values[at], shape), elements, named), use.names = FALSE)
      },
      from_named = function(row) {
        as_array <- function(at, shape) if (length(shape)) array(shaped(row[at], shape), shape) else row[at]
        instance$unconstrain_pars(Map(as_array, elements, named))
      }
    )
  }
}

# Up to 20 row numbers, spread over the chains.
spread_rows <- function(table) unique(round(seq(1, nrow(table), length.out = 20L)))
