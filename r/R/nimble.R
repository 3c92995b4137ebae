# NIMBLE's models, whose parameters are the stochastic nodes that are not data.

is_nimble_mcmc <- function(x) is.environment(x) && isS4(x) && any(startsWith(methods::is(x), "MCMC"))

# Distributions on less than a box, whose elements the job cannot take one by one.
constrained_distributions <- c("ddirch", "dwish", "dinvwish", "dlkj_corr_cholesky", "dcar_normal")

# `draws` are those of runMCMC, beside their model, or the MCMC itself, which keeps its last chain.
nimble_problem <- function(draws, model) {
  if (is_nimble_mcmc(draws)) {
    mcmc <- if (is.null(draws[["Robject"]])) draws else draws$Robject
    if (is.null(model)) model <- mcmc$model
    draws <- as.matrix(draws$mvSamples)
    if (all(is.na(draws))) refuse("the MCMC holds no draws", "Call runMCMC() first.")
  }
  if (inherits(model, "CmodelBaseClass")) model <- model$Rmodel
  table <- draws_table(draws)
  nodes <- model$getNodeNames(stochOnly = TRUE, includeData = FALSE)
  # A node that no data depend on integrates to 1, so it need not have been monitored.
  needed <- function(node) any(model$isData(model$getDependencies(node, downstream = TRUE, stochOnly = TRUE)))
  elements <- lapply(nodes, model$expandNodeNames, returnScalarComponents = TRUE)
  monitored <- vapply(elements, function(names) all(names %in% colnames(table)), NA)
  require_saved(Filter(needed, nodes[!monitored]), NULL, "Add them to the monitors, and run the MCMC again.")
  unused <- if (!all(monitored)) model$getDependencies(nodes[!monitored], downstream = TRUE)
  nodes <- setdiff(nodes[monitored], unused)
  odd <- nodes[model$getDistribution(nodes) %in% constrained_distributions]
  if (length(odd)) {
    refuse(
      sprintf("%s is confined to a simplex or to matrices of a kind", odd[1L]),
      "Give the density as a function, with parameters declared as in Stan."
    )
  }
  columns <- model$expandNodeNames(nodes, returnScalarComponents = TRUE)
  used <- setdiff(model$getNodeNames(), unused)
  # A constraint is written as a datum, and is a part of the prior.
  observed <- model$getNodeNames(dataOnly = TRUE)
  run <- compiled_nimble_density(
    model, columns, used, setdiff(used, observed[model$getDistribution(observed) != "dconstraint"])
  )
  bounds <- nimble_bounds(model, nodes, table[spread_rows(table), columns, drop = FALSE])
  call <- list(
    log_posterior = function(pars) run(pars, FALSE), log_prior = function(pars) run(pars, TRUE),
    lb = bounds[1L, ], ub = bounds[2L, ]
  )
  problem <- vector_problem(table[, c(columns, intersect(".chain", colnames(table))), drop = FALSE], call)
  problem$model$prior_syntax <- "NAME ~ dnorm(0, sd = 1)"
  problem
}

# A column for each element. A bound that moves with other parameters is left to the density, which is zero beyond it.
nimble_bounds <- function(model, nodes, draws) {
  compiled <- model$CobjectInterface
  everything <- model$getVarNames(includeLogProb = TRUE)
  before <- lapply(everything, function(name) compiled[[name]])
  on.exit(for (k in seq_along(everything)) compiled[[everything[k]]] <- before[[k]])
  sizes <- lengths(lapply(nodes, model$expandNodeNames, returnScalarComponents = TRUE))
  at <- function(draw) {
    nimble::values(compiled, colnames(draws)) <- draw
    compiled$calculate()
    bound <- function(side) rep(vapply(nodes, function(node) compiled$getBound(node, side)[1L], 0), sizes)
    rbind(bound("lower"), bound("upper"))
  }
  bounds <- at(draws[1L, ])
  moving <- bounds != at(draws[nrow(draws), ]) | bounds != at(draws[nrow(draws) %/% 2L, ])
  bounds[moving] <- c(-Inf, Inf)[row(bounds)[moving]]
  `colnames<-`(bounds, colnames(draws))
}

# The log density of `nodes`, or of `prior_nodes`, at values of `columns`, compiled. It puts back the values that the
# model had.
compiled_nimble_density <- function(model, columns, nodes, prior_nodes) {
  message("Compiling the NIMBLE model's density.")
  # NIMBLE's compiler looks for its own functions on the search path.
  if (!"package:nimble" %in% search()) attachNamespace("nimble")
  generator <- eval(envir = globalenv(), quote(nimble::nimbleFunction(
    setup = function(model, columns, nodes, prior_nodes) NULL,
    run = function(point = double(1), prior_only = logical(0)) {
      returnType(double(0))
      before <- values(model, columns)
      values(model, columns) <<- point
      if (prior_only) log_density <- model$calculate(prior_nodes) else log_density <- model$calculate(nodes)
      values(model, columns) <<- before
      model$calculate(nodes)
      return(log_density)
    }
  )))
  if (!inherits(model$CobjectInterface, "CmodelBaseClass")) suppressMessages(nimble::compileNimble(model))
  suppressMessages(nimble::compileNimble(generator(model, columns, nodes, prior_nodes), project = model))$run
}
