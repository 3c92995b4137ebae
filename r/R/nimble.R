# NIMBLE's models, whose parameters are the stochastic nodes that are not data.

is_nimble_mcmc <- function(x) is.environment(x) && isS4(x) && any(startsWith(methods::is(x), "MCMC"))

# Stan's types for distributions on less than a box. NIMBLE's Cholesky factor is the transpose of Stan's, so its
# elements are in the job's order already.
nimble_types <- c(
  ddirch = "simplex", dwish = "cov_matrix", dinvwish = "cov_matrix", dlkj_corr_cholesky = "cholesky_factor_corr"
)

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
  odd <- nodes[model$getDistribution(nodes) == "dcar_normal" | model$isDiscrete(nodes)]
  if (length(odd)) {
    refuse(
      sprintf("%s is discrete, or has an intrinsic CAR prior", odd[1L]),
      "Give the density as a function of continuous parameters, declared as in Stan."
    )
  }
  used <- setdiff(model$getNodeNames(), unused)
  # A constraint is written as a datum, and is a part of the prior.
  observed <- model$getNodeNames(dataOnly = TRUE)
  compile <- function(...) suppressMessages(nimble::compileNimble(...))
  # NIMBLE's compiler looks for its own functions on the search path.
  if (!"package:nimble" %in% search()) attachNamespace("nimble")
  message("Compiling the NIMBLE model's density.")
  if (!inherits(model$CobjectInterface, "CmodelBaseClass")) compile(model)
  declared <- declared_nodes(nimble_nodes(model, nodes, table), table)
  prior_nodes <- setdiff(used, observed[model$getDistribution(observed) != "dconstraint"])
  run <- compile(nimble_density(model, declared$columns, used, prior_nodes), project = model)$run
  list(draws = declared$draws, model = list(
    declarations = declared$declarations, has_prior = TRUE, prior_syntax = "NAME ~ dnorm(0, sd = 1)",
    bind = function(shapes) {
      part <- function(prior_only) function(row) max(run(row, prior_only), -Inf, na.rm = TRUE)
      list(value = part(FALSE), prior = part(TRUE))
    },
    with_data = function(changes) refuse("a NIMBLE model's data cannot be changed here", "Give other priors instead.")
  ))
}

# As in nodes.R.
nimble_nodes <- function(model, nodes, table) {
  columns <- lapply(nodes, model$expandNodeNames, returnScalarComponents = TRUE)
  bounds <- nimble_bounds(model, nodes, table[spread_rows(table), unlist(columns), drop = FALSE])
  do.call(c, unname(Map(function(own, type) {
    if (is.na(type)) scalar_nodes(own, bounds[1L, own], bounds[2L, own]) else list(list(type = type, columns = own))
  }, columns, unname(nimble_types[model$getDistribution(nodes)]))))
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

# The log density of `nodes`, or of `prior_nodes`, at values of `columns`. It puts back the values that the model had.
nimble_density <- function(model, columns, nodes, prior_nodes) {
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
  generator(model, columns, nodes, prior_nodes)
}
