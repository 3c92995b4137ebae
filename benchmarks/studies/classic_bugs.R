# Fits each classic BUGS example with JAGS, and estimates it with no density written. Prints a row of CSV for each.
#
#   Rscript classic_bugs.R FOLDER [PATTERN]      FOLDER is system.file("classic-bugs", package = "nimble")
#
# Two chains adapt and warm up for 1,000 iterations, and keep 1,000 draws of 2,000 each.
arguments <- commandArgs(TRUE)
rjags::load.module("mix", quiet = TRUE)

# The files that the example's own scripts give this model, or else the folder's.
inputs <- function(model, kind, usual) {
  folder <- dirname(model)
  scripts <- lapply(list.files(folder, "\\.cmd$", full.names = TRUE), readLines)
  own <- unlist(Filter(function(lines) any(grepl(paste0("[\" ]", basename(model)), lines)), scripts))
  named <- sub('^\\w+ in "?([^" ]+).*', "\\1", grep(paste0("^(", kind, ") in"), own, value = TRUE))
  files <- c(file.path(folder, named), list.files(folder, paste0("^", sub("\\.bug$", "", basename(model)), usual), full.names = TRUE))
  file <- Find(file.exists, c(files, list.files(folder, usual, full.names = TRUE)))
  if (is.null(file)) list() else rjags::read.jagsdata(file)
}

fitted <- function(file) {
  start <- inputs(file, "inits|parameters", "-inits?[0-9]?\\.R$")
  inits <- lapply(1:2, function(seed) c(start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = seed))
  compile <- function(inits) {
    suppressWarnings(rjags::jags.model(file, inputs(file, "data", "-data\\.R$"), inits, 2L, 500L, quiet = TRUE))
  }
  # Some files of initial values no longer suit their models.
  model <- tryCatch(compile(inits), error = function(error) compile(lapply(inits, `[`, c(".RNG.name", ".RNG.seed"))))
  update(model, 500L, progress.bar = "none")
  draws <- rjags::coda.samples(model, names(model$state()[[1L]]), 2000L, thin = 2L, progress.bar = "none")
  list(draws = draws, model = model)
}

files <- list.files(arguments[1L], "\\.bug$", full.names = TRUE, recursive = TRUE)
writeLines("example,parameters,log_ml,error,verdict,jags_seconds,our_seconds,warnings")
for (file in grep(c(arguments, "")[2L], files, value = TRUE)) {
  began <- proc.time()[["elapsed"]]
  row <- tryCatch(
    {
      fit <- fitted(file)
      sampled <- proc.time()[["elapsed"]]
      result <- suppressWarnings(warpbridge::estimate(fit$draws, fit$model, target_error = 0.05, max_evaluations = 3e4))
      sprintf(
        "%d,%.3f,%.3f,%s,%.1f,%.1f,%s", result$dimension, result$logml, result$standard_error, result$verdict,
        sampled - began, proc.time()[["elapsed"]] - sampled, paste(setdiff(result$warnings$code, NA), collapse = " ")
      )
    },
    error = function(error) {
      who <- if (inherits(error, "warpbridge_error")) "refused" else "not fitted"
      sprintf(",,,%s,,,\"%s\"", who, gsub('["\n]', " ", conditionMessage(error)))
    }
  )
  writeLines(paste(sub("\\.bug$", "", basename(file)), row, sep = ","))
}
