# The data of an R model file: as R had them where the file keeps that, and checked against what the density reads.

# A dump is evaluated with nothing but the functions that RDump.java has accepted. Text that R cannot parse was not
# written by R, and has no more to it than `parsed`.
dumped_data <- function(text, parsed) {
  statements <- tryCatch(parse(text = text, keep.source = FALSE, encoding = "UTF-8"), error = function(error) NULL)
  if (is.null(statements)) {
    return(parsed)
  }
  allowed <- c(
    "c", "list", "structure", ":", "-", "+", "T", "F", "integer", "numeric", "double", "logical", "character",
    "as.integer", "as.numeric", "as.double"
  )
  functions <- list2env(mget(allowed, baseenv()), parent = emptyenv())
  parts <- lapply(statements, function(statement) {
    if (!as.character(statement[[1L]]) %in% c("<-", "=")) {
      return(eval(statement, functions))
    }
    structure(list(eval(statement[[3L]], functions)), names = as.character(statement[[2L]]))
  })
  if (length(parts) == 1L) parts[[1L]] else do.call(c, parts)
}

# JSON's true and false arrive as 1 and 0, which would index otherwise. `marks` is DataFile.logical.
with_logicals <- function(value, marks) {
  if (!is.list(value)) {
    if (identical(marks, 1)) storage.mode(value) <- "logical"
    return(value)
  }
  if (identical(marks, 0) || !length(marks)) {
    return(value)
  }
  keys <- if (is.null(names(marks))) seq_along(value) else names(marks)
  value[keys] <- Map(with_logicals, value[keys], marks)
  value
}

# Every call in a function's body, but for those inside functions with an argument that hides `argument`.
calls_in <- function(code, argument) {
  if (!is.call(code) || identical(code[[1L]], quote(`function`)) && argument %in% names(code[[2L]])) {
    return(list())
  }
  c(list(code), unlist(lapply(Filter(is.call, as.list(code)), calls_in, argument), recursive = FALSE))
}

is_call_to <- function(call, functions) is.name(call[[1L]]) && as.character(call[[1L]]) %in% functions

# The name in `object$name` or `object[["name"]]`, or NULL.
entry_read <- function(call, object) {
  if (!is.call(call) || length(call) != 3L || !identical(call[[2L]], object)) {
    return(NULL)
  }
  if (is_call_to(call, "$") || is_call_to(call, "[[") && is.character(call[[3L]])) as.character(call[[3L]])
}

is_used_as_frame <- function(object, calls) {
  any(vapply(calls, function(call) {
    length(call) > 1L && identical(call[2L][[1L]], object) &&
      (is_call_to(call, c("nrow", "ncol", "dim")) || is_call_to(call, "[") && length(call) > 3L)
  }, NA))
}

# A dump of a data frame's columns, and JSON, lose what the density's code still shows. R reads what is missing as NULL,
# and a likelihood summed over NULL is silently 0.
data_for <- function(density, data, from_json) {
  formal <- names(formals(density))
  argument <- if ("data" %in% formal) "data" else formal[2L]
  if (!length(argument) || is.na(argument) || !is.list(data)) {
    return(data)
  }
  object <- as.name(argument)
  calls <- calls_in(body(density), argument)
  require_entries(data, object, calls)
  if (!is.object(data) && length(unique(lengths(data))) == 1L && is_used_as_frame(object, calls)) {
    return(list2DF(data))
  }
  if (from_json) json_entries(data, object, calls) else data
}

json_entries <- function(data, object, calls) {
  for (read in unique(calls)) {
    name <- entry_read(read, object)
    if (isTRUE(name %in% names(data))) data[[name]] <- json_entry(data[[name]], read, calls)
  }
  data
}

require_entries <- function(data, object, calls) {
  optional <- vapply(calls, function(call) {
    is_call_to(call, c("<-", "=", "is.null", "names", "exists")) && as.character(object) %in% all.names(call[2L])
  }, NA)
  absent <- Filter(function(entry) is.na(pmatch(entry, names(data))), unlist(lapply(calls, entry_read, object)))
  if (length(absent) && !any(optional)) {
    refuse(
      sprintf("the model reads '%s', which is not in the data", absent[1L]), "Give it with --data, or correct the name."
    )
  }
}

# `read` is the code that reads this entry, such as data$y.
json_entry <- function(value, read, calls) {
  uses <- Filter(function(call) length(call) > 2L && identical(call[[2L]], read), calls)
  is_records <- is.list(value) && is.null(names(value)) && length(value) && all(vapply(value, is.list, NA))
  if (is_records && (is_used_as_frame(read, calls) || length(unlist(lapply(uses, entry_read, read))))) {
    columns <- unique(unlist(lapply(value, names)))
    column <- function(name) unlist(lapply(value, function(record) c(record[[name]], NA)[1L]))
    return(list2DF(sapply(columns, column, simplify = FALSE)))
  }
  if (is.atomic(value)) require_json_indexing(value, uses)
  value
}

require_json_indexing <- function(value, uses) {
  for (use in Filter(function(call) is_call_to(call, c("[", "[[")), uses)) {
    by_name <- any(vapply(as.list(use)[-(1:2)], is.character, NA))
    if (by_name || is_call_to(use, "[[") && length(use) == 3L && length(dim(value)) > 1L) {
      refuse(
        sprintf("the model reads %s, but JSON keeps no %s", deparse1(use), if (by_name) "names" else "list of vectors"),
        "Save the data with saveRDS(), and give that file as --data."
      )
    }
  }
}
