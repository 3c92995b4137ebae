# Serves a model's density to the job from this session. RSession.java describes how the two take turns.

# Forking takes some tens of milliseconds, so a block that is done sooner than this stays in one process.
least_forked_seconds <- 0.1

write_message <- function(parts, path) {
  connection <- file(path, "wb")
  on.exit(close(connection))
  send(connection, parts)
  path
}

# `model` is as for ready_message().
write_description <- function(model, folder) write_message(ready_message(model), file.path(folder, "model.session"))

decoded <- function(bytes) {
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  message_reader(connection)$value()
}

# A function that answers the job's request of this name.
density_server <- function(model, folder, cores) {
  force(model)
  # The model as it is bound for each change to its data that the job has asked for.
  changes <- densities <- list()
  seconds_a_point <- 0
  answer <- function(read) {
    wanted <- read$bytes()
    layout <- read$bytes()
    at <- Position(function(known) identical(known, wanted), changes, nomatch = length(changes) + 1L)
    if (at > length(changes)) {
      entries <- decoded(wanted)
      densities[[at]] <<- (if (length(entries)) model$with_data(entries) else model)$bind(decoded(layout))
      changes[[at]] <<- wanted
    }
    request <- read$request()
    forks <- cores > 1L && !on_windows() && seconds_a_point * ncol(request$rows) > least_forked_seconds
    found <- if (forks) evaluate_forked(densities[[at]], request, cores)
    if (is.null(found)) {
      began <- proc.time()[["elapsed"]]
      # Auxiliary points lie far out, where R's densities warn of NaN and of underflow.
      found <- suppressWarnings(evaluate_points(densities[[at]], request))
      seconds_a_point <<- (proc.time()[["elapsed"]] - began) / ncol(request$rows)
    }
    values_message(found)
  }
  function(name) {
    connection <- file(file.path(folder, name), "rb")
    parts <- tryCatch(answer(message_reader(connection)),
      error = function(e) list(answer_tags$refusal, fault_message(e)), finally = close(connection)
    )
    write_message(parts, file.path(folder, name))
  }
}

# NULL if a process dies. The caller then evaluates the points itself.
evaluate_forked <- function(density, request, cores) {
  parts <- parallel::splitIndices(ncol(request$rows), min(cores, ncol(request$rows)))
  evaluate_part <- function(part) {
    found <- evaluate_points(density, changed(request, list(rows = request$rows[, part, drop = FALSE])))
    found$faults <- lapply(found$faults, function(fault) `[[<-`(fault, 1L, part[fault[[1L]] + 1L] - 1L))
    found
  }
  found <- suppressWarnings(parallel::mclapply(parts, evaluate_part, mc.cores = cores, mc.set.seed = FALSE))
  if (all(vapply(found, is.list, NA))) {
    list(values = unlist(lapply(found, `[[`, "values")), faults = do.call(c, lapply(found, `[[`, "faults")))
  }
}
