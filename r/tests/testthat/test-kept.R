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
