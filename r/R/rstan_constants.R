# rstan's log density leaves out the constants of ~ statements and of _lupdf functions. Stan's C++ says so with the
# template argument propto__, so a copy compiled with `false` in its place has them. They are the difference of the two.

with_constants <- function(problem, live, data, seed) {
  code <- live@stanmodel@model_code
  if (!grepl("~|_lup[dm]f\\b", bare_code(code))) {
    return(problem)
  }
  points <- problem$draws[spread_rows(problem$draws), seq_len(rstan::get_num_upars(live)), drop = FALSE]
  constant <- tryCatch(dropped_constant(live, points, data, seed), error = conditionMessage)
  if (is.numeric(constant)) {
    problem$model$bind <- stan_binding(stan_instance(live), constant)
  } else {
    cause <- sprintf("rstan drops their constants, and those could not be recovered (%s)", substr(constant, 1L, 200L))
    problem$model$priors <- list(faulty_prior("the ~ statements", cause, NaN))
  }
  problem
}

needs_data <- "give the data too, as estimate(fit, data = ...)"

dropped_constant <- function(live, points, data, seed) {
  if (is.null(data) && utils::packageVersion("rstan") < "2.26") stop(needs_data)
  whole <- negated_program(live@stanmodel@model_code)
  log_probs <- function(instance) as.vector(by_row(points, function(point) instance$log_prob(point, TRUE, FALSE)))
  negated <- if (is.null(data)) {
    # rstan keeps no copy of the data in R. From 2.26 the two programs' objects are laid out alike, so the new code can
    # run on the old object. That is done in a process of its own, where a crash does no harm.
    parallel::mccollect(parallel::mcparallel(silent = TRUE, mc.set.seed = FALSE, {
      log_probs(methods::new(whole@mk_cppmodule(whole), .object_pointer = stan_instance(live)$.pointer))
    }))[[1L]]
  } else {
    log_probs(stan_instance(instantiate(whole, data, seed)))
  }
  if (!is.double(negated)) stop(needs_data)
  constants <- -negated - log_probs(stan_instance(live))
  if (!isTRUE(diff(range(constants)) <= 1e-8 * (1 + max(abs(negated))))) stop("they differ from draw to draw")
  mean(constants)
}

compiled_programs <- new.env()

# The copy returns minus the log density. Were the old code to run in its place, the difference would not be
# constant, where it would otherwise be a plausible 0.
negated_program <- function(code) {
  key <- in_temporary_folder(function(folder) tools::md5sum(write_utf8(code, file.path(folder, "program"))))
  if (is.null(compiled_programs[[key]])) {
    message("Compiling the Stan program once more, to recover the constants that its ~ statements drop.")
    # The comment keeps this copy apart from the user's in rstan's cache.
    translated <- rstan::stanc(model_code = paste0(code, "\n// with constants, negated\n"), model_name = "negated")
    whole <- gsub("<propto__>", "<false>", translated$cppcode, fixed = TRUE)
    translated$cppcode <- gsub("return lp_accum__.sum();", "return -lp_accum__.sum();", whole, fixed = TRUE)
    compiled_programs[[key]] <- rstan::stan_model(stanc_ret = translated, auto_write = FALSE)
  }
  compiled_programs[[key]]
}
