# Finds the data of a BUGS model that only stand for a density or a constraint written by hand. Their constants are
# arbitrary, and only the author knows which of them belong to the model.

# A sentence about the first such node, or NULL.
pseudo_data <- function(graph, roles) {
  kinds <- distribution_names(graph)
  limiting <- graph$observed & kinds == "dinterval" & seq_along(kinds) %in% graph$to
  limiting[roles$censored[, 2L]] <- FALSE
  found <- lapply(subgroups(graph, which(graph$observed & kinds %in% c("dpois", "dbern", "dbin"))), trick, graph)
  c(unlist(found), if (any(limiting)) {
    paste(
      node_place(graph, which(limiting)[1L]), "constrains the parameters, and is counted among the data.",
      "If it is meant as a part of the prior, truncate that with T( , )"
    )
  })[1L]
}

# The zeros trick is 0 ~ dpois(C - log density), and the ones trick 1 ~ dbern(density / C).
trick <- function(group, graph) {
  zeros <- group$relation$value$call == "dpois"
  source <- group
  value <- group$relation$value$arguments[[1L]]
  parent <- graph$owner[group$parts[[1L]]$elements[1L]]
  if (isFALSE(graph$random[parent])) {
    source <- graph$groups[[graph$group[parent]]]
    value <- source$relation$value
  }
  ordinary <- if (zeros) c("exp", "*", "/") else inverse_links[-1L]
  if (is.numeric(value) || is.null(value$call) || value$call %in% ordinary || any(group$target$fixed != 1 - zeros)) {
    return(NULL)
  }
  added <- group$scope$turns * scaling_constant(value, zeros, source$scope)
  paste0(
    node_place(graph, group$nodes[1L]), " uses the ", if (zeros) "zeros" else "ones", " trick. ",
    if (added > 0) sprintf("If the constant there is no part of your density, add %.12g to log c. ", added),
    "Check that the density has all of its own constants"
  )
}

# C or log C, where that is the last or the first term.
scaling_constant <- function(value, zeros, scope) {
  fixed <- lapply(value$arguments, function(argument) compiled(argument, scope)$fixed)
  last <- Find(function(x) length(x) == 1L, fixed[if (value$call == "-") 1L else if (zeros) 2:1 else 2L])
  if (is.null(last) || !value$call %in% (if (zeros) c("+", "-") else "/")) 0 else if (zeros) last[1L] else log(last[1L])
}
