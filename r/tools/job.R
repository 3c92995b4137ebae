# Puts the job into inst/job while R CMD build packs a tarball, which then needs only a Java runtime, or else into the
# package that is being installed. The job is taken from the first of:
#   WARPBRIDGE_HOME   a checkout, or an unpacked archive
#   ..                the checkout around this folder
#   tools/job         links to the job's sources, which R CMD build turns into copies
source("R/java.R")

packing <- identical(commandArgs(TRUE), "pack")
in_checkout <- file.exists("../spark-job/pom.xml")
# R CMD INSTALL --clean runs the same script as R CMD build, but in the user's own folder.
if (packing && in_checkout) quit()

java <- function(...) {
  if (system2(find_java(), shQuote(c(...)), env = sprintf("LC_ALL=%s", java_locale()))) {
    stop("The job was not built. That takes a whole checkout, and a JDK of version 17 or later.", call. = FALSE)
  }
}

home <- Sys.getenv("WARPBRIDGE_HOME")
if (!nzchar(home) && in_checkout) {
  home <- ".."
} else if (!nzchar(home)) {
  # The build must leave nothing in a package that is about to be packed.
  stopifnot(file.copy("tools/job", tempdir(), recursive = TRUE))
  home <- file.path(tempdir(), "job")
}
jars <- file.path(home, "lib")
if (file.exists(file.path(home, "pom.xml"))) {
  java(file.path(home, "spark-job/src/build/java/Build.java"), home)
  jars <- file.path(home, "spark-job/target")
}
place <- file.path(if (packing) "inst" else Sys.getenv("R_PACKAGE_DIR"), "job")
java("-cp", file.path(jars, "warpbridge.jar"), "warpbridge.launcher.Launcher", "pack", home, place)
if (packing) unlink(c("tools", "configure", "configure.win", "cleanup", "cleanup.win"), recursive = TRUE)
