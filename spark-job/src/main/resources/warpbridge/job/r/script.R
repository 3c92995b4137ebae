# Runs an R model file in the global environment, and finds its model.

parse_script <- function(source, name) {
  tryCatch(
    parse(text = source, srcfile = srcfilecopy(name, source), keep.source = TRUE, encoding = "UTF-8"),
    error = function(error) {
      first <- strsplit(conditionMessage(error), "\n")[[1L]][1L]
      parts <- regmatches(first, regexec(":([0-9]+):[0-9]+: (.*)$", first))[[1L]]
      refuse(sprintf("the script is not valid R (%s)", if (length(parts)) parts[3L] else first),
        line = if (length(parts)) as.integer(parts[2L])
      )
    }
  )
}

# `given` has the data, whether they are from JSON, the first draws if the job has sent them, and the choice of a call.
# `position` is an environment, whose `line` follows the statements.
script_model <- function(statements, given, position) {
  on.exit(suppressWarnings(rm("::", envir = globalenv())))
  run <- function(stop_at) run_script(statements, given, position, stop_at)
  calls <- run(if (grepl("^[0-9]+$", given$choice)) as.numeric(given$choice) else Inf)
  if (!length(calls) && !nzchar(given$choice)) {
    return(defined_model(as.list(globalenv()), given))
  }
  call <- chosen_call(calls, given$choice)
  # What the script did after that call may have changed variables that the density reads.
  if (!call$stopped) {
    rm(list = ls(globalenv(), all.names = TRUE), envir = globalenv())
    call <- run(call$number)[[call$number]]
  }
  if (inherits(call$model, "error")) {
    call$model$line <- call$line
    stop(call$model)
  }
  call$model
}

defined_model <- function(script, given) {
  gradient <- if (is.function(script[["gradient"]])) script[["gradient"]]
  if (is.function(script[["log_density"]]) && !is.null(script[["parameters"]])) {
    data <- data_for(script[["log_density"]], given$data, given$from_json)
    log_prior <- if (is.function(script[["log_prior"]])) script[["log_prior"]]
    return(declared_model(script[["parameters"]], script[["log_density"]], data, gradient, log_prior))
  }
  if (!is.function(script[["log_posterior"]])) {
    refuse(
      "the script defines no model",
      "Define parameters and log_density(p, data), or log_posterior(pars, data) with lb and ub."
    )
  }
  call <- script[intersect(c("log_posterior", "data", "lb", "ub", "param_types"), names(script))]
  called_model(c(call, gradient = gradient), NULL, given)
}

# The script's own draws, if it has any, say in which order the density was meant to get its parameters.
called_model <- function(call, own_draws, given) {
  from_file <- length(given$data) > 0L
  data <- if (from_file || is.null(call[["data"]])) given$data else call[["data"]]
  call["data"] <- list(data_for(call[["log_posterior"]], data, from_file && given$from_json))
  vector_model(call, if (is.null(own_draws)) given$draws else own_draws)
}

# Runs the statements, with a bridge_sampler that only takes notes, and returns its calls. It stops at call number
# `stop_at`, or as soon as no other can follow.
run_script <- function(statements, given, position, stop_at) {
  calls <- list()
  callCC(function(leave) {
    stand_in <- noting_sampler(given, function(model, draws) {
      number <- length(calls) + 1L
      last <- number == stop_at || is_plain_call(statements[[i]]) && !may_call(statements[-seq_len(i)])
      probes <- if (number == 1L) draws else calls[[1L]]$probes
      calls[[number]] <<- list(
        number = number, name = assigned_name(statements[[i]]), line = position$line, model = model, stopped = last,
        probes = probes, signature = if (!last || number > 1L) model_signature(model, probes)
      )
      if (last) leave(NULL)
    })
    for (i in seq_along(statements)) {
      if (length(calls) && !may_call(statements[i:length(statements)])) break
      # Again before each statement, since many scripts start by emptying the workspace.
      list2env(list(bridge_sampler = stand_in, "::" = redirected_lookup(stand_in)), globalenv())
      if (length(given$data) && !exists("data", globalenv(), inherits = FALSE)) assign("data", given$data, globalenv())
      position$line <- attr(statements, "srcref")[[i]][1L]
      # Code that uses a call's result may fail on the stand-in's. That matters only if it could hide another call.
      attempt <- if (length(calls) && !may_call(statements[i])) try else identity
      attempt(eval(statements[[i]], globalenv()))
    }
  })
  position$line <- 0L
  calls
}

# A function with bridge_sampler's arguments that tells `note` its model, or why it has none, and some of its draws.
noting_sampler <- function(given, note) {
  # nolint start: object_name_linter.
  function(samples = NULL, log_posterior = NULL, ..., data = NULL, lb = NULL, ub = NULL, param_types = NULL,
           gradient = NULL, envir = parent.frame(), rcppFile, repetitions, method, cores, use_neff, packages, varlist,
           maxiter, silent, verbose) {
    # nolint end
    force(envir)
    draws <- tryCatch(utils::head(draws_table(samples), 100L), error = function(error) NULL)
    model <- tryCatch(warpbridge_input_error = identity, {
      if (is.character(log_posterior)) log_posterior <- get(log_posterior, envir, mode = "function")
      if (!is.function(log_posterior)) {
        refuse(
          sprintf("bridge_sampler is called on a %s, with no log_posterior", class(samples)[1L]),
          "Call warpbridge::estimate() on the fit, in R."
        )
      }
      called_model(list(
        log_posterior = log_posterior, data = data, lb = lb, ub = ub, param_types = param_types, gradient = gradient,
        extra = list(...)
      ), draws, given)
    })
    note(model, draws)
    # Enough for bridgesampling's own methods to run on.
    terms <- sin(1:20)
    structure(list(logml = 0, niter = 1L, method = "normal", q11 = terms, q12 = -terms, q21 = terms, q22 = -terms),
      class = "bridge"
    )
  }
}

# `::`, but for any package's bridge_sampler.
redirected_lookup <- function(stand_in) {
  function(pkg, name) {
    name <- as.character(substitute(name))
    if (name == "bridge_sampler") stand_in else getExportedValue(as.character(substitute(pkg)), name)
  }
}

assigned_name <- function(statement) {
  if (is.call(statement) && is_call_to(statement, c("<-", "="))) deparse1(statement[[2L]]) else ""
}

is_plain_call <- function(statement) {
  if (nzchar(assigned_name(statement))) statement <- statement[[3L]]
  is.call(statement) && "bridge_sampler" %in% all.names(statement[[1L]]) && !may_call(as.list(statement)[-1L])
}

# Whether code names bridge_sampler, or a function of the script that leads to it, or runs another file.
may_call <- function(code) {
  words <- function(x) unlist(strsplit(deparse(x), "[^[:alnum:]._]+"))
  seen <- character()
  found <- words(as.list(code))
  while (length(found) && !any(c("bridge_sampler", "source", "sys.source") %in% found)) {
    seen <- c(seen, found)
    functions <- mget(intersect(found, ls(globalenv(), all.names = TRUE)), globalenv())
    found <- setdiff(unlist(lapply(Filter(is.function, functions), words)), seen)
  }
  length(found) > 0L
}

# Calls with equal signatures are of one model, as when a script tries two methods. NULL if that cannot be told.
model_signature <- function(model, probes) {
  values <- tryCatch(apply(probes[, model$keys, drop = FALSE], 1L, model$bind()$value), error = function(error) NA)
  if (all(is.finite(values))) list(model$declarations, values)
}

chosen_call <- function(calls, choice) {
  matching <- Filter(function(call) choice %in% c("", call$name, call$number), calls)
  signatures <- unique(lapply(matching, `[[`, "signature"))
  if (length(matching) == 1L || length(signatures) == 1L && !is.null(signatures[[1L]])) {
    return(matching[[length(matching)]])
  }
  if (!length(calls)) refuse("the script never calls bridge_sampler", sprintf("Leave out #%s.", choice))
  describe <- function(call) sprintf("#%d on line %d%s", call$number, call$line, sub("(.+)", " (\\1)", call$name))
  cause <- if (length(matching)) "the script calls bridge_sampler on more than one model" else "there is no such call"
  refuse(
    sprintf("%s: %s", cause, paste(vapply(calls, describe, ""), collapse = ", ")),
    "Say which is meant after the file's name, by its number or the name of its result: --model 'analysis.R#2'."
  )
}
