# The model's side of the conversation that Protocol.java and Message.java describe. The worker of an R model file and
# the R package both use this file, so it needs only base R.

answer_tags <- list(busy = 0L, ready = 1L, values = 2L, refusal = 3L)

# The function of a bound model that each kind of request calls.
request_kinds <- c("value", "with_gradient", "prior", "to_named", "from_named")

# Functions that read the parts of a message from a connection. `at_end` is called if it closes.
message_reader <- function(connection, at_end = function() stop("the job's message is cut short")) {
  read <- function(what, count) {
    values <- readBin(connection, what, count, endian = "little")
    if (length(values) < count) at_end()
    values
  }
  integer <- function() read("integer", 1L)
  bytes <- function() read("raw", integer())
  text <- function() `Encoding<-`(rawToChar(bytes()), "UTF-8")
  value <- function() {
    tag <- integer()
    if (tag == 0L) {
      integer()
      shape <- read("integer", integer())
      return(shaped(read("double", prod(shape)), shape))
    }
    if (tag == 1L) {
      return(text())
    }
    items <- vector("list", integer())
    keys <- character(length(items))
    for (i in seq_along(items)) {
      if (tag == 3L) keys[i] <- text()
      items[[i]] <- value()
    }
    if (tag == 3L) {
      return(`names<-`(items, keys))
    }
    if (all(vapply(items, is.character, NA)) && all(lengths(items) == 1L)) unlist(items) else items
  }
  request <- function() {
    sizes <- read("integer", 4L)
    rows <- matrix(read("double", sizes[2L] * sizes[3L]), sizes[3L])
    list(kind = request_kinds[sizes[1L] + 1L], rows = rows, width = sizes[4L])
  }
  list(bytes = bytes, text = text, value = value, request = request)
}

# `parts` is a list, which may be nested, of integers, doubles, raw bytes and single strings.
send <- function(connection, parts) {
  for (part in parts) {
    if (is.list(part)) {
      send(connection, part)
    } else if (is.character(part)) {
      bytes <- charToRaw(enc2utf8(part))
      send(connection, list(length(bytes), bytes))
    } else {
      writeBin(part, connection, endian = "little")
    }
  }
}

# `model` is as in density.R. It may also have `prior_syntax`, an `unread_prior` that says why it has no prior, a prior
# that is known to be `normalised`, and a `doubt` about its constants.
ready_message <- function(model) {
  facts <- c("as_sampled", "has_gradient", "has_prior", "needs_order", "needs_values", "normalised")
  flags <- vapply(model[facts], isTRUE, NA)
  arrays <- vapply(
    model[["named"]], function(shape) if (length(shape)) sprintf("array[%s]", toString(shape)) else "", ""
  )
  list(
    answer_tags$ready, model$declarations, sum(bitwShiftL(1L, which(flags) - 1L)),
    paste(sprintf("%s real `%s`;", arrays, names(arrays)), collapse = ""),
    c(model$prior_syntax, "")[1L], c(model$unread_prior, "")[1L], c(model$doubt, "")[1L], 0L
  )
}

# The line, the cause on one line, and the remedy of an error in the model.
fault_message <- function(error, line = 0L, remedy = "Correct the model.") {
  own <- inherits(error, "warpbridge_input_error")
  words <- substr(gsub("\\s+", " ", trimws(if (own) error$cause else conditionMessage(error))), 1L, 600L)
  if (own) {
    list(as.integer(c(error$line, 0L)[1L]), words, error$remedy)
  } else {
    list(as.integer(line), sprintf("the model stopped with an error (%s)", words), remedy)
  }
}

# The values at the request's points, which are the columns of `rows`, and the faults, each with its point from 0.
# `visit` is called before each point, and `describe` where an error is raised.
evaluate_points <- function(density, request, visit = NULL, describe = fault_message) {
  f <- density[[request$kind]]
  rows <- request$rows
  if (isTRUE(density$vectorized)) {
    return(list(values = f(rows), faults = list()))
  }
  values <- matrix(NaN, request$width, ncol(rows))
  faults <- list()
  i <- 0L
  remaining <- function() {
    while (i < ncol(rows)) {
      i <<- i + 1L
      if (!is.null(visit)) visit()
      values[, i] <<- f(rows[, i])
    }
  }
  fault <- NULL
  # One handler serves all the points up to an error, since setting it up takes longer than many densities.
  while (i < ncol(rows)) {
    fault <- NULL
    describing <- function(error) fault <<- describe(error)
    tryCatch(withCallingHandlers(remaining(), error = describing), error = function(error) {
      faults[[length(faults) + 1L]] <<- c(list(i - 1L), if (is.null(fault)) fault_message(error) else fault)
      if (request$kind %in% c("value", "prior") && !is.null(density$rejects) && density$rejects(error)) {
        values[, i] <<- -Inf
      }
    })
  }
  list(values = as.double(values), faults = faults)
}

values_message <- function(found) list(answer_tags$values, found$values, length(found$faults), found$faults)
