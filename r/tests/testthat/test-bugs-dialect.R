# The peer is JAGS itself: its deviance for the distributions, and its own values for the functions.

# Minus half of JAGS's deviance of the observations, and our log likelihood, at the draws.
both_likelihoods <- function(body, data) {
  rjags::load.module("dic", quiet = TRUE)
  withr::defer(rjags::unload.module("dic", quiet = TRUE))
  fit <- jags_fit(paste("model { a ~ dunif(0.5, 1.5) \n", body, "}"), data, c("a", "deviance"), iterations = 5L)
  draws <- as.matrix(fit$draws)
  ours <- jags_problem(fit$draws, fit$model)$model$bind()$value(t(draws[, "a", drop = FALSE]))
  list(jags = -unname(draws[, "deviance"]) / 2, ours = ours)
}

test_that("every distribution has JAGS's density, truncated or not", {
  for (module in c("glm", "mix")) rjags::load.module(module, quiet = TRUE)
  withr::defer(for (module in c("glm", "mix")) rjags::unload.module(module, quiet = TRUE))
  continuous <- c(
    "dnorm(a, 3)", "dlnorm(a, 3)", "dlogis(a, 3)", "dweib(2, a)", "dbeta(a, 3)", "dgamma(a, 3)",
    "dexp(a)", "df(a, 3)", "dchisqr(a)", "dnchisqr(3, a)", "dt(a, 3, 4)", "dnt(a, 3, 4)", "ddexp(a, 3)",
    "dpar(a, 0.1)", "dgen.gamma(2, a, 3)"
  )
  counts <- c("dbin(a / 2, 7)", "dpois(a)", "dnegbin(a / 2, 3)")
  others <- c(
    "dcat(c(a, 1, 2))", "dbetabin(a, 2, 5)", "dordered.logit(a, c(0, 1, 2))", "dordered.probit(a, c(0, 1, 2))",
    "dscaled.gamma(a, 3)", "dnormmix(c(0, a), c(1, 2), c(a, 3))"
  )
  lines <- c(
    "dunif(0, a + 1)", continuous, paste(continuous, "T(0.2, a)"), paste(continuous, "T(0.3, )"), "dbern(a / 2)",
    counts, paste(counts, "T(2, 4)"), others
  )
  y <- c(rep(0.4, 1L + 3L * length(continuous)), 1, rep(2, 2L * length(counts) + length(others)))
  found <- both_likelihoods(paste(sprintf("y[%d] ~ %s", seq_along(lines), lines), collapse = "\n"), list(y = y))
  expect_equal(found$ours, found$jags, tolerance = 1e-9)
  s <- matrix(c(2, 0.5, 0.2, 0.5, 1, 0, 0.2, 0, 3), 3L)
  found <- both_likelihoods(
    "for (i in 1:2) { x[i, ] ~ dmnorm(a * m, i * a * S); z[i, 1:3] ~ dmnorm.vcov(m, a * S) }
     u ~ dmt(m, a * S, 4 * a) p ~ ddirch(a * m); W ~ dwish(a * S, 3 + a); k ~ dmulti(m + a, 6)",
    list(
      S = s, m = 1:3, x = s[1:2, ], z = s[2:3, ], u = c(0, 1, 0), p = c(0.2, 0.3, 0.5), W = solve(s), k = c(1, 0, 5)
    )
  )
  expect_equal(found$ours, found$jags, tolerance = 1e-9)
})

test_that("every function and operator has JAGS's value", {
  unary <- names(Filter(function(f) length(formals(args(f))) == 1L, elementwise_functions))
  unary <- setdiff(unary, c("acosh", "arccosh"))
  expressions <- c(
    sprintf("%s(a / 2)", c(unary, "log", "trunc")), "acosh(a + 1)", "-a^2", "2^-a", "a - 1 - 2", "a / 2 * 3", "a ** 2",
    "pow(a, 3)", "round(2.5 + 0 * a)", "a > 1 && a < 1.2 || a <= 0.7", "equals(a, a)", "ifelse(a > 1, a, 2)",
    "sum(v[2:n - 1])", "a * sum(-1:n * 2)", "a^2^3", "prod(v)", "mean(v[])", "sd(v)", "max(v, 1.7)", "min(a, 1)",
    "inprod(v, S[, 2])", "logdet(a * S)", "sum(inverse(a * S) %*% v)", "v %*% S %*% v", "sum(t(M) %*% v[1:2] * v)",
    "sum(M %*% (a * S) * M)", "inprod(sort(v), v)", "inprod(rank(v), v)", "inprod(order(v), v)", "sum(rep(v[1:2], 2))",
    "length(v) * a", "interp.lin(a, c(0.7, 1, 2), c(3, 1, 5))", "pnorm(a, 1, 4)", "qgamma(a / 2, 2, 3)",
    "dt(a, 0, 2, 3)", "logdensity.weib(a, 2, 3)", "pdexp(a, 1, 2)", "qpar(a / 2, 2, 3)", "v[1 + (a > 1)]",
    "sum(S[c(1, 3), 1 + step(a - 1)])", "w[4]", "r[3]"
  )
  body <- c(
    "v <- c(a, 1, 2 - a); /* a recursion, and ranges of every length */ w[1] <- a",
    "for (i in 2:4) { log(w[i]) <- w[i - 1] / 3 } for (i in 1:3) { r[i] <- sum(v[1:i]) } for (i in 1:0) { w[i] <- 1 }",
    sprintf("y[%d] ~ dnorm(%s, 1)", seq_along(expressions), expressions)
  )
  s <- matrix(c(2, 0.5, 0.2, 0.5, 1, 0, 0.2, 0, 3), 3L)
  data <- list(y = -seq_along(expressions), n = 3, S = s, M = s[1:2, ])
  found <- both_likelihoods(paste(body, collapse = "\r\n"), data)
  expect_equal(found$ours, found$jags, tolerance = 1e-10)
})

test_that("declarations, a random data block, aliases and computed indices are read", {
  code <- "var y[n], unused[2], mu[2];
    data { for (i in 1:n) { y[i] ~ dnorm(0, 1) } }
    model {
      for (i in 1:n) { g[i] <- 1 + step(i - 2.5); y[i] ~ dnorm(mu[g[i]], 1) } # größer
      mu[1] <- start; mu[2] ~ dnorm(0, 1); other.name <- mu[2]
    }"
  fit <- jags_fit(code, list(n = 4, start = 0.5), "mu", iterations = 2L)
  y <- fit$model$data()$y
  density <- jags_problem(fit$draws, fit$model)$model$bind()$value
  expect_equal(density(matrix(2)), sum(dnorm(c(y, 2), c(0.5, 0.5, 2, 2, 0), log = TRUE)))
})
