# What commit f2acdbb offered, and what it saved for the model in helper-rates.R. The second model's density is e times
# the first's.
saved <- readRDS(test_path("released", "f2acdbb.rds"))

test_that("every released function keeps its arguments, in their order", {
  released <- list(
    estimate = "draws model data ... parameters lb ub gradient cores out progress",
    bridge_sampler = paste(
      "samples log_posterior ... data lb ub repetitions param_types method cores use_neff packages varlist envir",
      "rcppFile maxiter silent verbose stanfit_model gradient job_options"
    ),
    compare = "... prior out", report = "x file", bf = "..."
  )
  for (name in names(released)) {
    arguments <- strsplit(released[[name]], " ")[[1L]]
    expect_identical(intersect(names(formals(getExportedValue("warpbridge", name))), arguments), arguments)
  }
  expect_true(all(c("bayes_factor", "error_measures", "logml", "post_prob") %in% getNamespaceExports("warpbridge")))
})

test_that("saved results still print, summarise and give their report", {
  for (outcome in saved) {
    expect_output(print(outcome), "log c")
    expect_match(readLines(report(outcome, withr::local_tempfile()))[1L], "doctype", ignore.case = TRUE)
  }
  expect_equal(logml(saved$result), -7.366075478)
  expect_identical(summary(saved$repetitions)$Repetitions, 2L)
  expect_identical(error_measures(saved$result)$cv, saved$result$standard_error)
})

test_that("a saved result is compared with a new one", {
  new <- estimate_rates(model = function(pars, data) rates_density(pars, data) + 1)
  expect_true(all(names(saved$result) %in% names(new)))
  expect_equal(compare(saved$result, new)$models$log_bayes_factor, c(0, 1), tolerance = 0.01)
  expect_equal(bayes_factor(new, saved$result)$bf, exp(1), tolerance = 0.01)
})
