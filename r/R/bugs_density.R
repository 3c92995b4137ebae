# The log density of a BUGS model over its continuous parameters.
#
# A node that no data depend on integrates to 1, and is left out. A censored value is integrated by its distribution
# function. Discrete nodes are summed out in `clusters`: those that share a child are in one.

# The states of a cluster of several nodes, beyond which it is refused. Each state is one more pass over its children.
most_joint_states <- 1024

# A state has at most this many numbers, and so stays in the processor's outer cache or near it.
largest_state <- 4e5

# For each node, whether it is `needed`, and whether as a `parameter`, or is `summed`. `censored` has two columns: nodes
# and their intervals.
node_roles <- function(graph) {
  if (!any(graph$observed)) refuse("the model has no observed node", "Give JAGS the data, and fit it again.")
  needed <- reached(graph$observed, graph$to, graph$from)
  for (group in subgroups(graph, which(needed & graph$random))) {
    if (is.null(group$distribution)) unknown_to_us("distribution", group$relation$value$call, group$relation$line)
    if (length(group$bounds) && is.null(group$distribution$p)) {
      unknown_to_us("truncated distribution", group$relation$value$call, group$relation$line)
    }
  }
  property <- function(f) vapply(graph$groups, function(group) f(group$distribution), NA)[graph$group]
  latent <- needed & graph$random & !graph$observed
  children <- tabulate(graph$from[needed[graph$to]], length(needed))
  censored <- matrix(0L, 0L, 2L)
  for (group in subgroups(graph, which(graph$observed & distribution_names(graph) == "dinterval"))) {
    if (!is.null(group$parts[[1L]]$elements)) {
      censored <- rbind(censored, cbind(graph$owner[group$parts[[1L]]$elements], group$nodes))
    }
  }
  integrable <- latent & children == 1L & property(function(distribution) !is.null(distribution$p))
  censored <- censored[which(integrable[censored[, 1L]]), , drop = FALSE]
  latent[censored[, 1L]] <- FALSE
  summed <- latent & property(function(distribution) identical(distribution$type, "discrete"))
  list(needed = needed, parameter = latent & !summed, summed = summed, censored = censored)
}

# Each node's `cluster`, or 0; the number of `states` of each; and the groups of `labels`, with their digits in a state.
label_clusters <- function(graph, summed, terms, censored) {
  from <- c(graph$from, censored[, 1L])
  to <- c(graph$to, censored[, 2L])
  passes <- !graph$random | summed | seq_along(summed) %in% censored[, 1L]
  inside <- reached(summed, from, to, passes) & reached(terms, to, from, passes)
  kept <- inside[from] & passes[from] & inside[to]
  ends <- c(from[kept], to[kept])
  cluster <- seq_along(summed) * inside
  repeat {
    least <- rep(pmin(cluster[from[kept]], cluster[to[kept]]), 2L)
    if (all(cluster[ends] == least)) break
    falling <- order(least, decreasing = TRUE)
    cluster[ends[falling]] <- least[falling]
  }
  cluster <- match(cluster, unique(cluster[summed]), 0L)
  labels <- subgroups(graph, which(summed))
  sizes <- lowest <- stride <- numeric(length(summed))
  for (group in labels) {
    ranges <- node_ranges(graph, group)
    lowest[group$nodes] <- ranges[, 1L]
    sizes[group$nodes] <- if (ncol(group$elements) == 1L) ranges[, 2L] - ranges[, 1L] + 1 else Inf
  }
  require_summable(graph, which(summed), sizes[summed], cluster[summed])
  stride[summed] <- stats::ave(sizes[summed], cluster[summed], FUN = cumprod) / sizes[summed]
  list(
    cluster = cluster, states = vapply(split(sizes[summed], cluster[summed]), prod, 0), labels = labels,
    digits = function(state, nodes) lowest[nodes] + ((state - 1) %/% stride[nodes]) %% sizes[nodes]
  )
}

require_summable <- function(graph, nodes, sizes, cluster) {
  remedy <- "Sum it out in the model, or give the log density as a function."
  if (!all(is.finite(sizes))) {
    first <- node_place(graph, nodes[!is.finite(sizes)][1L])
    refuse(paste(first, "is discrete, and has no fixed, finite range"), remedy)
  }
  large <- stats::ave(sizes, cluster, FUN = function(own) length(own) > 1L && prod(own) > most_joint_states) > 0
  if (any(large)) {
    refuse(sprintf(
      "%s is discrete, and given the rest it is not independent of %d other discrete nodes",
      node_place(graph, nodes[large][1L]), sum(cluster == cluster[large][1L]) - 1L
    ), remedy)
  }
}

arguments_of <- function(group, state) lapply(group$parts, function(part) part$run(state))

# The interval (lower, upper] to which a group is truncated, and the `least` value in it.
truncation <- function(group, state) {
  side <- function(k, none) if (is.null(group$bounds[k][[1L]])) none else as.vector(group$bounds[[k]]$run(state))
  least <- side(1L, -Inf)
  list(least = least, lower = least - identical(group$distribution$type, "discrete"), upper = side(2L, Inf))
}

# The log density of each case of a group, or with `interval` its log probability of lying where that was seen to.
log_terms <- function(group, state, interval = NULL) {
  arguments <- arguments_of(group, state)
  limits <- truncation(group, state)
  mass <- function(lower, upper) log_probability(group$distribution, arguments, lower, upper)
  if (is.null(interval)) {
    x <- group$target$run(state)
    terms <- do.call(group$distribution$density, c(list(x), arguments))
    if (length(group$bounds)) terms <- terms + log(as.vector(x) >= limits$least & as.vector(x) <= limits$upper)
  } else {
    cuts <- cbind(-Inf, interval$parts[[2L]]$run(state), Inf)
    seen <- interval$target$run(state)
    terms <- mass(pmax(at_column(cuts, seen + 1), limits$lower), pmin(at_column(cuts, seen + 2), limits$upper))
  }
  if (length(group$bounds)) terms <- terms - mass(limits$lower, limits$upper)
  # JAGS too takes an invalid argument for a density of zero.
  if (anyNA(terms)) terms[is.na(terms)] <- -Inf
  matrix(terms, state$.points, group$scope$turns)
}

# The sum of the log densities of the nodes that `terms` marks, as a function of a matrix with a column for each point
# and a row for each of the `elements`. `summed` and `censored` are as in node_roles().
bugs_density <- function(graph, elements, terms, summed = logical(length(terms)), censored = matrix(0L, 0L, 2L)) {
  terms[censored] <- TRUE
  clusters <- label_clusters(graph, summed, terms, censored)
  computed <- reached(terms, graph$to, graph$from, !graph$random) & !graph$random
  depth <- depths(graph, computed)
  terms[censored] <- FALSE
  # The steps and the terms of the nodes that are in a cluster, or of those that are not.
  plan <- function(clustered) {
    own <- (clusters$cluster > 0L) == clustered
    pairs <- censored[own[censored[, 2L]], , drop = FALSE]
    kinds <- split(seq_len(nrow(pairs)), graph$group[pairs[, 1L]] * length(graph$groups) + graph$group[pairs[, 2L]])
    list(steps = subgroups(graph, which(computed & own), depth[computed & own]), terms = c(
      lapply(subgroups(graph, which(terms & own)), function(group) list(group = group, nodes = group$nodes)),
      lapply(kinds, function(k) {
        list(group = subgroup(graph, pairs[k, 1L]), interval = subgroup(graph, pairs[k, 2L]), nodes = pairs[k, 2L])
      })
    ))
  }
  plain <- plan(FALSE)
  clustered <- plan(TRUE)
  at_points <- function(rows) {
    state <- bugs_state(graph, graph$scope$values, elements, rows)
    total <- Reduce(`+`, lapply(run_plan(plain, state), rowSums), numeric(ncol(rows)))
    if (any(summed)) total + summed_over_labels(clusters, clustered, state) else total
  }
  width <- sum(lengths(Filter(anyNA, graph$scope$known))) + length(graph$group)
  function(rows) {
    blocks <- split(seq_len(ncol(rows)), (seq_len(ncol(rows)) - 1L) %/% max(32, largest_state %/% width))
    suppressWarnings(unlist(lapply(blocks, function(k) at_points(rows[, k, drop = FALSE])), use.names = FALSE))
  }
}

run_plan <- function(plan, state) {
  for (group in plan$steps) set_nodes(state, group, group$parts[[1L]]$run(state))
  lapply(plan$terms, function(term) log_terms(term$group, state, term$interval))
}

# Pass k puts every cluster into its k-th state.
summed_over_labels <- function(clusters, plan, state) {
  members <- clusters$cluster[unlist(lapply(plan$terms, `[[`, "nodes"))]
  total <- -Inf
  for (k in seq_len(max(clusters$states))) {
    for (group in clusters$labels) {
      set_nodes(state, group, matrix(rep(clusters$digits(k, group$nodes), each = state$.points)))
    }
    sums <- rowsum(t(do.call(cbind, run_plan(plan, state))), members)
    sums[clusters$states < k, ] <- -Inf
    top <- pmax(sums, total, -.Machine$double.xmax)
    total <- top + log(exp(sums - top) + exp(total - top))
  }
  colSums(total)
}
