# One Java process that runs command after command, so that only the first pays for its start. See Server.java. It ends
# after some idle seconds, and as soon as its input closes, as it does however this session ends.

# By process id. A forked child must not talk to its parent's job, nor drop it, since processx would then kill it.
kept_jobs <- new.env()

keep_seconds <- function() {
  setting <- Sys.getenv("WARPBRIDGE_KEEP_SECONDS")
  seconds <- if (nzchar(setting)) suppressWarnings(as.double(setting)) else 600
  if (!isTRUE(seconds >= 0 && seconds < 1e9)) {
    refuse(sprintf("WARPBRIDGE_KEEP_SECONDS is '%s'", setting), "Give a number of seconds, or 0 to keep nothing.")
  }
  seconds
}

# A process cannot be given another folder or environment once it runs.
job_conditions <- function(variables) list(getOption("warpbridge.launcher"), getwd(), Sys.getenv(), variables)

# While a job is taken, a call from inside the model's density starts one of its own.
take_kept_job <- function(variables) {
  session <- as.character(Sys.getpid())
  kept <- kept_jobs[[session]]
  kept_jobs[[session]] <- NULL
  if (!is.null(kept)) {
    if (kept$job$is_alive() && Sys.time() < kept$until && identical(kept$conditions, job_conditions(variables))) {
      return(kept$job)
    }
    stop_job(kept$job)
  }
  start_job(c("--serve", "-"), c(variables, WARPBRIDGE_KEEP_SECONDS = format(keep_seconds(), scientific = FALSE)))
}

keep_job <- function(job, variables) {
  kept <- list(job = job, conditions = job_conditions(variables), until = Sys.time() + keep_seconds())
  kept_jobs[[as.character(Sys.getpid())]] <- kept
}

.onUnload <- function(...) {
  kept <- kept_jobs[[as.character(Sys.getpid())]]
  if (!is.null(kept)) stop_job(kept$job)
}
