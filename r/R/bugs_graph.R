# The nodes of a BUGS model, and what depends on what.
#
# A `group` is a relation with the turns of its loops in which no length varies. Each turn is a node. The graph has
#   groups                          each with its `relation`, its `scope`, and its `target` and `parts` compiled
#   group, turn, random, observed   for each node
#   from, to                        the edges, from each parent that is not constant
#   owner, columns                  for each element of every variable, its node and its name among the draws

# `values` has every variable at one iteration, and `data` what was given.
bugs_graph <- function(relations, values, data) {
  known <- lapply(values, function(value) value + NA)
  for (name in intersect(names(data), names(known))) known[[name]][] <- data[[name]]
  scope <- list(
    values = values, offsets = cumsum(lengths(values)) - lengths(values), counters = list(), turns = 1L,
    distributions = bugs_distributions()
  )
  flat <- unlist(values, use.names = FALSE)
  # A node that depends only on constants is one, which may settle an index.
  repeat {
    scope$known <- known
    graph <- connected(do.call(c, lapply(relations, relation_groups, scope)), scope)
    given <- unlist(known, use.names = FALSE)
    varying <- reached(graph$random & !graph$observed, graph$from, graph$to)
    settled <- is.na(given) & !is.na(flat) & graph$owner %in% which(!varying & !graph$random)
    if (!any(settled)) {
      return(c(graph, list(scope = scope, columns = unlist(Map(coda_names, names(values), values), use.names = FALSE))))
    }
    given[settled] <- flat[settled]
    known <- Map(function(x, offset) replace(x, TRUE, given[offset + seq_along(x)]), known, scope$offsets)
  }
}

coda_names <- function(name, value) element_names(name, if (length(value) > 1L) dim(value))

relation_groups <- function(relation, scope) {
  scope$line <- relation$line
  for (counter in seq_along(relation$loops)) {
    pieces <- evenly(scope, function(outer) {
      range <- structural(relation$loops[[counter]], outer)
      counters <- lapply(outer$counters, rep, each = ncol(range))
      counters[[names(relation$loops)[counter]]] <- as.vector(t(range))
      counters
    })
    scope$counters <- do.call(Map, c(list(c), pieces))
    scope$turns <- length(scope$counters[[1L]])
    if (!scope$turns) {
      return(list())
    }
  }
  evenly(scope, function(even) compiled_group(relation, even))
}

# The `parts` of a random relation are its distribution's arguments, and its `bounds` are those that are written.
compiled_group <- function(relation, scope) {
  expressions <- if (relation$random) relation$value$arguments else list(relation$value)
  target <- compiled_variable(relation$target, scope)
  if (is.null(target$elements)) {
    # Its index is a constant that has not been settled yet.
    target <- compiled_variable(relation$target, changed(scope, list(known = scope$values)))
  }
  list(
    relation = relation, scope = scope, target = target, elements = tall(target$elements, scope$turns),
    parts = lapply(Filter(length, expressions), compiled, scope),
    bounds = lapply(relation$bounds, function(bound) if (!is.null(bound)) compiled(bound, scope)),
    distribution = if (relation$random) scope$distributions[[relation$value$call]]
  )
}

connected <- function(groups, scope) {
  turns <- vapply(groups, function(group) group$scope$turns, 0L)
  group <- rep(seq_along(groups), turns)
  nodes <- split(seq_along(group), group)
  owner <- rep(NA_integer_, sum(lengths(scope$values)))
  for (k in seq_along(groups)) owner[as.vector(groups[[k]]$elements)] <- nodes[[k]]
  edges <- do.call(rbind, Map(function(one, own) {
    parents <- parents_of(c(one$parts, one$bounds))
    if (!is.null(parents)) cbind(owner[as.vector(tall(parents, length(own)))], own)
  }, groups, nodes))
  edges <- rbind(matrix(0L, 0L, 2L), edges)
  keys <- edges[, 1L] + as.double(length(group)) * edges[, 2L]
  edges <- edges[!is.na(keys) & !duplicated(keys), , drop = FALSE]
  random <- vapply(groups, function(one) one$relation$random, NA)[group]
  first <- unlist(lapply(groups, function(one) one$elements[, 1L]))
  list(
    groups = groups, group = group, turn = sequence(turns), random = random, first = first, owner = owner,
    observed = random & !is.na(unlist(scope$known, use.names = FALSE)[first]), from = edges[, 1L], to = edges[, 2L]
  )
}

# The nodes that paths reach from those that are marked, which go on only from nodes that are `open`.
reached <- function(marked, from, to, open = TRUE) {
  frontier <- marked
  while (any(frontier)) {
    frontier <- replace(logical(length(marked)), to[frontier[from]], TRUE) & !marked
    marked <- marked | frontier
    frontier <- frontier & open
  }
  marked
}

# For each node that is marked, the length of the longest path to it through such nodes.
depths <- function(graph, marked) {
  depth <- integer(length(marked))
  while (any(marked)) {
    depth[marked] <- depth[marked] + 1L
    marked <- marked & replace(logical(length(marked)), graph$to[marked[graph$from]], TRUE)
  }
  depth
}

# These nodes of one group, compiled as a group of their own.
subgroup <- function(graph, nodes) {
  group <- graph$groups[[graph$group[nodes[1L]]]]
  turns <- graph$turn[nodes]
  if (!identical(turns, seq_len(group$scope$turns))) {
    group <- compiled_group(group$relation, some_turns(group$scope, turns))
  }
  c(group, list(nodes = nodes))
}

# The nodes as groups, in the order of `depth`.
subgroups <- function(graph, nodes, depth = 0L * nodes) {
  unname(lapply(split(nodes, depth * length(graph$groups) + graph$group[nodes]), subgroup, graph = graph))
}

distribution_names <- function(graph) {
  vapply(graph$groups, function(one) if (one$relation$random) one$relation$value$call else "", "")[graph$group]
}

node_place <- function(graph, node) {
  line <- graph$groups[[graph$group[node]]]$relation$line
  sprintf("%s (line %d of the model)", graph$columns[graph$first[node]], line)
}

# A state of these points. `rows` has a column for each, with the values of these elements. The rest are as in `usual`.
bugs_state <- function(graph, usual, elements = integer(), rows = matrix(0, 0L, 1L)) {
  state <- list2env(list(.points = ncol(rows)))
  known <- graph$scope$known
  variable <- findInterval(elements - 1, graph$scope$offsets)
  for (k in which(vapply(known, anyNA, NA))) {
    x <- matrix(usual[[k]], ncol(rows), length(known[[k]]), byrow = TRUE)
    x[, elements[variable == k] - graph$scope$offsets[[k]]] <- t(rows[variable == k, , drop = FALSE])
    state[[names(known)[k]]] <- x
  }
  state
}

set_nodes <- function(state, group, value) {
  name <- group$relation$target$name
  force(value)
  # With no other reference to it, R changes the matrix in place.
  x <- state[[name]]
  state[[name]] <- NULL
  x[, group$elements - group$scope$offsets[[name]]] <- tall(value, state$.points * group$scope$turns)
  state[[name]] <- x
}

# The least and the greatest value of each node of a group, as two columns. NA where that is not constant.
node_ranges <- function(graph, group) {
  state <- bugs_state(graph, graph$scope$known)
  values <- function(part) {
    if (is.null(part$fixed) && is.null(part$elements)) matrix(NA_real_, 1L, prod(part$shape)) else part$run(state)
  }
  support <- group$distribution$support
  own <- if (is.null(support)) list(-Inf, Inf) else do.call(support, lapply(group$parts, values))
  limits <- function(side, tighter) {
    written <- if (length(group$bounds[side][[1L]])) values(group$bounds[[side]]) else NA
    rep_len(tighter(as.double(own[[side]]), as.vector(written), na.rm = TRUE), group$scope$turns)
  }
  cbind(limits(1L, pmax), limits(2L, pmin))
}
