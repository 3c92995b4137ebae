# JAGS's distributions, as its user manual defines them. Every argument is a matrix with a row for each case, as in
# bugs_expression.R. A distribution has
#   density(x, ...)   the log density of each row
#   support(...)      its least and greatest values, for a scalar one
#   p, q              its distribution and quantile functions, with R's lower.tail and log.p, where it has them
#   type              "discrete", or the Stan type of a vector or matrix; NULL for any reals

# One of R's, whose own arguments are translate(...).
from_stats <- function(name, translate = list, support = c(-Inf, Inf), type = NULL) {
  member <- function(prefix, ...) {
    f <- getExportedValue("stats", paste0(prefix, name))
    usual <- list(...)
    function(x, ..., options = usual) {
      do.call(f, c(list(as.vector(x)), do.call(translate, lapply(list(...), as.vector)), options))
    }
  }
  list(
    density = member("d", log = TRUE), p = member("p"), q = member("q"), type = type,
    support = if (is.function(support)) support else function(...) as.list(support)
  )
}

# The distribution of x, where forward(x, ...) rises with x and follows `base` with the arguments translate(...).
transformed <- function(base, translate, forward, backward, log_slope, support = function(...) list(-Inf, Inf)) {
  on_base <- function(f, x, given, ...) do.call(f, c(list(x), do.call(translate, given), list(...)))
  mapped <- function(f, x, given) do.call(f, c(list(as.vector(x)), given))
  plain <- function(...) lapply(list(...), as.vector)
  list(
    density = function(x, ...) {
      on_base(base$density, mapped(forward, x, plain(...)), plain(...)) + mapped(log_slope, x, plain(...))
    },
    p = function(x, ..., options = NULL) on_base(base$p, mapped(forward, x, plain(...)), plain(...), options = options),
    q = function(x, ...) mapped(backward, on_base(base$q, x, plain(...)), plain(...)),
    support = support
  )
}

# Of (x - mu) sqrt(tau).
located <- function(base, translate) {
  transformed(
    base, translate, function(x, mu, tau, ...) (x - mu) * sqrt(tau), function(z, mu, tau, ...) mu + z / sqrt(tau),
    function(x, mu, tau, ...) log(tau) / 2
  )
}

positive <- c(0, Inf)

laplace <- list(
  density = function(x) -abs(x) - log(2),
  p = function(x, options) {
    if (isFALSE(options$lower.tail)) x <- -x
    logs <- ifelse(x < 0, x - log(2), log1p(-exp(-abs(x)) / 2))
    if (isTRUE(options$log.p)) logs else exp(logs)
  },
  q = function(p) ifelse(p < 0.5, log(2 * p), -log(2 - 2 * p))
)

log_det <- function(x) by_case(function(m) 2 * sum(log(diag(chol(square(m))))), 1L, x)

# (x - mu)' precision (x - mu)
quadratic_form <- function(x, mu, precision) {
  rows <- max(nrow(x), nrow(mu), nrow(precision))
  gap <- tall(x, rows) - tall(mu, rows)
  k <- ncol(x)
  total <- 0
  for (j in seq_len(k)) {
    total <- total + gap[, j] * rowSums(gap * tall(precision[, (j - 1L) * k + seq_len(k), drop = FALSE], rows))
  }
  total
}

multivariate_normal <- function(x, mu, precision) {
  (as.vector(log_det(precision)) - ncol(x) * log(2 * pi) - quadratic_form(x, mu, precision)) / 2
}

# The logarithms of weights that are scaled to sum to 1.
log_shares <- function(weights) log(weights) - log(rowSums(weights)) + 0 * log(row_extreme(pmin, weights) >= 0)

# a b, and 0 where a is.
times <- function(a, b) elementwise(function(a, b) replace(a * b, a == 0, 0))(a, b)

bugs_distributions <- function() {
  student <- from_stats("t")
  gamma <- from_stats("gamma", support = positive)
  exponential <- from_stats("exp", support = positive)
  table <- list(
    dnorm = from_stats("norm", function(mu, tau) list(mu, 1 / sqrt(tau))),
    dlnorm = from_stats("lnorm", function(mu, tau) list(mu, 1 / sqrt(tau)), positive),
    dlogis = from_stats("logis", function(mu, tau) list(mu, 1 / tau)),
    dweib = from_stats("weibull", function(shape, rate) list(shape, rate^(-1 / shape)), positive),
    dunif = from_stats("unif", support = list), dbeta = from_stats("beta", support = 0:1), dgamma = gamma,
    dexp = exponential, df = from_stats("f", support = positive), dchisqr = from_stats("chisq", support = positive),
    dnchisqr = from_stats("chisq", support = positive),
    dt = located(student, function(mu, tau, k) list(k)),
    dnt = transformed(
      student, function(mu, tau, k) list(k, mu * sqrt(tau)), function(x, mu, tau, k) x * sqrt(tau),
      function(z, mu, tau, k) z / sqrt(tau), function(x, mu, tau, k) log(tau) / 2
    ),
    ddexp = transformed(
      laplace, function(...) list(), function(x, mu, tau) (x - mu) * tau, function(z, mu, tau) mu + z / tau,
      function(x, mu, tau) log(tau)
    ),
    dpar = transformed(
      exponential, function(alpha, c) list(alpha), function(x, alpha, c) log(pmax(x, 0) / c),
      function(z, alpha, c) c * exp(z), function(x, alpha, c) -log(abs(x)), function(alpha, c) list(c, Inf)
    ),
    dgen.gamma = transformed(
      gamma, function(r, ...) list(r, 1), function(x, r, rate, b) (rate * x)^b,
      function(z, r, rate, b) z^(1 / b) / rate, function(x, r, rate, b) log(b / x) + b * log(rate * x),
      function(...) as.list(positive)
    ),
    # The precision whose standard deviation is half t.
    dscaled.gamma = list(
      density = elementwise(function(x, s, k) stats::dt(1 / (s * sqrt(x)), k, log = TRUE) - log(s) - 1.5 * log(x)),
      support = function(...) as.list(positive)
    ),
    dnormmix = list(support = function(...) list(-Inf, Inf), density = function(x, mu, tau, weights) {
      parts <- elementwise(function(x, mu, tau, share) stats::dnorm(x, mu, 1 / sqrt(tau), TRUE) + share)
      terms <- parts(x, mu, tau, log_shares(weights))
      top <- row_extreme(pmax, terms)
      top + log(rowSums(exp(terms - top)))
    })
  )
  table <- c(table, discrete_distributions(), array_distributions())
  aliases <- c(
    dbinom = "dbin", dchisq = "dchisqr", ddirich = "ddirch", dnbinom = "dnegbin", dweibull = "dweib",
    dnchisq = "dnchisqr"
  )
  c(table, stats::setNames(table[aliases], names(aliases)))
}

discrete_distributions <- function() {
  discrete <- function(density, support) list(density = density, support = support, type = "discrete")
  list(
    dbern = from_stats("binom", function(p) list(1, p), 0:1, "discrete"),
    dbin = from_stats("binom", function(p, n) list(n, p), function(p, n) list(0, n), "discrete"),
    dpois = from_stats("pois", list, positive, "discrete"),
    dnegbin = from_stats("nbinom", function(p, r) list(r, p), positive, "discrete"),
    dcat = discrete(function(x, weights) at_column(log_shares(weights), x), function(weights) list(1, ncol(weights))),
    dbetabin = discrete(
      elementwise(function(x, a, b, n) lchoose(n, x) + lbeta(a + x, b + n - x) - lbeta(a, b)),
      function(a, b, n) list(0, n)
    ),
    dinterval = discrete(
      function(x, t, cuts) log(as.vector(x) == rowSums(elementwise(`>`)(t, cuts))),
      function(t, cuts) list(0, ncol(cuts))
    ),
    dordered.logit = discrete(ordered_density(stats::plogis), function(mu, cuts) list(1, ncol(cuts) + 1)),
    dordered.probit = discrete(ordered_density(stats::pnorm), function(mu, cuts) list(1, ncol(cuts) + 1))
  )
}

ordered_density <- function(cdf) {
  function(x, mu, cuts) {
    below <- function(k) cdf(at_column(cbind(-Inf, cuts, Inf), k) - as.vector(mu))
    log(below(x + 1) - below(x))
  }
}

array_distributions <- function() {
  list(
    dmnorm = list(density = multivariate_normal),
    dmnorm.vcov = list(density = function(x, mu, covariance) multivariate_normal(x, mu, inverses(covariance))),
    dmt = list(density = function(x, mu, precision, k) {
      k <- as.vector(k)
      d <- ncol(x)
      lgamma((k + d) / 2) - lgamma(k / 2) - d / 2 * log(k * pi) + as.vector(log_det(precision)) / 2 -
        (k + d) / 2 * log1p(quadratic_form(x, mu, precision) / k)
    }),
    # An element whose alpha is 0 is always 0.
    ddirch = list(type = "simplex", density = function(x, alpha) {
      terms <- elementwise(function(x, a) replace((a - 1) * log(x) - lgamma(a), a == 0, 0))(x, alpha)
      lgamma(rowSums(alpha)) + rowSums(terms)
    }),
    dwish = list(type = "cov_matrix", density = function(x, r, k) {
      k <- as.vector(k)
      d <- sqrt(ncol(x))
      log_gamma <- d * (d - 1) / 4 * log(pi) + rowSums(lgamma(outer(k, seq_len(d) - 1, "-") / 2))
      (k * as.vector(log_det(r)) + (k - d - 1) * as.vector(log_det(x)) - rowSums(times(x, r)) - k * d * log(2)) / 2 -
        log_gamma
    }),
    dmulti = list(type = "discrete", density = function(x, weights, n) {
      lfactorial(as.vector(n)) - rowSums(lfactorial(x)) + rowSums(times(x, log_shares(weights))) +
        log(rowSums(x) == as.vector(n))
    })
  )
}

# log P(lower < x <= upper), from whichever tail keeps its digits.
log_probability <- function(distribution, arguments, lower, upper) {
  tail <- function(x, left) {
    do.call(distribution$p, c(list(as.vector(x)), arguments, list(options = list(lower.tail = left, log.p = TRUE))))
  }
  gap <- function(larger, smaller) larger + log(-expm1(pmin(smaller - larger, 0)))
  pmax(gap(tail(upper, TRUE), tail(lower, TRUE)), gap(tail(lower, FALSE), tail(upper, FALSE)), na.rm = TRUE)
}
