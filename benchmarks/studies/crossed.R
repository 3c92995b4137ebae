# Crossed subjects and items in brms, 2 x 2 with all slopes and correlations, as rows of CSV.
# Usage: Rscript crossed.R FOLDER SETS SETTING... A setting is default, a target error or reference. FOLDER keeps the fits.
source("brms_cases.R")
estimate <- warpbridge::estimate
arguments <- commandArgs(TRUE)

# A Latin square of 32 subjects and 16 items, with made-up log reading times.
set.seed(1)
trials <- expand.grid(subject = 1:32, item = 1:16)
condition <- (trials$subject + trials$item) %% 4L
trials <- transform(trials, a = condition %% 2L - 0.5, b = condition %/% 2L - 0.5)
design <- model.matrix(~ a * b, trials)
effects <- function(group, spreads) rowSums(design * t(spreads * matrix(rnorm(4L * max(group)), 4L))[group, ])
trials$y <- drop(design %*% c(6, 0.1, 0.05, 0)) + effects(trials$subject, c(0.3, 0.1, 0.1, 0.05)) +
  effects(trials$item, c(0.1, 0.05, 0.05, 0.05)) + rnorm(nrow(trials), 0, 0.3)
cases$crossed <- list(
  formula = y ~ a * b + (a * b | subject) + (a * b | item), data = trials,
  prior = set_prior(
    c("normal(6, 1)", "normal(0, 0.2)", "normal(0, 0.3)", "normal(0, 0.5)", "lkj(2)"),
    class = c("Intercept", "b", "sd", "sigma", "cor")
  )
)

# The second route integrates the effects out, and bridges the 21 scales and partial correlations. Under
# LKJ(2) those in column j of a 4 x 4 matrix are independent, and Beta(3.5 - j / 2, 3.5 - j / 2) on (-1, 1).
reference <- function(fit) {
  wide <- function(group) design[, rep(1:4, max(group))] * outer(group, rep(seq_len(max(group)), each = 4L), "==")
  terms <- cbind(design, wide(trials$subject), wide(trials$item))
  products <- crossprod(cbind(terms, trials$y - 6))
  rows <- split(seq_len(ncol(terms)), rep(1:3, 4L * c(1L, 32L, 16L)))
  below <- which(lower.tri(diag(4L)))
  shapes <- 3.5 - col(diag(4L))[below] / 2
  remaining <- function(squares) t(apply(cbind(0, squares[, -4L]), 1L, cumsum))
  root <- function(spreads, partial) {
    z <- replace(diag(4L), below, partial)
    spreads * z * sqrt(t(apply(cbind(1, 1 - z[, -4L]^2), 1L, cumprod)))
  }
  # A scale's coordinate is the normal score of its prior's quantile, which takes the skew out of one near zero.
  scales <- c(rep(0.3, 8L), 0.5)
  density <- function(x, data) {
    spreads <- scales * qnorm(pnorm(-x[1:9]) / 2, lower.tail = FALSE)
    partial <- tanh(x[10:21])
    roots <- list(diag(c(1, 0.2, 0.2, 0.2)), root(spreads[1:4], partial[1:6]), root(spreads[5:8], partial[7:12]))
    scaled <- function(square) {
      for (k in 1:3) square[rows[[k]], ] <- crossprod(roots[[k]], matrix(square[rows[[k]], ], 4L))
      t(square)
    }
    inner <- scaled(scaled(products)) / spreads[9L]^2
    pivots <- diag(chol(inner + diag(rep(1:0, c(ncol(terms), 1L)))))
    sum(dnorm(x[1:9], log = TRUE), dbeta((1 + partial) / 2, shapes, shapes, log = TRUE), log((1 - partial^2) / 2)) -
      nrow(trials) * log(2 * pi * spreads[9L]^2) / 2 - sum(log(head(pivots, -1L))) - tail(pivots, 1L)^2 / 2
  }
  drawn <- as.matrix(fit$fit)
  named <- function(start) drawn[, startsWith(colnames(drawn), start)]
  partials <- function(start) t(apply(named(start), 1L, function(l) (l / sqrt(1 - remaining(matrix(l^2, 4L))))[below]))
  spreads <- cbind(named("sd_subject"), named("sd_item"), named("sigma"))
  x <- cbind(-qnorm(2 * pnorm(-sweep(spreads, 2L, scales, "/"))), atanh(cbind(partials("L_2"), partials("L_1"))))
  colnames(x) <- sprintf("x[%d]", 1:21)
  estimate(x, density, max_evaluations = 30000)
}

fit <- NULL
writeLines("set,setting,log_marginal_likelihood,error,evaluations,seconds,sampling_seconds,verdict")
for (set in seq_len(as.integer(arguments[2L]))) {
  file <- file.path(arguments[1L], sprintf("crossed-%d.rds", set))
  if (!file.exists(file)) saveRDS(if (set == 1L) fitted_case("crossed") else sampled(fit, seed = set), file)
  fit <- readRDS(file)
  for (setting in arguments[-(1:2)]) {
    error <- if (!setting %in% c("default", "reference")) as.numeric(setting)
    run <- timed(if (setting == "reference") reference(fit) else estimate(fit, seed = set, target_error = error))
    writeLines(with(run$value, sprintf(
      "%d,%s,%.4f,%.2g,%.0f,%.0f,%.0f,%s", set, setting, logml, standard_error, evaluations, run$seconds,
      sampling_seconds(fit), verdict
    )))
  }
}
