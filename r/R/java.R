# Finds a Java, and asks the job's launcher how to start on it. See Launcher.java. tools/job.R uses this file too.

on_windows <- function() .Platform$OS.type == "windows"

program_in <- function(folder, name) file.path(folder, paste0(name, if (on_windows()) ".exe"))

no_java <- function(cause) {
  stop(errorCondition(class = "warpbridge_error", paste(
    cause, 'For a Java that only R uses, run install.packages("rJavaEnv"), and then rJavaEnv::use_java(21).'
  )))
}

find_java <- function() {
  home <- Sys.getenv("JAVA_HOME")
  java <- if (nzchar(home)) program_in(file.path(home, "bin"), "java") else unname(Sys.which("java"))
  if (!file.exists(java)) {
    no_java(sprintf(
      "There is no Java in %s. Install Java 17 or later, or point JAVA_HOME at one.",
      if (nzchar(home)) home else "the PATH"
    ))
  }
  java
}

# Java 17 cannot open a file with an accent in its name under the C locale.
java_locale <- function() {
  given <- c(Filter(nzchar, Sys.getenv(c("LC_ALL", "LC_CTYPE", "LANG"))), "C")[1L]
  if (given %in% c("C", "POSIX") && Sys.info()[["sysname"]] == "Linux") c(LC_ALL = "C.UTF-8")
}

# processx draws a random name for the process, which would change what the user's script draws next.
start_process <- function(command, variables, ...) {
  withr::with_preserve_seed(processx::process$new(command[1L], command[-1L],
    env = c("current", variables), windows_hide_window = TRUE, ...
  ))
}

# The words before the job's arguments. The option names a launcher script to use in place of the job that is carried.
job_command <- function(arguments, variables) {
  script <- getOption("warpbridge.launcher")
  if (!is.null(script)) {
    return(c("bash"[!on_windows()], script))
  }
  home <- system.file("job", package = "warpbridge")
  launcher <- c("-cp", file.path(home, "lib", "warpbridge.jar"), "warpbridge.launcher.Launcher", "print", home)
  in_temporary_folder(function(folder) {
    files <- file.path(folder, c("output", "faults"))
    command <- c(find_java(), "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", launcher, arguments)
    process <- start_process(command, variables, stdout = files[1L], stderr = files[2L])
    await_job(process, Inf)
    if (!file.size(files[1L])) no_java(sub("^warpbridge: ", "", read_utf8(files[2L])))
    readLines(files[1L], encoding = if (on_windows()) "UTF-8" else "unknown")
  })
}
