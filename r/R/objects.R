# R's objects in the job's terms: draws as one table, and data as JSON. The reader of .rds files and the R package both
# use this file, so it needs only base R, and an object's own package.

# A numeric matrix with a named column for each quantity. `.chain` gives the chain, where the object has chains.
draws_table <- function(x) {
  kind <- class(x)
  if ("brmsfit" %in% kind) {
    renamed <- stanfit_table(x$fit)
    original <- stanfit_table(x$fit, stan_names = TRUE)
    cbind(original, renamed[, !colnames(renamed) %in% colnames(original), drop = FALSE])
  } else if ("stanreg" %in% kind) {
    stanfit_table(x$stanfit)
  } else if ("stanfit" %in% kind) {
    stanfit_table(x)
  } else if ("CmdStanMCMC" %in% kind) {
    divergent <- as.vector(x$sampler_diagnostics(format = "draws_array")[, , "divergent__"])
    cbind(draws_table(x$draws()), divergent__ = divergent)
  } else if ("draws" %in% kind && !is.data.frame(x)) {
    draws_table(posterior::as_draws_df(x))
  } else if (any(c("rjags", "bugs") %in% kind)) {
    # sims.matrix is shuffled. R2jags sorts the columns when it converts a fit for coda, and so for bridgesampling.
    sims <- (if ("rjags" %in% kind) x$BUGSoutput else x)$sims.array
    draws_table(sims[, , order(dimnames(sims)[[3L]]), drop = FALSE])
  } else {
    plain_table(x)
  }
}

plain_table <- function(x) {
  if (is.data.frame(x)) {
    frame_table(x)
  } else if (is.numeric(x) && length(dim(x)) == 3L) {
    chains <- rep(seq_len(ncol(x)), each = nrow(x))
    cbind(named_columns(matrix(x, length(chains), dimnames = list(NULL, dimnames(x)[[3L]]))), .chain = chains)
  } else if (is.numeric(x) && length(dim(x)) < 3L) {
    named_columns(matrix(as.double(x), NROW(x), dimnames = list(NULL, if (is.matrix(x)) colnames(x))))
  } else if (is.list(x) && length(x) && (!is.object(x) || inherits(x, "mcmc.list"))) {
    list_table(unclass(x))
  } else {
    chains <- tryCatch(coda::as.mcmc.list(x), error = function(error) not_draws(x))
    list_table(unclass(chains))
  }
}

not_draws <- function(x) {
  refuse(
    sprintf("an object of class %s does not hold draws in a known form", class(x)[1L]),
    "Give a Stan or JAGS fit, a matrix or data frame with named columns, an mcmc.list or a posterior draws object."
  )
}

# coda's names for columns that have none.
named_columns <- function(table) {
  if (is.null(colnames(table))) colnames(table) <- sprintf("var%d", seq_len(ncol(table)))
  table
}

frame_table <- function(frame) {
  columns <- as.list(unclass(frame))
  labels <- grepl("chain|walker", names(columns), ignore.case = TRUE) & !vapply(columns, is.numeric, NA)
  columns[labels] <- lapply(columns[labels], function(label) match(label, unique(label)))
  columns <- Filter(is.numeric, columns)
  if (!length(columns)) not_draws(frame)
  arrays_table(columns)
}

# A list of chains, NIMBLE's list of samples and summary, or a list of variables as rstan::extract gives it.
list_table <- function(items) {
  is_chain <- function(item) inherits(item, "mcmc") || length(dim(item)) == 2L && !is.null(colnames(item))
  if ("samples" %in% names(items) && (is.list(items[["samples"]]) || is_chain(items[["samples"]]))) {
    return(draws_table(items[["samples"]]))
  }
  if (all(vapply(items, is_chain, NA))) {
    return(stacked(lapply(items, plain_table)))
  }
  if (is.null(names(items)) || !all(vapply(items, is.numeric, NA)) || length(unique(vapply(items, NROW, 0))) > 1L) {
    not_draws(items)
  }
  arrays_table(items)
}

# Named arrays whose first index is the draw.
arrays_table <- function(arrays) {
  names <- Map(element_names, names(arrays), lapply(arrays, function(array) dim(array)[-1L]))
  values <- as.double(unlist(arrays, use.names = FALSE))
  matrix(values, NROW(arrays[[1L]]), sum(lengths(names)), dimnames = list(NULL, unlist(names, use.names = FALSE)))
}

stacked <- function(chains) {
  columns <- colnames(chains[[1L]])
  if (!all(vapply(chains, function(chain) setequal(colnames(chain), columns), NA))) {
    refuse("the chains do not have the same columns", "Give chains of one model.")
  }
  columns <- columns[columns != ".chain"]
  in_order <- function(chain) if (identical(colnames(chain), columns)) chain else chain[, columns, drop = FALSE]
  cbind(do.call(rbind, lapply(chains, in_order)), .chain = rep(seq_along(chains), vapply(chains, nrow, 0L)))
}

# With the first index varying fastest, as in R.
element_names <- function(name, shape) {
  if (!length(shape)) {
    return(name)
  }
  sprintf("%s[%s]", name, do.call(paste, c(unname(expand.grid(lapply(shape, seq_len))), sep = ",")))
}

# The draws after warm-up. brms renames the columns, but keeps Stan's variables and their shapes in the same order.
stanfit_table <- function(fit, stan_names = FALSE) {
  sim <- attr(fit, "sim")
  method <- attr(fit, "stan_args")[1L][[1L]]$method
  if (!length(sim$samples) || !is.null(method) && !method %in% c("sampling", "sample")) {
    refuse("the fit holds no MCMC draws", "Fit the model by sampling: an approximation is not the posterior.")
  }
  names <- sim$fnames_oi
  if (stan_names) names <- unlist(Map(element_names, names(sim$dims_oi), sim$dims_oi), use.names = FALSE)
  stacked(Map(function(chain, warmup) {
    table <- matrix(unlist(chain, use.names = FALSE), ncol = length(chain))
    colnames(table) <- names
    table <- table[seq_len(nrow(table)) > warmup, , drop = FALSE]
    cbind(table, divergent__ = utils::tail(attr(chain, "sampler_params")[["divergent__"]], nrow(table)))
  }, sim$samples, sim$warmup2))
}

# A named list as a JSON object in Stan's layout, with every digit. A factor gives its codes, as it does in rstan.
# Entries that JSON cannot hold, such as functions, are left out.
stan_json <- function(data) {
  keys <- names(data)
  values <- if (is.list(data) && !is.null(keys)) lapply(as.list(data), json_value)[nzchar(keys) & !duplicated(keys)]
  values <- unlist(values)
  paste0("{", paste(sprintf("%s: %s", json_text(names(values)), values), collapse = ",\n"), "}")
}

json_value <- function(x) {
  if (is.list(x)) {
    if (!is.null(names(x))) {
      return(stan_json(x))
    }
    return(paste0("[", paste(unlist(lapply(unclass(x), json_value), use.names = FALSE), collapse = ","), "]"))
  }
  if (!typeof(x) %in% c("logical", "integer", "double", "character")) {
    return(NULL)
  }
  shape <- if (is.null(dim(x)) && length(x) != 1L) length(x) else dim(x)
  values <- as.vector(flattened(as.vector(unclass(x)), shape))
  items <- if (is.character(values)) json_text(values) else sprintf("%.17g", as.double(values))
  if (!is.character(values)) items[!is.finite(values)] <- json_text(items[!is.finite(values)])
  for (axis in rev(seq_along(shape))) {
    rows <- matrix(items, shape[axis], prod(shape[seq_len(axis - 1L)]))
    items <- vapply(seq_len(ncol(rows)), function(j) paste0("[", paste(rows[, j], collapse = ","), "]"), "")
  }
  items
}

json_text <- function(text) {
  text <- gsub("([\"\\\\])", "\\\\\\1", enc2utf8(as.character(text)))
  for (code in 1:31) text <- gsub(intToUtf8(code), sprintf("\\u%04x", code), text, fixed = TRUE)
  sprintf("\"%s\"", text)
}
