# The examples' own JAGS programs, with the known values of docs/accuracy.md, and Carlin and Chib's pines.
example_fit <- function(name, monitors, inits = list(), thin = 1L) {
  folder <- file.path("../../../examples", name)
  data <- jsonlite::read_json(file.path(folder, "data.json"), simplifyVector = TRUE)
  code <- paste(readLines(file.path(folder, "model.bug")), collapse = "\n")
  fit <- suppressWarnings(jags_fit(code, data, monitors, inits, 1000L * thin))
  list(draws = stats::window(fit$draws, thin = thin), model = fit$model)
}

test_that("uscrime gives its conjugate constant", {
  fit <- example_fit("uscrime", c("alpha", "beta", "tau"), thin = 20L)
  expect_recovers(estimate(fit$draws, fit$model), -16.24769)
})

test_that("galaxies gives its constant from chains that keep one labelling", {
  fit <- example_fit("galaxies", c("mu0", "precision", "w0"), list(mu0 = c(10, 21, 33)), 4L)
  expect_recovers(estimate(fit$draws, fit$model), structure(-226.790, error = 0.001))
})

# The data are Williams's (1959). The Bayes factor of 4,862 is Green and O'Hagan's (1998), by quadrature.
test_that("the pines' strength follows the adjusted density, by R2jags", {
  y <- 10 * c(
    304, 247, 361, 348, 381, 233, 180, 311, 316, 231, 436, 188, 367, 174, 225, 265, 497, 262, 290, 167, 254, 384, 380,
    460, 190, 253, 292, 499, 167, 331, 345, 360, 285, 159, 377, 385, 248, 357, 262, 189, 303, 303
  )
  density <- c(
    292, 247, 323, 313, 315, 245, 199, 273, 271, 240, 338, 215, 322, 225, 275, 256, 345, 262, 267, 211, 241, 307, 327,
    326, 221, 253, 308, 389, 221, 292, 301, 314, 267, 221, 303, 320, 232, 303, 299, 208, 332, 282
  )
  adjusted <- c(
    254, 222, 322, 310, 309, 239, 192, 272, 263, 239, 332, 210, 290, 220, 238, 253, 342, 257, 264, 200, 239, 307, 326,
    325, 208, 231, 298, 381, 213, 285, 292, 314, 259, 214, 298, 306, 226, 303, 238, 184, 294, 282
  )
  code <- "model {
    for (i in 1:42) { y[i] ~ dnorm(a + b * (x[i] - mean(x)), tau) }
    a ~ dnorm(3000, 1e-6); b ~ dnorm(185, 1e-4); tau ~ dgamma(3, 180000)
  }"
  withr::local_seed(1)
  fits <- lapply(list(density, adjusted), function(x) {
    data <- list(y = y, x = x / 10)
    R2jags::jags(data, NULL, c("a", "b", "tau"), textConnection(code), quiet = TRUE, progress.bar = "none")
  })
  second <- as.data.frame(expect_silent(compare(fits)))[2L, ]
  expect_lt(abs(second$log_bayes_factor - log(4862)), 4 * second$log_bayes_factor_error + 1e-4)
})
