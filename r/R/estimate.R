# A problem is what the job is given, whatever the user held:
#   draws       a table as in objects.R, or paths
#   model       a model as in density.R, or the path of a model file, or list(stan = a program's text)
#   data        a list, or a path, or NULL
#   variables   further environment variables
#   labelled    for a library's fit, a function that gives some rows of its draws under the names that the user knows
#   facts       for the report and for comparisons: see fit_facts()
#   other       for a ratio, the problem of its denominator

estimate <- function(draws, model = NULL, data = NULL, ..., parameters = NULL, lb = NULL, ub = NULL, gradient = NULL,
                     log_prior = NULL, cores = 1L, out = NULL, progress = interactive()) {
  options <- checked_options(list(...))
  form <- list(parameters = parameters, lb = lb, ub = ub, gradient = gradient, log_prior = log_prior)
  problem <- any_problem(draws, model, data, form)
  problem$facts$call <- written_call(sys.call(), "estimate")
  signal_verdict(solve_problem(problem, options, cores, out, progress))
}

# `form` has the arguments that go with a function.
any_problem <- function(draws, model, data, form) {
  if (is.function(model)) {
    function_problem(draws, model, data, form)
  } else if (any(lengths(form) > 0L)) {
    refuse(sprintf("%s goes with a function as the model", names(which(lengths(form) > 0L))[1L]), "Leave it out.")
  } else if (is.character(model)) {
    file_problem(draws, model, data)
  } else if (is.list(model) && !is.object(model) && is.function(model[["log_density"]])) {
    function_problem(draws, model[["log_density"]], data, model)
  } else {
    fit_problem(draws, model, data)
  }
}

# do.call() puts whole objects into a call. Those are shown as dots.
written_call <- function(call, name) {
  call[[1L]] <- str2lang(paste0("warpbridge::", name))
  call[-1L] <- lapply(as.list(call)[-1L], function(part) if (utils::object.size(part) > 1e4) quote(...) else part)
  deparse1(call, collapse = "\n")
}

# A fit that carries its own density, or draws beside a compiled model.
fit_problem <- function(fit, model, data) {
  if (inherits(fit, "stanfit")) {
    stanfit_problem(fit, model, data)
  } else if (inherits(model, "modelBaseClass") || is.null(model) && is_nimble_mcmc(fit)) {
    nimble_problem(fit, model)
  } else if (is_jags_fit(fit, model)) {
    jags_problem(fit, model)
  } else if (!is.null(model)) {
    refuse(sprintf("the model is a %s", class(model)[1L]), "Give a function, or the path of a model file.")
  } else if (inherits(fit, "brmsfit")) {
    brms_problem(fit)
  } else if (inherits(fit, "stanreg")) {
    rstanarm_problem(fit)
  } else if (inherits(fit, "CmdStanMCMC")) {
    cmdstanr_problem(fit, data)
  } else {
    refuse(
      sprintf("a %s does not carry a density with MCMC draws of it", class(fit)[1L]),
      "Give the log density too, as a function, a model file or a JAGS model. If the draws hold it, use evidence()."
    )
  }
}

file_problem <- function(draws, model, data) {
  if (is.null(data) && inherits(draws, "brmsfit")) data <- unclass(brms::standata(draws))
  list(draws = if (is.character(draws)) draws else draws_table(draws), model = path.expand(model), data = data)
}

function_problem <- function(draws, density, data, form) {
  if (!is.null(form[["parameters"]])) {
    if (length(form[["lb"]]) || length(form[["ub"]])) {
      refuse("there are both parameters and lb or ub", "Put the bounds in the declarations.")
    }
    model <- declared_model(form[["parameters"]], density, data, form[["gradient"]], form[["log_prior"]])
    return(list(draws = if (is.character(draws)) draws else draws_table(draws), model = model, data = as.list(data)))
  }
  if (is.character(draws)) {
    refuse("the draws are files, and the function's parameters are not declared", "Give parameters, as in Stan.")
  }
  table <- draws_table(draws)
  columns <- parameter_columns(table, is.data.frame(draws), c(names(form[["lb"]]), names(form[["ub"]])))
  vector_problem(table, list(
    log_posterior = density, data = data, gradient = form[["gradient"]], log_prior = form[["log_prior"]],
    lb = bounds_for(columns, form[["lb"]], -Inf, "lb"), ub = bounds_for(columns, form[["ub"]], Inf, "ub")
  ))
}

# `call` is as for vector_model.
vector_problem <- function(table, call) {
  data <- if (is.list(call[["data"]])) call[["data"]]
  list(draws = table, model = vector_model(call, utils::head(table, 100L)), data = data)
}

# All but what samplers add to the parameters, unless a bound names it.
parameter_columns <- function(table, is_frame, bounded) {
  added <- grepl("^\\.|__$|^deviance$", colnames(table)) |
    is_frame & tolower(colnames(table)) %in% c("chain", "draw", "iter", "iteration")
  colnames(table)[!added | colnames(table) %in% bounded]
}

# A bound is named after a column or a whole array. Without names, there is one for all columns or one for each.
bounds_for <- function(columns, given, default, argument) {
  given <- unlist(given)
  bounds <- stats::setNames(rep(default, length(columns)), columns)
  arrays <- sub("\\[.*", "", columns)
  unknown <- setdiff(names(given), c(columns, arrays))
  if (length(unknown) || is.null(names(given)) && !length(given) %in% c(0L, 1L, length(columns))) {
    refuse(
      sprintf("%s does not match the columns of the draws (%s)", argument, toString(columns, 200L)),
      "Name each bound after its column."
    )
  }
  if (length(given) && is.null(names(given))) bounds[] <- given
  for (keys in list(arrays, columns)) bounds[keys %in% names(given)] <- given[keys[keys %in% names(given)]]
  bounds
}

# `options` are the job's, by name. `read` makes the result from the job's folder.
solve_problem <- function(problem, options, cores, out, progress, command = "estimate", read = new_result) {
  if (!is.numeric(cores) || length(cores) != 1L || !isTRUE(cores >= 1)) {
    refuse("cores is not a positive number", "Give the number of processes that evaluate the density.")
  }
  in_temporary_folder(function(folder) {
    inputs <- written_problem(problem, folder, cores)
    if (is.list(options[["mixture"]])) {
      options[["mixture"]] <- write_utf8(saved_mixture(options[["mixture"]]), file.path(folder, "mixture.json"))
    }
    if (is.null(options[["alias"]])) options[["alias"]] <- key_values(aliases(problem))
    options[["describe"]] <- c(key_values(problem$facts), options[["describe"]])
    results <- if (is.null(out)) file.path(folder, "out") else path.expand(out)
    arguments <- c(command, inputs$flags, as_flags(options), paste0("--out=", results))
    output <- run_job(arguments, folder, progress, inputs$serve, c(problem$variables, problem$other$variables))
    read(results, output, kept = !is.null(out))
  })
}

# The `flags` that name a problem's files, and the function that will `serve` requests for its density.
written_problem <- function(problem, folder, cores, prefix = "") {
  draws <- if (is.character(problem$draws)) path.expand(problem$draws) else write_draws(problem$draws, folder)
  model <- problem$model
  serve <- NULL
  if (is.list(model) && is.function(model$bind)) {
    serve <- density_server(model, folder, cores)
    model <- write_description(model, folder)
  } else if (is.list(model)) {
    model <- write_utf8(model$stan, file.path(folder, "model.stan"))
  }
  files <- list(draws = draws, model = model, data = write_data(problem$data, model, folder))
  flags <- as_flags(stats::setNames(files, paste0(prefix, names(files))))
  if (is.null(problem$other)) {
    return(list(flags = flags, serve = serve))
  }
  dir.create(file.path(folder, "other"))
  other <- written_problem(problem$other, file.path(folder, "other"), cores, "other_")
  list(flags = c(flags, other$flags), serve = function(name) {
    if (file.exists(file.path(folder, name))) serve(name) else other$serve(name)
  })
}

key_values <- function(values) if (length(values)) paste0(names(values), "=", unlist(values))

# Faults in the options are found before a model is compiled.
checked_options <- function(options) {
  as_flags(if (is.list(options[["mixture"]])) options[names(options) != "mixture"] else options)
  options
}

# As NumPy's .npy file of records, which is a short header and then the doubles of each draw in turn.
write_draws <- function(table, folder) {
  fields <- paste0("('", gsub("(['\\\\])", "\\\\\\1", enc2utf8(colnames(table))), "', '<f8')", collapse = ", ")
  header <- sprintf("{'descr': [%s], 'fortran_order': False, 'shape': (%d,), }\n", fields, nrow(table))
  start <- list(as.raw(0x93), charToRaw("NUMPY"), as.raw(c(3L, 0L)), header)
  blocks <- split(seq_len(nrow(table)), seq_len(nrow(table)) %/% ceiling(1e6 / ncol(table)))
  path <- file.path(folder, "draws.npy")
  connection <- file(path, "wb")
  on.exit(close(connection))
  send(connection, start)
  for (rows in blocks) send(connection, list(as.double(t(table[rows, , drop = FALSE]))))
  path
}

# A function keeps its data in the session. The job then needs only the sizes and bounds that declarations name, and the
# arrays by which compare() notices models of different observations, so those above this length are not written.
longest_shared_array <- 1e5

write_data <- function(data, model, folder) {
  if (is.character(data) || !length(data)) {
    return(if (length(data)) path.expand(data))
  }
  if (grepl("\\.r(#[^/]+)?$", model, ignore.case = TRUE)) {
    saveRDS(data, file.path(folder, "data.rds"), compress = FALSE)
    return(file.path(folder, "data.rds"))
  }
  if (endsWith(model, ".session")) {
    data <- Filter(function(entry) is.numeric(entry) && length(entry) <= longest_shared_array, as.list(data))
  } else {
    data <- lapply(data, function(entry) if (is.data.frame(entry)) data.matrix(entry) else entry)
  }
  write_utf8(stan_json(data), file.path(folder, "data.json"))
}
