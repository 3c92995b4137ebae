# Serves a model's density to the job from this session. SessionDensity.java describes the conversation.

# Forking takes some tens of milliseconds, so a block that is done sooner than this stays in one process.
least_forked_seconds <- 0.1

# `model` is as in density.R. It may also have `priors` from faulty_prior(), and a Stan `program` with `program_shapes`.
write_description <- function(model, folder) {
  description <- list(
    name = "the model", parameters = model$declarations, as_sampled = model$as_sampled,
    has_gradient = model$has_gradient, priors = unname(as.list(model$priors)),
    # A closure may have changed in ways that cannot be seen, so no call takes up the checkpoints of another.
    digest = folder,
    program = paste(model[["program"]], collapse = "\n"),
    program_shapes = stats::setNames(lapply(model$program_shapes, I), as.character(names(model$program_shapes)))
  )
  write_utf8(jsonlite::toJSON(description, auto_unbox = TRUE), file.path(folder, "model.session"))
}

# A prior that does not integrate to 1. `log_mass` is the log of its integral: Inf if improper, and NaN if not known.
faulty_prior <- function(parameter, cause, log_mass) {
  list(parameter = parameter, cause = cause, log_mass = sub("Inf", "Infinity", sprintf("%.17g", log_mass)))
}

# A function from the job's request to the answer.
density_server <- function(model, folder, cores) {
  force(model)
  density <- size <- NULL
  seconds_a_point <- 0
  function(request) {
    if (is.null(density)) {
      shapes <- lapply(jsonlite::read_json(file.path(folder, "shapes.json")), as.integer)
      density <<- model$bind(shapes)
      size <<- sum(vapply(shapes, prod, 0))
    }
    numbers <- as.integer(strsplit(request, " ", fixed = TRUE)[[1L]][-1L])
    rows <- matrix(readBin(file.path(folder, "points"), "double", numbers[1L] * size, endian = "little"), size)
    point <- 0L
    tryCatch(error = function(error) sprintf("fault %d %s\n", max(point - 1L, 0L), enc2utf8(fault_cause(error))), {
      forks <- cores > 1L && seconds_a_point * ncol(rows) > least_forked_seconds
      values <- if (forks) evaluate_forked(density, rows, numbers[2L], cores)
      if (is.null(values)) {
        began <- proc.time()[["elapsed"]]
        # Auxiliary points lie far out, where R's densities warn of NaN and of underflow.
        values <- suppressWarnings(evaluate_points(density, rows, numbers[2L], function(i) point <<- i))
        seconds_a_point <<- (proc.time()[["elapsed"]] - began) / ncol(rows)
      }
      writeBin(values, file.path(folder, "values"), endian = "little")
      "ok\n"
    })
  }
}

# NULL if a process fails. The caller then finds the fault's point.
evaluate_forked <- function(density, rows, mode, cores) {
  parts <- parallel::splitIndices(ncol(rows), min(cores, ncol(rows)))
  evaluate_part <- function(part) evaluate_points(density, rows[, part, drop = FALSE], mode, identity)
  values <- suppressWarnings(parallel::mclapply(parts, evaluate_part, mc.cores = cores, mc.set.seed = FALSE))
  if (all(vapply(values, is.double, NA))) unlist(values)
}
