# Runs the job that the package carries.

# processx and parallel both listen for the end of a child process. With this, processx passes the signal on.
.onLoad <- function(...) {
  Sys.setenv(PROCESSX_NOTIFY_OLD_SIGCHLD = "true")
  # Our own bridge_sampler hides that generic from NAMESPACE.
  registerS3method("bridge_sampler", "warpbridge_fit", stored_evidence, asNamespace("bridgesampling"))
}

# These set up Spark or the class path, which lasts as long as the process does.
need_their_own_process <- "^--(master|conf|config|jars)="

# Returns the job's standard output. `serve` answers its requests for the density, and `folder` holds its inputs.
run_job <- function(arguments, folder, progress = FALSE, serve = NULL, variables = character(), quiet = !progress) {
  # An R model file needs this session's R and its libraries.
  usual <- c(WARPBRIDGE_RSCRIPT = program_in(R.home("bin"), "Rscript"), variables)
  libraries <- paste(.libPaths(), collapse = .Platform$path.sep)
  usual <- c(usual[Sys.getenv(names(usual)) == ""], R_LIBS = libraries, R_TESTS = "", java_locale())
  arguments <- c(arguments, "--quiet"[quiet])
  keeps <- keep_seconds() > 0 && !any(grepl(need_their_own_process, arguments))
  job <- if (keeps) take_kept_job(usual) else start_job(arguments, usual)
  # An interrupt must not leave the job running.
  on.exit(stop_job(job))
  if (keeps) tell_job(job, jsonlite::toJSON(enc2utf8(arguments)))
  heard <- listen_to_job(job, serve, keeps)
  if (keeps && job$is_alive()) {
    keep_job(job, usual)
    on.exit()
  }
  require_result(heard$code, heard$faults, folder)
  heard$output
}

start_job <- function(arguments, variables) {
  command <- c(job_command(arguments, variables), arguments)
  start_process(command, variables, stdin = "|", stdout = "|", stderr = "|", encoding = "UTF-8")
}

# It is asked first, so that it unlocks its folder. Windows has no signal for asking.
stop_job <- function(job) {
  if (!on_windows() && job$is_alive() && job$signal(tools::SIGTERM)) await_job(job, 5)
  job$kill()
}

# job$wait() would never return after a fork: the parallel package takes over the signal that it waits for.
await_job <- function(job, seconds) {
  began <- proc.time()[["elapsed"]]
  while (job$is_alive() && proc.time()[["elapsed"]] - began < seconds) Sys.sleep(0.005)
}

# A Java that cannot start has left already, and says why in its output.
tell_job <- function(job, line) {
  left <- charToRaw(paste0(line, "\n"))
  while (length(left)) left <- tryCatch(job$write_input(left), error = function(error) NULL)
}

is_speaking <- function(job) job$is_incomplete_output() || job$is_incomplete_error()

# The exit `code`, the `output` and the lines of `faults`. A kept job prints its messages, and then a marked line of
# JSON.
listen_to_job <- function(job, serve, kept) {
  output <- faults <- character()
  hear <- function(line) if (grepl("^\\[[0-9,]+ s\\] ", line)) message(line) else faults <<- c(faults, line)
  while (is_speaking(job)) {
    if (job$poll_io(200)[["error"]] == "ready") lapply(job$read_error_lines(), hear)
    for (line in job$read_output_lines()) {
      if (startsWith(line, "warpbridge-evaluate ")) {
        serve(sub(".* ", "", line))
        tell_job(job, sub(".* ", "", line))
      } else if (!kept) {
        output <- c(output, line)
      } else if (startsWith(line, "\003")) {
        reply <- jsonlite::parse_json(substring(line, 2L))
        return(list(code = reply$code, output = strsplit(reply$output, "\r?\n")[[1L]], faults = faults))
      } else {
        hear(line)
      }
    }
  }
  await_job(job, Inf)
  list(code = if (kept) 1L else job$get_exit_status(), output = output, faults = faults)
}

# The exit code is 3 for a result that is unreliable, and 2 for a fault in the input.
require_result <- function(status, faults, folder) {
  if (status %in% c(0L, 3L)) {
    return(invisible())
  }
  faults <- sub("^warpbridge: ", "", faults[!grepl("^See 'warpbridge |^WARNING: Using incubator", faults)])
  text <- if (length(faults)) paste(faults, collapse = "\n") else sprintf("The job ended with status %s.", status)
  text <- gsub(paste0(folder, "/"), "", text, fixed = TRUE)
  text <- sub("^draws\\.npy", "the draws", sub("^draws\\.npy, draw", "the draws, row", text))
  stop(errorCondition(in_r_terms(text), class = c("warpbridge_input_error"[status %in% 2L], "warpbridge_error")))
}

# --burn-in is burn_in here.
in_r_terms <- function(text) {
  text <- sub('sensitivity --test (".*") --set-prior (".*")', "sensitivity(fit, \\1, priors = \\2)", text)
  text <- gsub("--set-prior", "priors", text, fixed = TRUE)
  flags <- gregexpr("(?<![\\w-])--[a-z]+(-[a-z]+)*", text, perl = TRUE)
  regmatches(text, flags) <- lapply(regmatches(text, flags), function(flag) chartr("-", "_", substring(flag, 3L)))
  text
}

as_flags <- function(options) {
  if (length(options) && (is.null(names(options)) || !all(nzchar(names(options))))) {
    refuse("an argument has no name", "Name each of the job's options, as in burn_in = 500.")
  }
  unlist(use.names = FALSE, Map(function(name, value) {
    flag <- paste0("--", chartr("_", "-", name))
    if (!is.null(value) && !is.atomic(value)) {
      refuse(sprintf("%s is not an argument, nor a value for one of the job's options", name), "See ?estimate.")
    }
    if (is.logical(value)) {
      flag[isTRUE(value)]
    } else if (length(value)) {
      paste0(flag, "=", if (is.numeric(value)) sprintf("%.15g", as.double(value)) else value)
    }
  }, names(options), options))
}

# Calls work(folder) with a folder that is then deleted.
in_temporary_folder <- function(work) {
  folder <- normalizePath(tempfile("warpbridge"), "/", FALSE)
  dir.create(folder, mode = "0700")
  on.exit(unlink(folder, recursive = TRUE))
  work(folder)
}

digest_of <- function(text) {
  in_temporary_folder(function(folder) unname(tools::md5sum(write_utf8(text, file.path(folder, "text")))))
}

write_utf8 <- function(text, path) {
  writeLines(enc2utf8(text), path, useBytes = TRUE)
  path
}

read_utf8 <- function(path) paste(readLines(path, encoding = "UTF-8", warn = FALSE), collapse = "\n")
