# The unconstrained draws of an rstanarm fit, solved for from the draws that it saved.

# For each sampled variable, the saved one that is a monotone function of it, element by element, given those before it.
saved_images <- c(
  aux_unscaled = "aux", tau = "theta_L", smooth_sd_raw = "smooth_sd", z_beta = "beta", z_beta_smooth = "beta_smooth",
  gamma = "alpha"
)

# NULL where the saved draws do not determine the sampled ones, as with shrinkage priors, or if a check fails.
inverted_problem <- function(fit, live, table) {
  owners <- coordinate_owners(live)
  if (!all(owners %in% c(names(saved_images), "z_b", "z_T", "rho", "zeta"))) {
    return(NULL)
  }
  arrays <- sub("\\[.*", "", colnames(table))
  saved <- lapply(stats::setNames(nm = c(saved_images, "b")), function(name) table[, arrays == name, drop = FALSE])
  tryCatch(error = function(error) NULL, {
    rotation <- if (!is.null(fit$call$QR)) repeated_call(fit)$R_inv
    if (!is.null(rotation)) saved$beta <- t(solve(rotation, t(saved$beta)))
    groups <- group_draws(live, fit$glmod$reTrms, saved$theta_L, saved$b)
    saved$theta_L <- groups$factors
    solve_rows <- function(rows) {
      solved_draws(live, groups$free[rows, , drop = FALSE], lapply(saved, `[`, rows, , drop = FALSE), groups$leading)
    }
    # A few first, to fail early.
    solve_rows(spread_rows(table))
    free <- solve_rows(seq_len(nrow(table)))
    if (has_recorded_density(live, free, table[, "lp__"], groups$spare)) {
      # lp__ was recorded with other values of the spare coordinates.
      stan_problem(live, free, table[, colnames(table) != "lp__" | !any(groups$spare != 0), drop = FALSE])
    }
  })
}

# Completes each row of `free`, so that Stan's own transforms give the `saved` draws. It is an error if they do not.
# `leading` has the place in theta_L of each group-level term's first standard deviation.
solved_draws <- function(live, free, saved, leading) {
  owners <- coordinate_owners(live)
  constrain <- stan_instance(live)$constrain_pars
  sizes <- vapply(stan_instance(live)$param_dims(), prod, 0)
  positions <- split(seq_len(sum(sizes)), rep(names(sizes), sizes))
  images <- saved_images[names(saved_images) %in% owners]
  for (row in seq_len(nrow(free))) {
    point <- free[row, ]
    for (name in names(images)) {
      image <- images[[name]]
      elements <- if (name == "tau") leading else TRUE
      scale <- if (image %in% c("aux", "theta_L", "smooth_sd")) log else as.vector
      at <- owners == name
      f <- function(x) scale(constrain(replace(point, at, x))[positions[[image]][elements]])
      point[at] <- secant_roots(f, scale(saved[[image]][row, elements]), point[at])
    }
    made <- constrain(point)[c(positions[["theta_L"]], positions[["b"]])]
    wanted <- c(saved$theta_L[row, ], saved$b[row, ])
    stopifnot(length(made) == length(wanted), abs(made - wanted) <= 1e-7 * sum(abs(wanted)))
    free[row, ] <- point
  }
  free
}

# Solves f(x) = target, where each element of f depends on its own element of x.
secant_roots <- function(f, target, x) {
  miss <- f(x) - target
  step <- rep(0.01, length(x))
  for (iteration in 1:50) {
    x <- x + step
    previous <- miss
    miss <- f(x) - target
    step <- ifelse(miss == previous, 0, step * miss / (previous - miss))
    if (all(abs(step) < 1e-10 * (1 + abs(x)))) {
      return(x)
    }
  }
  stop("the secant method did not converge")
}

# rstanarm's decov prior samples more coordinates than a covariance matrix has: the sum of each term's zeta, and the
# lengths and unused elements of z_T. Nothing depends on these spare ones, so their posterior is their prior, and they
# are drawn from that.
#
# `terms` are lme4's, and `covariances` has the lower triangles that are saved in the place of theta_L. The result has
#   free      the draws, of which z_b, z_T, rho and zeta are filled in
#   factors   theta_L, the lower triangles of the Cholesky factors
#   leading   where each term starts in those
#   spare     the log density of each draw's spare coordinates, less its maximum
group_draws <- function(live, terms, covariances, effects) {
  owners <- coordinate_owners(live)
  count <- nrow(effects)
  widths <- lengths(terms$cnms)
  term_of <- function(sizes) rep(seq_along(widths), sizes)
  entries <- term_of(widths * (widths + 1L) / 2L)
  # Each factor has one more level, which stands for new groups.
  members <- term_of(diff(terms$Gp) + widths)
  directions <- term_of(pmax(widths * (widths - 1L) / 2L - 1L, 0L))
  free <- matrix(0, count, length(owners))
  free[, owners == "z_T"] <- with_own_seed(0L, stats::rnorm(count * sum(owners == "z_T")))
  spare <- -rowSums(free[, owners == "z_T", drop = FALSE]^2) / 2
  for (term in seq_along(widths)) {
    width <- widths[[term]]
    zeta <- which(owners == "zeta")[term_of(widths * (widths > 1L)) == term]
    normals <- which(owners == "z_T")[which(directions == term)]
    onion <- c(zeta, which(owners == "rho")[term_of(widths - 1L) == term], normals)
    z_b <- which(owners == "z_b")[members == term]
    lower <- lower.tri(diag(width), diag = TRUE)
    for (row in seq_len(count)) {
      # chol() reads only the upper triangle.
      root <- t(chol(t(replace(diag(width), lower, covariances[row, entries == term]))))
      covariances[row, entries == term] <- root[lower]
      free[row, z_b] <- forwardsolve(root, matrix(effects[row, members == term], width))
      if (width > 1L) free[row, onion] <- onion_coordinates(root, free[row, normals])
    }
    if (width > 1L) {
      # The sum s of zeta is Gamma(shape), so log q has the slope shape - s along log s. Here s is the width.
      shape <- width + sum(stan_instance(live)$grad_log_prob(as.double(owners == "z_T"), TRUE)[zeta])
      sums <- with_own_seed(term, stats::rgamma(count, shape))
      free[, zeta] <- free[, zeta] + log(sums)
      spare <- spare + shape * log(sums / shape) - sums + shape
    }
  }
  list(free = free, factors = covariances, leading = match(seq_along(widths), entries), spare = spare)
}

# Inverts make_theta_L in rstanarm's Stan programs: the unconstrained zeta (summing to 1), rho and z_T that give this
# Cholesky factor, up to its scale. Each part of z_T keeps the length that it has in `normals`.
onion_coordinates <- function(root, normals) {
  variances <- rowSums(root^2)
  rho <- (1 + root[2L, 1L] / sqrt(variances[2L])) / 2
  for (r in seq_len(nrow(root) - 2L) + 1L) {
    row <- root[r + 1L, seq_len(r)]
    # rstanarm scales this part of row r + 1 by the standard deviation of row r.
    rho[r] <- sum(row^2) / variances[r]
    variances[r + 1L] <- root[r + 1L, r + 1L]^2 / (1 - rho[r])
    part <- r * (r - 1L) / 2L - 1L + seq_len(r)
    normals[part] <- row * sqrt(sum(normals[part]^2) / sum(row^2))
  }
  c(log(variances / sum(variances)), stats::qlogis(rho), normals)
}

# Whether these points can have had the log density that the sampler recorded. Only its spare coordinates differed,
# and they had the same distribution. The bound on their mean is five standard errors, if one draw in ten is effective.
has_recorded_density <- function(live, free, recorded, spare) {
  sampled_spare <- recorded - log_densities(live, free) + spare
  rounding <- 1e-5 + 1e-9 * max(abs(recorded))
  bound <- rounding + 5 * stats::sd(spare) * sqrt(11 / length(spare))
  isTRUE(max(sampled_spare) < rounding && abs(mean(sampled_spare - spare)) < bound)
}

# The value of `code` under a fixed stream of random numbers. The session's own stream goes on as if untouched.
with_own_seed <- function(stream, code) {
  withr::with_seed(stream, code, .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion")
}
