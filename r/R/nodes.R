# The parameters of a JAGS or NIMBLE model, as the job's declarations.
#
# A node has a `type` of Stan's, and the `columns` of the draws that hold it, in the job's order. A scalar has the type
# "real", and a `lower` and an `upper` bound, each a number or an earlier node's column.

scalar_nodes <- function(columns, lower, upper) {
  unname(Map(list, type = "real", columns = columns, lower = lower, upper = upper))
}

variable_of <- function(columns) sub("\\[.*", "", columns)

# The `declarations`, the `draws` under their names, and the table's `columns` in the order of the job's points.
declared_nodes <- function(nodes, table) {
  variables <- variable_of(vapply(nodes, function(node) node$columns[1L], ""))
  bounding <- unlist(lapply(nodes, function(node) Filter(is.character, node[c("lower", "upper")])))
  parts <- vector("list", length(nodes))
  for (own in split(seq_along(nodes), variables)) {
    name <- variables[own[1L]]
    whole <- if (!name %in% variable_of(bounding)) declared_array(nodes[own], name)
    if (is.null(whole)) {
      # A row of a matrix, say, needs a name of its own.
      names <- if (length(own) > 1L) paste0(name, "_node", seq_along(own)) else name
      parts[own] <- Map(declared_node, nodes[own], names)
    } else {
      parts[[max(own)]] <- whole
    }
  }
  part <- function(name) unlist(lapply(parts, `[[`, name))
  draws <- `colnames<-`(table[, part("columns"), drop = FALSE], part("names"))
  list(
    declarations = paste(part("text"), collapse = "\n"), columns = part("columns"),
    draws = cbind(draws, table[, colnames(table) == ".chain", drop = FALSE])
  )
}

job_order <- function(name, shape) as.vector(flattened(element_names(name, shape), shape))

bounded_real <- function(node) {
  bound <- function(x) if (is.character(x)) sprintf("`%s`", x) else stan_number(x)
  sprintf("real<lower=%s, upper=%s>", bound(node$lower), bound(node$upper))
}

declared_node <- function(node, name) {
  shape <- if (node$type == "simplex") length(node$columns) else rep(sqrt(length(node$columns)), 2L)
  form <- if (node$type == "real") {
    list(text = sprintf("%s `%s`;", bounded_real(node), node$columns), names = node$columns)
  } else {
    list(text = sprintf("%s[%d] `%s`;", node$type, shape[1L], name), names = job_order(name, shape))
  }
  c(form, node["columns"])
}

# Scalars that fill an array and are alike, so that the job sees its axes. Otherwise NULL.
declared_array <- function(nodes, name) {
  columns <- unlist(lapply(nodes, `[[`, "columns"))
  kinds <- unique(lapply(nodes, `[`, c("type", "lower", "upper")))
  if (length(nodes) < 2L || nodes[[1L]]$type != "real" || length(kinds) > 1L) {
    return(NULL)
  }
  indices <- strsplit(gsub(".*\\[|[] ]", "", columns), ",", fixed = TRUE)
  shape <- apply(matrix(as.integer(unlist(indices)), ncol = length(columns)), 1L, max)
  if (prod(shape) == length(columns)) {
    names <- job_order(name, shape)
    text <- sprintf("array[%s] %s `%s`;", toString(shape), bounded_real(nodes[[1L]]), name)
    list(text = text, names = names, columns = columns[match(names, gsub(" ", "", columns))])
  }
}
