# Turns an expression of a BUGS program into a function that evaluates it for many points and many turns of its loops at
# once, so that R's own loops are short.
#
# A value is a matrix with a column for each element, and a row for each case: points vary fastest, and then turns. It
# has only the rows that it needs: 1, one for each point, or all. A `state` holds the number of points as `.points`, and
# a matrix of points by elements for each variable that is not constant.
#
# A `scope` has
#   values     every variable at one of JAGS's iterations, which gives the shapes and the loops' ranges
#   known      the same, with NA for what is not constant
#   offsets    for each variable, the number of elements before it among all
#   counters   for each loop, its counter at each of `turns` turns
#
# A compiled expression has its `shape`; run(state); `fixed`, with a row for each turn or one for all, if it is
# constant; and `parents`, whose like rows have the elements that it depends on, or NA.

compiled <- function(expression, scope) {
  if (is.numeric(expression)) {
    constant(matrix(expression))
  } else if (!is.null(expression$call)) {
    compiled_call(expression$call, expression$arguments, scope)
  } else if (expression$name %in% names(scope$counters)) {
    constant(matrix(scope$counters[[expression$name]]))
  } else {
    compiled_variable(expression, scope)
  }
}

constant <- function(fixed, shape = ncol(fixed)) {
  if (isTRUE(all(fixed == rep(fixed[1L, ], each = nrow(fixed))))) fixed <- fixed[1L, , drop = FALSE]
  list(shape = shape[shape != 1L], fixed = fixed, run = function(state) {
    if (nrow(fixed) == 1L) fixed else `dim<-`(rep(fixed, each = state$.points), dim(fixed) * c(state$.points, 1L))
  })
}

is_fixed <- function(parts) all(vapply(parts, function(part) !is.null(part$fixed), NA))

parents_of <- function(parts) {
  parents <- Filter(length, lapply(parts, `[[`, "parents"))
  if (length(parents)) do.call(side_by_side, unname(parents))
}

# What JAGS itself requires to be constant, as a matrix with a row for each turn.
structural <- function(expression, scope) {
  tall(compiled(expression, changed(scope, list(known = scope$values)))$fixed, scope$turns)
}

# Turns whose arrays have different lengths must be compiled apart: see evenly().
same_for_all <- function(lengths) {
  if (any(lengths != lengths[1L])) stop(errorCondition("uneven", lengths = lengths, class = "warpbridge_uneven"))
  lengths[1L]
}

some_turns <- function(scope, turns) {
  changed(scope, list(counters = lapply(scope$counters, `[`, turns), turns = length(turns)))
}

# A list of work(scope), over parts of the scope's turns in which no length varies.
evenly <- function(scope, work) {
  tryCatch(list(work(scope)), warpbridge_uneven = function(uneven) {
    parts <- lapply(split(seq_len(scope$turns), uneven$lengths), function(at) evenly(some_turns(scope, at), work))
    do.call(c, unname(parts))
  })
}

compiled_call <- function(name, arguments, scope) {
  if (name == ":") {
    from <- structural(arguments[[1L]], scope)[, 1L]
    count <- same_for_all(pmax(0, structural(arguments[[2L]], scope) - from + 1))
    return(constant(outer(from, seq_len(count) - 1, "+")))
  }
  parts <- lapply(arguments, compiled, scope)
  shapes <- lapply(parts, `[[`, "shape")
  if (name %in% c("length", "dim")) {
    return(constant(matrix(if (name == "dim" && length(shapes[[1L]])) shapes[[1L]] else prod(shapes[[1L]]), 1L)))
  }
  form <- if (name == "rep") {
    columns <- rep(seq_len(prod(shapes[[1L]])), apply(structural(arguments[[2L]], scope), 2L, same_for_all))
    list(shape = length(columns), f = function(x, times) x[, columns, drop = FALSE])
  } else {
    bugs_function(name, shapes, scope$distributions)
  }
  if (is.null(form)) {
    return(list(parents = parents_of(parts), run = function(state) unknown_to_us("function", name, scope$line)))
  }
  shape <- form$shape[form$shape != 1L]
  value_of <- function(values) {
    value <- do.call(form$f, values)
    `dim<-`(as.double(value), c(length(value) / prod(shape), prod(shape)))
  }
  if (is_fixed(parts)) {
    return(constant(suppressWarnings(value_of(lapply(parts, `[[`, "fixed"))), shape))
  }
  run <- if (name == "inprod") linear_predictor(parts)
  if (is.null(run)) run <- function(state) value_of(lapply(parts, function(part) part$run(state)))
  list(shape = shape, parents = parents_of(parts), run = run)
}

unknown_to_us <- function(kind, name, line) {
  refuse(
    sprintf("line %d of the model has the %s %s, which WarpBridge does not know", line, kind, name),
    "Give the log density as a function."
  )
}

# inprod(X[i, ], b) over all turns is one product of matrices. NULL for any other inner product.
linear_predictor <- function(parts) {
  design <- Find(function(part) !is.null(part$fixed), parts)$fixed
  effects <- Find(function(part) NROW(part$elements) == 1L && is.null(part$fixed), parts)
  if (!is.null(design) && !is.null(effects)) function(state) matrix(tcrossprod(effects$run(state), design))
}

# The places in an array of all combinations of the indices, for each row.
positions <- function(indices, extents) {
  rows <- max(vapply(indices, nrow, 0L))
  at <- matrix(1, rows)
  for (j in seq_along(indices)) {
    index <- tall(indices[[j]], rows)
    index[index < 1 | index > extents[j]] <- NA
    at <- at[, rep(seq_len(ncol(at)), ncol(index)), drop = FALSE] +
      prod(extents[seq_len(j - 1L)]) * (index[, rep(seq_len(ncol(index)), each = ncol(at)), drop = FALSE] - 1)
  }
  at
}

# One whose indices are constant also has `elements`, its places among all.
compiled_variable <- function(variable, scope) {
  name <- variable$name
  known <- scope$known[[name]]
  extents <- dim(known)
  everything <- lapply(extents, function(extent) constant(matrix(seq_len(extent), 1L)))
  indices <- everything
  for (j in which(lengths(variable$index) > 0L)) indices[[j]] <- compiled(variable$index[[j]], scope)
  shape <- vapply(indices, function(index) prod(index$shape), 0)
  shape <- shape[shape != 1]
  # An index that is random may pick any element.
  possible <- Map(function(index, all) if (is.null(index$fixed)) all$fixed else index$fixed, indices, everything)
  at <- positions(possible, extents)
  values <- matrix(known[as.vector(at)], nrow(at))
  parents <- replace(at + scope$offsets[[name]], !is.na(values), NA)
  if (!is_fixed(indices)) {
    return(list(shape = shape, parents = parents_of(c(indices, list(list(parents = parents)))), run = function(state) {
      at <- positions(lapply(indices, function(index) index$run(state)), extents)
      x <- state[[name]]
      matrix(if (is.null(x)) known[as.vector(at)] else x[seq_len(nrow(x)) + nrow(x) * (as.vector(at) - 1)], nrow(at))
    }))
  }
  found <- if (!anyNA(values)) {
    constant(values, shape)
  } else {
    list(shape = shape, parents = parents, run = function(state) {
      `dim<-`(state[[name]][, as.vector(at)], dim(at) * c(state$.points, 1L))
    })
  }
  c(found, list(elements = at + scope$offsets[[name]]))
}
