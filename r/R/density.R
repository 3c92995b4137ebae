# R functions as densities. The worker of an R model file and the R package both use this file, so it needs only base R.
#
# A model is a list of
#   declarations   its parameters, as in Stan
#   as_sampled     whether the sampler had the same bounds
#   has_gradient, has_prior
#   named          optional: the shapes of the user's own parameters, if the declared ones are Stan's unconstrained ones
#   with_data(changes)   the same model, with these entries of its data replaced
#   bind(shapes)   given each parameter's shape, functions of one point: value, and where the model has them,
#                  with_gradient, prior, to_named and from_named. An error for which rejects(error) is true is a density
#                  of zero, and any other is a fault. With `vectorized`, they take a matrix with a column for each point

# A fault in the user's input, as opposed to an error in their code.
refuse <- function(cause, remedy = "Correct the model.", line = NULL) {
  stop(errorCondition(paste0(cause, ". ", remedy),
    cause = cause, remedy = remedy, line = line, class = c("warpbridge_input_error", "warpbridge_error")
  ))
}

# The job lists an array's elements with the last index varying fastest, and R with the first.
shaped <- function(values, shape) if (length(shape) < 2L) values else aperm(array(values, rev(shape)))

flattened <- function(values, shape) if (length(shape) < 2L) values else aperm(array(values, shape))

changed <- function(data, changes) if (length(changes)) `[<-`(as.list(data), names(changes), changes) else data

one_number <- function(value) {
  if (isS4(value) && length(value) == 1L) value <- as.vector(value)
  if (length(value) != 1L || !(is.numeric(value) || identical(value, NA))) {
    refuse(sprintf("the density returned %s of length %d, not one number", class(value)[1L], length(value)))
  }
  value
}

# A function of the point alone. bridgesampling passes the data by name, and then its further arguments.
with_arguments <- function(f, data, extra = list()) {
  force(data)
  formal <- names(formals(args(f)))
  by_name <- "data" %in% formal || "..." %in% formal && (length(extra) > 0L || match("...", formal) <= 2L)
  close_over <- function(...) {
    if (by_name) {
      function(x) f(x, data = data, ...)
    } else if (length(formal) > 1L + length(extra)) {
      function(x) f(x, data, ...)
    } else {
      function(x) f(x, ...)
    }
  }
  do.call(close_over, extra, quote = TRUE)
}

# log_density(p, data), gradient(p, data) and log_prior(p, data), where p is a list of the declared parameters.
declared_model <- function(parameters, log_density, data, gradient = NULL, log_prior = NULL) {
  if (!is.character(parameters)) {
    refuse("parameters is not a string", 'Write, for example, parameters <- "real mu; vector[J] eta;".')
  }
  given <- lapply(list(value = log_density, gradient = gradient, prior = log_prior), function(f) {
    if (!is.null(f)) with_arguments(f, data)
  })
  bind <- function(shapes) {
    sizes <- vapply(shapes, prod, 0)
    elements <- Map(function(end, size) end - size + seq_len(size), cumsum(sizes), sizes)
    arrays <- which(lengths(shapes) > 1L)
    as_list <- function(row) {
      p <- elements
      for (k in seq_along(p)) p[[k]] <- row[elements[[k]]]
      for (k in arrays) p[[k]] <- shaped(p[[k]], shapes[[k]])
      p
    }
    list(
      value = function(row) one_number(given$value(as_list(row))),
      prior = function(row) one_number(given$prior(as_list(row))),
      with_gradient = function(row) {
        p <- as_list(row)
        c(one_number(given$value(p)), gradient_row(given$gradient(p), shapes, sizes))
      }
    )
  }
  list(
    declarations = paste(parameters, collapse = "\n"), as_sampled = TRUE, has_gradient = !is.null(gradient),
    has_prior = !is.null(log_prior), bind = bind,
    with_data = function(changes) declared_model(parameters, log_density, changed(data, changes), gradient, log_prior)
  )
}

gradient_row <- function(slopes, shapes, sizes) {
  slopes <- as.list(slopes)[names(shapes)]
  wrong <- which(lengths(slopes) != sizes)
  if (length(wrong)) {
    refuse(sprintf(
      "the gradient has %d values for '%s', not %d; it must be a named list like p",
      length(slopes[[wrong[1L]]]), names(shapes)[wrong[1L]], sizes[[wrong[1L]]]
    ))
  }
  unlist(Map(flattened, slopes, shapes), use.names = FALSE)
}

# bridgesampling's form: log_posterior(pars, data, ...) on a named vector. `call` has bridge_sampler's arguments, with
# those of its dots in `extra`. `draws` is a matrix of some draws, or NULL if none are known.
#
# As in that package, pars is in the order of the draws' columns, and NaN stands for a density of zero.
vector_model <- function(call, draws = NULL) {
  bounds <- bounds_table(call[["lb"]], call[["ub"]], call[["param_types"]], draws)
  keys <- rownames(bounds)
  log_posterior <- with_arguments(call[["log_posterior"]], call[["data"]], as.list(call[["extra"]]))
  gradient <- call[["gradient"]]
  if (!is.null(gradient)) gradient <- with_arguments(gradient, call[["data"]], as.list(call[["extra"]]))
  log_prior <- call[["log_prior"]]
  if (!is.null(log_prior)) log_prior <- with_arguments(log_prior, call[["data"]], as.list(call[["extra"]]))
  value <- function(row, f = log_posterior) {
    names(row) <- keys
    result <- one_number(f(row))
    if (is.na(result)) -Inf else result
  }
  with_gradient <- function(row) {
    names(row) <- keys
    slopes <- unlist(gradient(row))
    if (length(slopes) != length(keys)) {
      refuse(sprintf("the gradient has %d values for %d parameters", length(slopes), length(keys)))
    }
    c(value(row), if (setequal(names(slopes), keys)) slopes[keys] else slopes)
  }
  list(
    declarations = bounds_declarations(bounds), as_sampled = FALSE, has_gradient = !is.null(gradient),
    has_prior = !is.null(log_prior),
    bind = function(shapes) {
      list(value = value, with_gradient = with_gradient, prior = function(row) value(row, log_prior))
    },
    with_data = function(changes) vector_model(changed(call, list(data = changed(call[["data"]], changes))), draws),
    keys = keys, needs_order = is.null(draws), needs_values = is.null(draws) && "simplex" %in% bounds$type
  )
}

# A row for each element of pars, with its lower and upper bound and its type.
bounds_table <- function(lb, ub, types, draws) {
  lb <- unlist(lb)
  ub <- unlist(ub)
  if (!is.numeric(c(lb, ub)) || is.null(names(lb)) || !setequal(names(lb), names(ub)) || anyNA(c(lb, ub))) {
    refuse("lb and ub are not numeric vectors with the same names", "Name each bound after its column of the draws.")
  }
  columns <- if (is.null(draws)) names(lb) else colnames(draws)
  keys <- columns[columns %in% names(lb)]
  if (!length(keys)) {
    refuse("lb and ub name none of the columns of the draws", "Name each bound after its column.")
  }
  types <- types_of(keys, types, columns)
  # bridgesampling is given all K elements of a simplex, and passes the first K - 1 on. Draws of only K - 1 sum to less.
  simplex <- keys[types == "simplex"]
  whole <- length(simplex) && !is.null(draws) && isTRUE(all(abs(rowSums(draws[, simplex, drop = FALSE]) - 1) < 1e-4))
  bounds <- data.frame(lower = unname(lb[keys]), upper = unname(ub[keys]), type = types, row.names = keys)
  if (whole) bounds[keys != simplex[length(simplex)], ] else bounds
}

types_of <- function(keys, types, columns) {
  if (is.null(types)) {
    types <- rep("real", length(keys))
  } else if (all(keys %in% names(types))) {
    types <- types[keys]
  } else if (length(types) == length(columns)) {
    types <- types[match(keys, columns)]
  }
  if (length(types) != length(keys) || !all(types %in% c("real", "simplex", "circular"))) {
    refuse('param_types is not "real", "simplex" or "circular" for each parameter')
  }
  unname(types)
}

stan_number <- function(x) {
  ifelse(is.finite(x), sprintf("%.17g", x), ifelse(x > 0, "positive_infinity()", "negative_infinity()"))
}

bounds_declarations <- function(bounds) {
  quoted <- paste0("`", rownames(bounds), "`")
  kinds <- sprintf("real<lower=%s, upper=%s>", stan_number(bounds$lower), stan_number(bounds$upper))
  circular <- bounds$type == "circular"
  kinds[circular] <- sprintf("angle<lower=%.17g>", ifelse(is.finite(bounds$lower), bounds$lower, -pi)[circular])
  simplex <- which(bounds$type == "simplex")
  for (k in seq_along(simplex)) {
    earlier <- paste(c("0", quoted[simplex[seq_len(k - 1L)]]), collapse = ", ")
    kinds[simplex[k]] <- sprintf("real<lower=0, upper=1 - sum({%s})>", earlier)
  }
  paste0(kinds, " ", quoted, ";", collapse = "\n")
}
