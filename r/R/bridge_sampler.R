# The calls of the bridgesampling package.

# nolint start: object_name_linter.
bridge_sampler <- function(samples = NULL, log_posterior = NULL, ..., data = NULL, lb = NULL, ub = NULL,
                           repetitions = 1, param_types = NULL, method = "normal", cores = 1, use_neff = TRUE,
                           packages = NULL, varlist = NULL, envir = parent.frame(), rcppFile = NULL, maxiter = 1000,
                           silent = FALSE, verbose = FALSE, stanfit_model = NULL, gradient = NULL,
                           job_options = list()) {
  # nolint end
  if (!is.numeric(repetitions) || length(repetitions) != 1L || !isTRUE(repetitions >= 1)) {
    refuse("repetitions is not a positive number", "One is enough: every estimate has its standard error.")
  }
  if (!method[1L] %in% c("normal", "warp3")) {
    refuse('method is neither "normal" nor "warp3"', "Choose among the job's methods with job_options.")
  }
  if (is.character(log_posterior)) log_posterior <- named_function(log_posterior, envir, rcppFile)
  if (is.function(log_posterior)) {
    problem <- bridgesampling_problem(samples, list(
      log_posterior = log_posterior, data = data, lb = unlist(lb), ub = unlist(ub), param_types = param_types,
      gradient = gradient, extra = list(...)
    ))
  } else {
    # A fit's density takes no further arguments, so those are the job's options.
    job_options <- checked_options(c(list(...), job_options))
    job_options$recompile <- NULL
    problem <- fit_problem(samples, if (is.null(stanfit_model)) log_posterior else stanfit_model, data)
  }
  seeds <- c(job_options[["seed"]], 1)[1L] + seq_len(repetitions) - 1
  runs <- lapply(seeds, function(seed) {
    job_options[["seed"]] <- seed
    solve_problem(problem, job_options, cores, NULL, !silent)
  })
  verdicts <- match(vapply(runs, `[[`, "", "verdict"), c("ok", "warning", "unreliable"))
  worst <- signal_verdict(runs[[which.max(verdicts)]])
  if (length(runs) == 1L) {
    return(worst)
  }
  structure(class = c("warpbridge_repetitions", "bridge_list"), list(
    logml = vapply(runs, `[[`, 0, "logml"), standard_error = vapply(runs, `[[`, 0, "standard_error"),
    verdict = worst$verdict, method = worst$method, repetitions = length(runs), runs = runs
  ))
}

named_function <- function(name, envir, cpp_file) {
  if (!is.null(cpp_file) && !exists(name, envir, mode = "function")) {
    envir <- new.env(parent = envir)
    Rcpp::sourceCpp(cpp_file, env = envir)
  }
  found <- get0(name, envir, mode = "function", ifnotfound = get0(name, globalenv(), mode = "function"))
  if (is.null(found)) refuse(sprintf("there is no function called %s", name), "Give the function itself.")
  found
}

bridgesampling_problem <- function(samples, call) {
  table <- draws_table(samples)
  bounded <- intersect(names(call$lb), names(call$ub))
  # bridgesampling drops the deviance of an R2jags fit, whether or not it has bounds.
  columns <- parameter_columns(table, is.data.frame(samples), setdiff(bounded, "deviance"[inherits(samples, "rjags")]))
  if (!all(columns %in% bounded)) {
    refuse(
      sprintf("lb and ub do not both name %s", toString(setdiff(columns, bounded), 200L)),
      "Give bounds for every column of the samples, and leave out the columns that are not parameters."
    )
  }
  call$lb <- call$lb[columns]
  call$ub <- call$ub[columns]
  if (length(call$param_types) == length(columns) && !all(columns %in% names(call$param_types))) {
    names(call$param_types) <- columns
  }
  vector_problem(table, call)
}

first_run <- function(x) if (inherits(x, "warpbridge_repetitions")) x$runs[[1L]] else x

print.warpbridge_repetitions <- function(x, ...) {
  print(summary(x))
  invisible(x)
}

summary.warpbridge_repetitions <- function(object, ...) {
  errors <- error_measures(object)
  figures <- data.frame(
    Logml_Estimate = logml(object, na.rm = TRUE), Min = errors$min, Max = errors$max, Interquartile_Range = errors$IQR,
    Method = object$method, Repetitions = object$repetitions, Verdict = object$verdict
  )
  new_summary(figures, c(
    sprintf("log c         %.5f, the median of %d runs on the same draws", figures$Logml_Estimate, object$repetitions),
    sprintf("range         %.5f to %.5f", errors$min, errors$max),
    sprintf("error         %.2g (the median standard error)", stats::median(object$standard_error)),
    sprintf("verdict       %s", object$verdict)
  ))
}
