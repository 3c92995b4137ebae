# JAGS's functions. Each takes and gives matrices with a row for each case, as in bugs_expression.R.

# The rows are recycled.
tall <- function(x, rows) if (nrow(x) == rows) x else x[rep_len(seq_len(nrow(x)), rows), , drop = FALSE]

elementwise <- function(f) {
  function(...) {
    given <- list(...)
    rows <- max(vapply(given, nrow, 0L))
    width <- max(vapply(given, ncol, 0L))
    value <- do.call(f, lapply(given, function(x) as.vector(if (ncol(x) > 1L) tall(x, rows) else x)))
    `dim<-`(value, c(rows, width))
  }
}

# f on each row of the arguments, which gives `width` numbers. They are NaN where it fails.
by_case <- function(f, width, ...) {
  rows <- max(vapply(list(...), nrow, 0L))
  given <- lapply(list(...), function(x) t(tall(x, rows)))
  request <- list(kind = "f", rows = matrix(seq_len(rows), 1L), width = width)
  one <- if (length(given) == 1L) function(i) f(given[[1L]][, i]) else function(i) do.call(f, lapply(given, `[`, , i))
  t(matrix(evaluate_points(list(f = one), request)$values, width))
}

square <- function(x) matrix(x, sqrt(length(x)))

inverses <- function(x) by_case(function(m) chol2inv(chol(square(m))), ncol(x), x)

side_by_side <- function(...) do.call(cbind, lapply(list(...), tall, max(vapply(list(...), nrow, 0L))))

row_extreme <- function(extreme, x) do.call(extreme, lapply(seq_len(ncol(x)), function(j) x[, j]))

# Each row's element in that row's column.
at_column <- function(x, columns) {
  columns[columns < 1 | columns > ncol(x)] <- NA
  x[seq_len(nrow(x)) + nrow(x) * (as.vector(columns) - 1)]
}

elementwise_functions <- list(
  "+" = `+`, "-" = `-`, "*" = `*`, "/" = `/`, "^" = `^`, "**" = `^`, pow = `^`, ">" = `>`,
  ">=" = `>=`, "<" = `<`, "<=" = `<=`, "==" = `==`, equals = `==`, "!=" = `!=`, "&&" = `&`, "||" = `|`,
  abs = abs, exp = exp, log = log, sqrt = sqrt, trunc = trunc, logfact = lfactorial, loggam = lgamma,
  sin = sin, cos = cos, tan = tan, sinh = sinh, cosh = cosh, tanh = tanh,
  asin = asin, acos = acos, atan = atan, asinh = asinh, acosh = acosh, atanh = atanh,
  arcsin = asin, arccos = acos, arctan = atan, arcsinh = asinh, arccosh = acosh, arctanh = atanh,
  logit = function(p) log(p / (1 - p)), ilogit = function(x) 1 / (1 + exp(-x)),
  probit = function(p) stats::qnorm(p), phi = function(x) stats::pnorm(x),
  cloglog = function(p) log(-log1p(-p)), icloglog = function(x) -expm1(-exp(x)),
  step = function(x) x >= 0, round = function(x) sign(x) * floor(abs(x) + 0.5),
  ifelse = function(test, yes, no) ifelse(rep_len(test, max(lengths(list(test, yes, no)))), yes, no)
)

# Those that give one number.
reducing_functions <- list(
  sum = function(...) Reduce(`+`, lapply(list(...), rowSums)),
  prod = function(...) Reduce(`*`, as.data.frame(side_by_side(...))),
  max = function(...) row_extreme(pmax, side_by_side(...)), min = function(...) row_extreme(pmin, side_by_side(...)),
  mean = rowMeans, sd = function(x) sqrt(rowSums((x - rowMeans(x))^2) / (ncol(x) - 1L)),
  inprod = function(a, b) rowSums(elementwise(`*`)(a, b)), logdet = function(x) log_det(x),
  interp.lin = function(at, x, y) by_case(function(at, x, y) stats::approx(x, y, at, rule = 2L)$y, 1L, at, x, y),
  dinterval = function(t, cuts) rowSums(elementwise(`>`)(t, cuts))
)

# The `shape` of a call's value and the function `f` that gives it, for arguments of these shapes. NULL if unknown.
bugs_function <- function(name, shapes, distributions) {
  first <- shapes[[1L]]
  as_vector <- function(f) function(x) by_case(f, ncol(x), x)
  member <- distributions[[sub("^([dpq]|logdensity\\.)", "d", name)]]
  if (name %in% names(elementwise_functions)) {
    list(shape = shapes[[which.max(vapply(shapes, prod, 0))]], f = elementwise(elementwise_functions[[name]]))
  } else if (name %in% names(reducing_functions)) {
    list(f = reducing_functions[[name]])
  } else if (!is.null(member)) {
    kinds <- list(d = function(...) exp(member$density(...)), l = member$density, p = member$p, q = member$q)
    f <- kinds[[substr(name, 1L, 1L)]]
    if (!is.null(f)) list(f = f)
  } else {
    switch(name,
      c = list(shape = sum(vapply(shapes, prod, 0)), f = side_by_side),
      inverse = list(shape = first, f = inverses),
      sort = list(shape = first, f = function(x) matrix(x[order(row(x), x)], nrow(x), byrow = TRUE)),
      order = list(shape = first, f = as_vector(order)),
      rank = list(shape = first, f = as_vector(function(x) rank(x, ties.method = "first"))),
      t = list(shape = rev(first), f = function(x) x[, t(matrix(seq_len(ncol(x)), c(first, 1L)[1L])), drop = FALSE]),
      "%*%" = matrix_product(first, shapes[[2L]])
    )
  }
}

# A vector is a row on the left, and a column on the right.
matrix_product <- function(left, right) {
  inner <- if (length(left) == 2L) left[2L] else prod(left)
  rows <- prod(left) / inner
  columns <- prod(right) / inner
  list(shape = c(rows, columns), f = function(a, b) {
    if (nrow(a) == 1L && columns == 1) {
      return(tcrossprod(b, matrix(a, rows)))
    }
    total <- 0
    for (k in seq_len(inner)) {
      total <- total + elementwise(`*`)(
        a[, rep((k - 1) * rows + seq_len(rows), columns), drop = FALSE],
        b[, rep((seq_len(columns) - 1) * inner + k, each = rows), drop = FALSE]
      )
    }
    total
  })
}
