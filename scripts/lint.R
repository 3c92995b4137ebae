# Runs lintr on the R package, and on the R that the job carries. R CMD check looks for undefined names in the package.
linters <- lintr::linters_with_defaults(
  lintr::line_length_linter(120L), lintr::cyclocomp_linter(20L),
  object_usage_linter = NULL
)
files <- list.files(c("r/R", "r/tests", "spark-job/src/main/resources"), "\\.R$", full.names = TRUE, recursive = TRUE)
files <- c(files, "r/tools/job.R", "r/vignettes/warpbridge.Rmd", "scripts/lint.R")
found <- lapply(files, lintr::lint, linters = linters, parse_settings = FALSE)
for (lints in Filter(length, found)) print(lints)
quit(status = as.integer(any(lengths(found) > 0L)))
