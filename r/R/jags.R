# Fits of JAGS, through rjags, R2jags, jagsUI or runjags. The density is read from the model's text, and checked against
# JAGS's own before it is used.

# Each package's argument for the nodes that are saved.
monitor_arguments <- c(
  jags = "variable.names", rjags = "parameters.to.save", jagsUI = "parameters.to.save",
  jagsUIbasic = "parameters.to.save", runjags = "monitor"
)

is_jags_fit <- function(fit, model) inherits(if (is.null(model)) fit else model, names(monitor_arguments))

jags_problem <- function(fit, model) {
  host <- intersect(class(if (is.null(model)) fit else model), names(monitor_arguments))[1L]
  if (inherits(fit, "jags")) {
    refuse("a JAGS model holds no draws", "Give what coda.samples() returned, and then the model.")
  }
  source <- jags_source(if (is.null(model)) fit else model)
  table <- draws_table(jags_draws(fit))
  read <- read_jags_model(source)
  graph <- read$graph
  nodes <- parameter_nodes(graph, read$roles$parameter)
  require_monitored(unlist(lapply(nodes, `[[`, "columns")), colnames(table), monitor_arguments[[host]])
  require_same_deviance(graph, read$roles, table)
  declared <- declared_nodes(nodes, table)
  observations <- unlist(graph$scope$known, use.names = FALSE)[graph$owner %in% which(graph$observed)]
  list(
    draws = declared$draws, model = jags_model(source, read, declared), data = Filter(Negate(anyNA), source$data),
    facts = fit_facts("a JAGS model", NULL, NULL, list(observations), FALSE)
  )
}

jags_draws <- function(fit) {
  if (inherits(fit, c("jagsUI", "jagsUIbasic"))) {
    fit$samples
  } else if (is.list(fit) && inherits(fit[[1L]], "mcarray")) {
    chains <- lapply(unname(fit), function(variable) lapply(coda::as.mcmc.list(variable), as.matrix))
    do.call(Map, c(list(cbind), chains))
  } else {
    fit
  }
}

# The model's `text`, its `data` with what a data block made, and one `state` of its unobserved nodes.
jags_source <- function(x) {
  model <- if (inherits(x, "runjags")) runjags_model(x) else if (inherits(x, "jags")) x else x[["model"]]
  # Chains that ran in parallel have a model each.
  if (!inherits(model, "jags") && is.list(model) && length(model)) model <- model[[1L]]
  if (!inherits(model, "jags")) {
    refuse("the fit does not hold its JAGS model", "With jags.basic(), set save.model = TRUE.")
  }
  text <- paste(model$model(), collapse = "\n")
  # A node of that name would hide JAGS's own deviance.
  text <- gsub("(?<![\\w.])deviance(?![\\w.])", "deviance.node", text, perl = TRUE, useBytes = TRUE)
  # model$data() also has each node that is only another name for a datum, and JAGS does not take those back.
  made <- model$data()[unique(defined_variables(text, "data"))]
  data <- changed(environment(model$data)$data, Filter(length, made))
  data <- lapply(data[names(data) %in% names(model$data())], function(x) `dim<-`(as.double(x), dim(x)))
  list(text = text, data = data, state = model$state()[[1L]])
}

runjags_model <- function(fit) {
  getExportedValue("runjags", "as.jags")(fit, adapt = 0L, quiet = TRUE)
}

# Every variable at one iteration of JAGS, and the deviance.
jags_values <- function(source, data, inits) {
  # JAGS cannot run the same model again without the modules that it had.
  modules <- c("dic", "glm"[grepl("dscaled|dordered", source$text)], "mix"[grepl("dnormmix|dbetabin", source$text)])
  modules <- setdiff(modules, rjags::list.modules())
  for (module in modules) rjags::load.module(module, quiet = TRUE)
  on.exit(for (module in modules) rjags::unload.module(module, quiet = TRUE))
  text <- textConnection(without_data_block(source$text))
  on.exit(close(text), add = TRUE)
  samples <- tryCatch(
    suppressWarnings({
      inits <- c(inits, .RNG.name = "base::Wichmann-Hill", .RNG.seed = 1L)
      model <- rjags::jags.model(text, data, list(inits), n.adapt = 0L, quiet = TRUE)
      rjags::adapt(model, 0L, end.adaptation = TRUE)
      # rjags crashes on a variable that is declared and has no nodes.
      monitors <- union(intersect(stats::variable.names(model), defined_variables(source$text, "model")), "deviance")
      rjags::jags.samples(model, monitors, 1L, progress.bar = "none")
    }),
    error = function(error) {
      refuse(
        sprintf("JAGS cannot compile the model again (%s)", trimws(gsub("\\s+", " ", conditionMessage(error)))),
        "Load the modules that it needs, with rjags::load.module()."
      )
    }
  )
  values <- lapply(samples, function(x) array(as.vector(x), unname(utils::head(dim(x), -2L))))
  c(values, lapply(data[setdiff(names(data), names(values))], as.array))
}

# The `graph` and its nodes' `roles`. The sum of all its log densities must be JAGS's.
read_jags_model <- function(source) {
  values <- jags_values(source, source$data, source$state)
  graph <- bugs_graph(bugs_relations(source$text, "model"), values, source$data)
  roles <- node_roles(graph)
  terms <- roles$needed & graph$random
  latent <- which(graph$owner %in% which(terms & !graph$observed))
  state <- unlist(values, use.names = FALSE)[latent]
  ours <- -2 * bugs_density(graph, latent, terms)(matrix(state))
  # With the parameters as data, the deviance holds their priors too.
  only <- function(nodes) {
    others <- !graph$owner %in% which(nodes)
    kept <- Map(function(x, offset) replace(x, others[offset + seq_along(x)], NA), values, graph$scope$offsets)
    Filter(function(x) !all(is.na(x)), kept)
  }
  data <- only(terms)
  for (name in intersect(names(data), names(source$data))) {
    data[[name]] <- ifelse(is.na(data[[name]]), source$data[[name]], data[[name]])
  }
  data <- changed(source$data, data)
  theirs <- jags_values(source, data, only(graph$random & !terms))$deviance[1L]
  if (!isTRUE(abs(ours - theirs) < 1e-6 + 1e-9 * abs(ours))) {
    refuse(
      sprintf("the model was not read as JAGS reads it: its log density is %.9g, not %.9g", -ours / 2, -theirs / 2),
      "Give the log density as a function, and please report this model."
    )
  }
  list(graph = graph, roles = roles)
}

# As in nodes.R, with parents first.
parameter_nodes <- function(graph, parameter) {
  if (!any(parameter)) {
    refuse("the model has no continuous parameter", "Its marginal likelihood is a finite sum, and needs no draws.")
  }
  depth <- depths(graph, parameter)
  scalar <- vapply(graph$groups, function(group) is.null(group$distribution$type), NA)[graph$group] & parameter
  do.call(c, lapply(subgroups(graph, which(parameter), depth[parameter]), function(group) {
    columns <- matrix(graph$columns[group$elements], nrow(group$elements))
    type <- group$distribution$type
    if (is.null(type)) {
      bounds <- lapply(1:2, node_bound, graph, group, node_ranges(graph, group), scalar)
      return(scalar_nodes(columns, bounds[[1L]], bounds[[2L]]))
    }
    # An element whose alpha is 0 is always 0.
    alpha <- if (type == "simplex") group$parts[[1L]]$fixed
    free <- tall(if (is.null(alpha)) matrix(1) else alpha, nrow(columns)) > 0
    lapply(seq_len(nrow(columns)), function(k) list(type = type, columns = columns[k, free[k, ]]))
  }))
}

# A bound that is another parameter is declared. Any other that moves is left to the density, which is zero beyond it.
node_bound <- function(side, graph, group, ranges, scalar) {
  bounds <- as.list(replace(ranges[, side], is.na(ranges[, side]), c(-Inf, Inf)[side]))
  part <- group$bounds[side][[1L]]
  if (is.null(part) && group$relation$value$call == "dunif") part <- group$parts[[side]]
  elements <- rep_len(c(part$elements, NA[is.null(part$elements)]), length(bounds))
  named <- which(scalar[graph$owner[as.integer(elements)]])
  replace(bounds, named, graph$columns[elements[named]])
}

require_monitored <- function(wanted, columns, argument) {
  missing <- unique(variable_of(setdiff(wanted, columns)))
  if (length(missing)) {
    all <- union(variable_of(setdiff(columns, c(".chain", "deviance"))), missing)
    refuse(
      sprintf("the draws lack %s, which the data depend on", toString(missing)),
      sprintf("Sample again with %s = c(%s).", argument, toString(dQuote(all, FALSE)))
    )
  }
}

# A monitored deviance shows whether the draws are those of this model and these data.
require_same_deviance <- function(graph, roles, table) {
  given <- which(graph$owner %in% which(roles$parameter | roles$summed) & graph$columns %in% colnames(table))
  monitored <- "deviance" %in% colnames(table) && !"deviance.node" %in% graph$columns
  if (!monitored || !all(which(roles$summed) %in% graph$owner[given])) {
    return(invisible())
  }
  rows <- table[spread_rows(table), , drop = FALSE]
  terms <- replace(graph$observed, roles$censored[, 2L], FALSE)
  ours <- -2 * bugs_density(graph, given, terms)(t(rows[, graph$columns[given], drop = FALSE]))
  # JAGS's own files have six digits.
  if (!isTRUE(stats::median(abs(ours - rows[, "deviance"])) < 0.05 + 1e-5 * max(abs(ours)))) {
    refuse(
      sprintf("the first draw has the deviance %.7g, where the model gives %.7g", rows[1L, "deviance"], ours[1L]),
      "Give the model that the draws came from, with the same data."
    )
  }
}

# As in density.R. Every distribution of JAGS's is proper and normalised, and so is their product.
jags_model <- function(source, read, declared) {
  graph <- read$graph
  roles <- read$roles
  elements <- match(declared$columns, graph$columns)
  density <- bugs_density(graph, elements, roles$needed & graph$random, roles$summed, roles$censored)
  prior <- bugs_density(graph, elements, roles$parameter | roles$summed, roles$summed)
  list(
    declarations = declared$declarations, has_prior = TRUE, normalised = TRUE, doubt = pseudo_data(graph, roles),
    bind = function(shapes) list(value = density, prior = prior, vectorized = TRUE),
    with_data = function(changes) {
      if (length(defined_variables(source$text, "data"))) {
        refuse("the model has a data block, which is not run again for other data", "Move its lines into the model.")
      }
      source$data <- changed(source$data, changes)
      jags_model(source, read_jags_model(source), declared)
    }
  )
}
