# The constants and the prior of a program that rstan has compiled.
#
# rstan's log density leaves out the constants of ~ statements and of _lupdf functions. Stan's C++ says so with the
# template argument propto__, so a copy compiled with `false` in its place has them. They are the difference of the two.
# The job gives that copy a datum which leaves out the likelihood, so that it is the prior as well.

needs_data <- "rstan keeps no copy of the data. Give them too, as estimate(fit, data = ...)"

# As for program_problem().
switched_parts <- function(live, points, data, seed) {
  code <- live@stanmodel@model_code
  switched <- if (is.null(data)) simpleError(needs_data) else switched_program(code)
  unread <- if (inherits(switched, "error")) conditionMessage(switched)
  if (!is.null(unread) && !grepl("~|_lup[dm]f\\b", bare_code(code))) {
    return(list(constant = 0, unread = unread))
  }
  tryCatch(
    {
      if (is.null(data) && utils::packageVersion("rstan") < "2.26") stop(needs_data)
      whole <- negated_program(if (is.null(unread)) switched else code)
      with_switch <- function(value) stan_instance(instantiate(whole, c(data, warpbridge_prior_only = value), seed))
      log_prob <- if (is.null(unread)) with_switch(1L)$log_prob
      list(
        constant = dropped_constant(live, points, whole, if (!is.null(data)) with_switch(0L)), unread = unread,
        prior = if (is.null(unread)) function(row) -log_prob(row, TRUE, FALSE)
      )
    },
    error = function(error) {
      cause <- substr(conditionMessage(error), 1L, 200L)
      list(
        constant = 0,
        unread = sprintf(
          "the constants that its ~ statements drop could not be recovered, so log c lacks them (%s)", cause
        )
      )
    }
  )
}

# The program with the job's switch, or the error that says why it has none.
switched_program <- function(code) {
  key <- paste("switched", digest_of(code))
  if (is.null(compiled_programs[[key]])) {
    compiled_programs[[key]] <- tryCatch(warpbridge_input_error = identity, in_temporary_folder(function(folder) {
      if (grepl("#include", code, fixed = TRUE)) refuse("the program includes other files", "Give it as a .stan file")
      paste(
        run_job(c("prior", write_utf8(bare_code(code), file.path(folder, "program.stan"))), folder, quiet = FALSE),
        collapse = "\n"
      )
    }))
  }
  compiled_programs[[key]]
}

# rstan takes its data from a list or from the workspace. One of those that gives the fit's density is as good as the
# original.
data_in_session <- function(live, seed) {
  wanted <- declared_names(live@stanmodel@model_code, "data")
  point <- sin(seq_along(coordinate_owners(live)))
  at_point <- function(fit) tryCatch(stan_instance(fit)$log_prob(point, TRUE, FALSE), error = function(error) NA)
  is_own <- function(candidate) {
    is.list(candidate) && all(wanted %in% names(candidate)) &&
      isTRUE(at_point(instantiate(live@stanmodel, as.list(candidate)[wanted], seed)) == at_point(live))
  }
  workspace <- as.list(globalenv())
  found <- if (length(wanted)) Find(is_own, c(workspace, list(workspace))) else list(warpbridge_given = 1L)
  if (length(wanted) && !is.null(found)) as.list(found)[wanted] else found
}

# `negated` is an instance of `whole`, or NULL if there are no data to make one from.
dropped_constant <- function(live, points, whole, negated) {
  log_probs <- function(instance) as.vector(by_row(points, function(point) instance$log_prob(point, TRUE, FALSE)))
  values <- if (is.null(negated) && !on_windows()) {
    # From rstan 2.26 the two programs' objects are laid out alike, so the new code can run on the old object. That is
    # done in a process of its own, where a crash does no harm.
    parallel::mccollect(parallel::mcparallel(silent = TRUE, mc.set.seed = FALSE, {
      log_probs(methods::new(whole@mk_cppmodule(whole), .object_pointer = stan_instance(live)$.pointer))
    }))[[1L]]
  } else if (!is.null(negated)) {
    log_probs(negated)
  }
  if (!is.double(values)) stop(needs_data)
  constants <- -values - log_probs(stan_instance(live))
  if (!isTRUE(diff(range(constants)) <= 1e-8 * (1 + max(abs(values))))) stop("they differ from draw to draw")
  mean(constants)
}

compiled_programs <- new.env()

# The copy returns minus the log density. Were the old code to run in its place, the difference would not be
# constant, where it would otherwise be a plausible 0.
negated_program <- function(code) {
  key <- digest_of(code)
  if (is.null(compiled_programs[[key]])) {
    message("Compiling the Stan program once more, for its prior and for any constants that it drops.")
    # The comment keeps this copy apart from the user's in rstan's cache.
    translated <- rstan::stanc(model_code = paste0(code, "\n// with constants, negated\n"), model_name = "negated")
    whole <- gsub("<propto__>", "<false>", translated$cppcode, fixed = TRUE)
    translated$cppcode <- gsub("return lp_accum__.sum();", "return -lp_accum__.sum();", whole, fixed = TRUE)
    compiled_programs[[key]] <- rstan::stan_model(stanc_ret = translated, auto_write = FALSE)
  }
  compiled_programs[[key]]
}
