# Runs the job that the package carries.

# processx and parallel both listen for the end of a child process. With this, processx passes the signal on.
.onLoad <- function(...) Sys.setenv(PROCESSX_NOTIFY_OLD_SIGCHLD = "true")

launcher <- function() {
  carried <- file.path(system.file(package = "warpbridge"), "job", "submit-scripts", "warpbridge")
  getOption("warpbridge.launcher", carried)
}

# Returns the job's standard output. `serve` answers its requests for the density, and `folder` holds its inputs.
run_job <- function(arguments, folder, progress = FALSE, serve = NULL, variables = character()) {
  # An R model file needs this session's R and its libraries.
  usual <- c(WARPBRIDGE_RSCRIPT = file.path(R.home("bin"), "Rscript"), variables)
  usual <- c(usual[Sys.getenv(names(usual)) == ""], R_LIBS = paste(.libPaths(), collapse = ":"), R_TESTS = "")
  # processx draws a random name for the process, which would change what the user's script draws next.
  job <- withr::with_preserve_seed(processx::process$new("bash", c(launcher(), arguments, "--quiet"[!progress]),
    stdin = "|", stdout = "|", stderr = "|", env = c("current", usual), encoding = "UTF-8"
  ))
  # An interrupt must not leave the job running. It is asked first, so that it unlocks its folder.
  on.exit(if (job$is_alive()) job$signal(tools::SIGTERM) && job$wait(5000)$kill())
  output <- faults <- character()
  while (job$is_incomplete_output() || job$is_incomplete_error()) {
    job$poll_io(200)
    said <- job$read_error_lines()
    is_progress <- grepl("^\\[[0-9,]+ s\\] ", said)
    for (line in said[is_progress]) message(line)
    faults <- c(faults, said[!is_progress])
    for (line in job$read_output_lines()) {
      if (line == "warpbridge-evaluate") {
        serve()
        job$write_input("\n")
      } else {
        output <- c(output, line)
      }
    }
  }
  # job$wait() would never return after a fork: the parallel package takes over the signal that it waits for.
  while (job$is_alive()) Sys.sleep(0.005)
  require_result(job$get_exit_status(), faults, folder)
  output
}

# The exit code is 3 for a result that is unreliable, and 2 for a fault in the input.
require_result <- function(status, faults, folder) {
  if (status %in% c(0L, 3L)) {
    return(invisible())
  }
  faults <- sub("^warpbridge: ", "", grep("^See 'warpbridge ", faults, invert = TRUE, value = TRUE))
  text <- if (length(faults)) paste(faults, collapse = "\n") else sprintf("The job ended with status %s.", status)
  text <- gsub(paste0(folder, "/"), "", text, fixed = TRUE)
  lines <- gregexpr("(?<=^draws\\.csv, line )[0-9]+", text, perl = TRUE)
  regmatches(text, lines) <- lapply(regmatches(text, lines), function(line) as.integer(line) - 1L)
  text <- sub("^draws\\.csv", "the draws", sub("^draws\\.csv, line", "the draws, row", text))
  stop(errorCondition(in_r_terms(text), class = c("warpbridge_input_error"[status %in% 2L], "warpbridge_error")))
}

# --burn-in is burn_in here.
in_r_terms <- function(text) {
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
  folder <- tempfile("warpbridge")
  dir.create(folder, mode = "0700")
  on.exit(unlink(folder, recursive = TRUE))
  work(folder)
}

write_utf8 <- function(text, path) {
  writeLines(enc2utf8(text), path, useBytes = TRUE)
  path
}

read_utf8 <- function(path) paste(readLines(path, encoding = "UTF-8", warn = FALSE), collapse = "\n")
