kept_process <- function() kept_jobs[[as.character(Sys.getpid())]]$job$get_pid()

test_that("the job's process is kept, and outlives a model that fails", {
  first <- estimate_rates()
  process <- kept_process()
  expect_error(estimate_rates(model = function(pars, data) stop("no such dose")), "no such dose")
  expect_identical(estimate_rates()$logml, first$logml)
  expect_identical(kept_process(), process)
})

test_that("forked sessions start their own, and leave the parent's alone", {
  first <- estimate_rates()
  process <- kept_process()
  forked <- parallel::mclapply(1:2, function(i) estimate_rates()$logml, mc.cores = 2L)
  expect_identical(c(unlist(forked), estimate_rates()$logml), rep(first$logml, 3L))
  expect_identical(kept_process(), process)
})

test_that("without links, as on Windows, a script sees what it writes and changes no file", {
  folder <- withr::local_tempdir()
  writeLines("options(warpbridge.links = FALSE)", file.path(folder, "profile.R"))
  writeLines("1", file.path(folder, "own"))
  script <- sprintf(
    'own <- "%s/own"; cat("2\\n", file = own, append = TRUE); total <- sum(scan(own, quiet = TRUE))
     parameters <- "real x;"; log_density <- function(p, data) dnorm(p$x, log = TRUE) + total', folder
  )
  writeLines(script, file.path(folder, "model.R"), sep = "\r\n")
  withr::local_envvar(R_PROFILE_USER = file.path(folder, "profile.R"))
  draws <- withr::with_seed(1, cbind(x = rnorm(1000L)))
  expect_recovers(estimate(draws, file.path(folder, "model.R"), max_evaluations = 4000), 3)
  expect_identical(readLines(file.path(folder, "own")), "1")
})
