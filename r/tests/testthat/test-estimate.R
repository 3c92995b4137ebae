test_that("a closure sees the session's data, and its result prints, compares and outlives its folder", {
  before <- list.files(tempdir())
  seed <- .Random.seed
  first <- estimate_rates()
  expect_recovers(first, rates$log_c)
  expect_identical(c(first$verdict, first$chains, first$draws), c("ok", "2", "1000"))
  expect_identical(list.files(tempdir()), before)
  expect_identical(.Random.seed, seed)
  expect_output(print(first), "^log c +-7\\.3.*verdict +ok")
  expect_no_match(paste(first$text, collapse = " "), "result.json")
  expect_output(print(summary(first)), "diagnostics\n +[a-z]")

  shift <- log(3)
  tripled <- function(pars, data) shift + rates_density(pars, data)
  folder <- tempfile("a folder ")
  second <- unserialize(serialize(estimate_rates(posterior::as_draws_array(rates$chains), tripled, out = folder), NULL))
  expect_equal(jsonlite::read_json(file.path(folder, "result.json"))$estimate, second$logml)
  both <- suppressWarnings(compare(first, "times <3>" = second, prior = c("times <3>" = 1, first = 3)))
  expect_identical(both$models$name, c("first", "times <3>"))
  expect_equal(both$models$log_bayes_factor, c(0, shift), tolerance = 0.005)
  expect_equal(both$models$probability, c(0.5, 0.5), tolerance = 0.005)
  expect_output(print(both), "times <3>")

  shown <- NULL
  previous <- options(viewer = function(path) shown <<- readLines(path))
  on.exit(options(previous))
  report(both)
  expect_match(paste(shown, collapse = " "), "times &lt;3&gt;")
})

test_that("declared parameters have their shapes, their sizes from the data, and a gradient", {
  set.seed(2)
  means <- matrix(1:6, 2L)
  draws <- list(M = array(rnorm(6000L, rep(means, each = 1000L)), c(1000L, 2L, 3L)), s = rgamma(1000L, 3))
  density <- function(p, data) -sum((p$M - data$means)^2) / 2 + 2 * log(p$s) - p$s
  gradient <- function(p, data) list(M = data$means - p$M, s = 2 / p$s - 1)
  declarations <- "matrix[2, K] M; real<lower=0> s;"
  data <- list(K = 3, means = means, unused = density)
  result <- estimate(draws, density, data, parameters = declarations, gradient = gradient, max_evaluations = 6000)
  expect_recovers(result, 3 * log(2 * pi) + lgamma(3))

  bound <- declared_model(declarations, density, data, gradient)$bind(list(M = 2:3, s = integer()))
  request <- list(kind = "with_gradient", rows = cbind(c(numeric(6L), 1)), width = 8L)
  expect_equal(evaluate_points(bound, request)$values, c(-46.5, 1, 3, 5, 2, 4, 6, 1))
})

test_that("a model file gets the data as they are", {
  model <- tempfile("a model ", fileext = ".R")
  writeLines(c("log_posterior <-", deparse(rates_density), "lb <- c(control = 0, treated = 0); ub <- lb + 1"), model)
  expect_recovers(estimate(rates$chains, model, rates$frame, max_evaluations = 4000), rates$log_c)
})

test_that("a JAGS run gives the constant", {
  code <- "model { for (i in 1:2) { p[i] ~ dbeta(1, 1); k[i] ~ dbin(p[i], n[i]) } }"
  inits <- lapply(1:2, function(seed) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = seed))
  jags <- rjags::jags.model(textConnection(code), rates$frame[c("k", "n")], inits, n.chains = 2L, quiet = TRUE)
  draws <- rjags::coda.samples(jags, "p", 1000L, progress.bar = "none")
  density <- function(p) sum(dbinom(rates$frame$k, rates$frame$n, p, log = TRUE))
  expect_recovers(estimate(draws, density, lb = c(p = 0), ub = c(p = 1), max_evaluations = 4000), rates$log_c)
})

test_that("an unreliable result is returned with a warning of its own class", {
  wrong <- function(pars, data) rates_density(pars, data) + 20 * pars[["control"]]
  condition <- expect_warning(result <- estimate_rates(model = wrong), class = "warpbridge_unreliable")
  expect_true("wrong-density" %in% condition$codes)
  expect_identical(result$verdict, "unreliable")
})

test_that("faults are errors in R's terms", {
  failing <- function(pars, data) if (pars[["control"]] > 0.3) stop("too\nhigh") else rates_density(pars, data)
  expect_error(estimate_rates(model = failing), "too high.*control = 0\\.[3-9]", class = "warpbridge_input_error")
  expect_error(estimate_rates(burnin = 10), "Did you mean burn_in", class = "warpbridge_input_error")
  outside <- as.matrix(rates$chains)
  outside[7L, "control"] <- 2
  expect_error(estimate_rates(outside), "^the draws, row 7: control is 2")
  expect_error(estimate(rates$chains), "Give the log density too", class = "warpbridge_input_error")
  expect_error(estimate(rates$chains, rates_density, lb = c(contorl = 0)), "lb does not match.*treated, control")
  expect_error(compare(1, 2), "Give a fit, or what estimate")
})

test_that("progress is reported, and an interrupt ends the job", {
  estimate_rates()
  job <- kept_jobs[[as.character(Sys.getpid())]]$job
  running <- job$is_alive
  slow <- function(pars, data) {
    Sys.sleep(0.005)
    rates_density(pars, data)
  }
  interrupt <- function(message) {
    expect_match(conditionMessage(message), "^\\[[0-9]+ s\\] ")
    expect_true(running())
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(10)
  }
  outcome <- tryCatch(
    withCallingHandlers(estimate_rates(model = slow, progress = TRUE), message = interrupt),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_false(running())
})

test_that("several cores give the same digits as one", {
  processes <- tempfile()
  session <- Sys.getpid()
  noting <- function(pars, data) {
    # Only a slow density is forked, and its cost is measured in the session.
    if (Sys.getpid() == session) Sys.sleep(0.01)
    cat(paste0(Sys.getpid(), "\n"), file = processes, append = TRUE)
    rates_density(pars, data)
  }
  expect_identical(estimate_rates(model = noting, cores = 2L)$logml, estimate_rates()$logml)
  expect_gt(length(unique(readLines(processes))), 2L)
})
