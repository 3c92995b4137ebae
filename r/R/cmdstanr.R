# Fits of cmdstanr. The job compiles the program itself, with its constants and gradient.

cmdstanr_problem <- function(fit, data) {
  data_file <- fit$data_file()
  if (is.null(data) && length(data_file)) {
    if (!file.exists(data_file)) {
      refuse(
        "the fit's data were in a temporary file, which is gone",
        "Give the list that it was fitted to, as estimate(fit, data = ...)."
      )
    }
    data <- data_file
  }
  # The files also have the seed of the transformed data.
  files <- fit$output_files()
  draws <- if (length(files) && all(file.exists(files))) files else draws_table(fit)
  # The program's own file is the better, since it may include others, unless it has been edited since.
  program <- fit$runset$args$stan_file
  code <- fit$code()
  if (!length(code)) refuse("the fit has only an executable", 'Give its program: estimate(fit, "model.stan", data).')
  unchanged <- length(program) && file.exists(program) && identical(readLines(program, warn = FALSE), code)
  if (!unchanged) program <- list(stan = code)
  list(draws = draws, model = program, data = data, variables = cmdstan_variable())
}

# The CmdStan that cmdstanr uses in this session. Without one, the job looks in the usual places.
cmdstan_variable <- function() tryCatch(c(CMDSTAN = cmdstanr::cmdstan_path()), error = function(error) NULL)
