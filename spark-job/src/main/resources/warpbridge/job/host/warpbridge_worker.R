# Evaluates an R model on blocks of points, until its input closes. Worker.java and Message.java describe the
# conversation. The model runs in the global environment; the worker's own names are out of its reach.
local(envir = new.env(parent = baseenv()), {
  input <- file("/dev/fd/3", "rb", raw = TRUE)
  output <- file("/dev/fd/4", "wb", raw = TRUE)
  BUSY <- 0L; READY <- 1L; VALUES <- 2L; FAULT <- 3L

  read <- function(what, count) {
    values <- readBin(input, what, count, endian = "little")
    if (length(values) < count) quit("no")
    values
  }
  read_integer <- function() read("integer", 1L)
  read_text <- function() {
    text <- rawToChar(read("raw", read_integer()))
    Encoding(text) <- "UTF-8"
    text
  }
  # Elements arrive with the last index varying fastest.
  shaped <- function(values, shape) if (length(shape) < 2L) values else aperm(array(values, rev(shape)))
  read_value <- function() {
    tag <- read_integer()
    if (tag == 0L) {
      read_integer()
      shape <- read("integer", read_integer())
      return(shaped(read("double", prod(shape)), shape))
    }
    if (tag == 1L) return(read_text())
    items <- vector("list", read_integer())
    keys <- character(length(items))
    for (i in seq_along(items)) {
      if (tag == 3L) keys[i] <- read_text()
      items[[i]] <- read_value()
    }
    if (tag == 3L) return(`names<-`(items, keys))
    if (all(vapply(items, is.character, NA)) && all(lengths(items) == 1L)) unlist(items) else items
  }
  send <- function(...) {
    for (part in list(...)) {
      if (is.character(part)) {
        part <- charToRaw(enc2utf8(part))
        writeBin(length(part), output, endian = "little")
      }
      writeBin(part, output, endian = "little")
    }
    flush(output)
  }

  refuse <- function(cause, remedy = "Correct the model.", line = NULL) {
    stop(errorCondition(cause, remedy = remedy, line = line, class = "warpbridge_refusal"))
  }

  # Runs work. If it fails, reports the innermost line of the script and the point, and ends the process.
  reporting <- function(work, point) {
    line <- 0L
    note_line <- function(error) {
      for (call in sys.calls()) {
        where <- attr(call, "srcref")
        if (!is.null(where) && identical(attr(where, "srcfile")$filename, name)) line <<- where[1L]
      }
    }
    tryCatch(withCallingHandlers(work, error = note_line), error = function(error) {
      own <- inherits(error, "warpbridge_refusal")
      words <- substr(gsub("\\s+", " ", trimws(conditionMessage(error))), 1L, 600L)
      if (own) line <- c(error$line, 0L)[1L] else if (line == 0L && point() < 0L) line <- statement_line
      send(FAULT, point(), as.integer(line),
        if (own) words else sprintf("the model stopped with an error (%s)", words),
        if (own) error$remedy else if (length(data)) "Correct the model." else "Correct it, or give its --data.")
      quit("no")
    })
  }

  # Runs the script. If it calls bridge_sampler, it stops there, and that call's arguments are the result.
  statement_line <- 0L
  run <- function(source, data) {
    source <- gsub("bridgesampling::bridge_sampler", "bridge_sampler", source, fixed = TRUE)
    statements <- tryCatch(
      parse(text = source, srcfile = srcfilecopy(name, source), keep.source = TRUE, encoding = "UTF-8"),
      error = function(error) {
        first <- strsplit(conditionMessage(error), "\n")[[1L]][1L]
        parts <- regmatches(first, regexec(":([0-9]+):[0-9]+: (.*)$", first))[[1L]]
        refuse(sprintf("the script is not valid R (%s)", if (length(parts)) parts[3L] else first),
          line = if (length(parts)) as.integer(parts[2L]))
      })
    callCC(function(leave) {
      intercept <- function(samples, log_posterior, ..., data = NULL, lb = NULL, ub = NULL, param_types = NULL) {
        extra <- list(...)
        leave(structure(list(log_posterior = log_posterior, data = data, lb = lb, ub = ub, param_types = param_types),
          extra = extra[names(extra) %in% names(formals(log_posterior))]))
      }
      for (i in seq_along(statements)) {
        # Again before each statement, since many scripts start by emptying the workspace.
        assign("bridge_sampler", intercept, globalenv())
        if (length(data) && !exists("data", globalenv(), inherits = FALSE)) assign("data", data, globalenv())
        statement_line <<- attr(statements, "srcref")[[i]][1L]
        eval(statements[[i]], globalenv())
      }
      statement_line <<- 0L
      as.list(globalenv())
    })
  }

  # R reads a missing entry as NULL, and a likelihood summed over NULL is silently 0.
  require_entries <- function(density, data) {
    argument <- names(formals(density))[2L]
    if (is.na(argument) || !is.list(data)) return()
    wanted <- character()
    optional <- FALSE
    visit <- function(call) {
      head <- if (is.name(call[[1L]])) as.character(call[[1L]]) else ""
      first <- if (length(call) > 1L) all.names(call[2L])
      changed <- head %in% c("<-", "=") && argument %in% first
      if (changed || head == "function" && argument %in% names(call[[2L]])) optional <<- TRUE
      if (head %in% c("is.null", "names", "exists") && argument %in% first) optional <<- TRUE
      if (identical(first, argument) && (head == "$" || head == "[[" && is.character(call[[3L]]))) {
        wanted <<- c(wanted, as.character(call[[3L]]))
      }
      for (i in seq_along(call)) if (is.call(call[[i]])) visit(call[[i]])
    }
    if (is.call(body(density))) visit(body(density))
    absent <- Filter(function(entry) is.na(pmatch(entry, names(data))), wanted)
    if (length(absent) && !optional) {
      refuse(sprintf("the model reads '%s', which is not in the data", absent[1L]),
        "Give it with --data, or correct the name.")
    }
  }

  # A model is its declarations, and a function that takes the parameters' shapes and gives log q of a row.
  declared_model <- function(script, data) {
    if (!is.character(script[["parameters"]])) {
      refuse("parameters is not a string", 'Write, for example, parameters <- "real mu; vector[J] eta;".')
    }
    log_density <- script[["log_density"]]
    require_entries(log_density, data)
    list(declarations = paste(script[["parameters"]], collapse = "\n"), as_sampled = TRUE, bind = function(shapes) {
      sizes <- vapply(shapes, prod, 0)
      elements <- Map(function(end, size) end - size + seq_len(size), cumsum(sizes), sizes)
      arrays <- which(lengths(shapes) > 1L)
      function(row) {
        p <- elements
        for (k in seq_along(p)) p[[k]] <- row[elements[[k]]]
        for (k in arrays) p[[k]] <- shaped(p[[k]], shapes[[k]])
        log_density(p, data)
      }
    })
  }

  # As in bridgesampling, the elements of type "simplex" are one simplex without its last element.
  bridgesampling_model <- function(script, data) {
    lb <- unlist(script[["lb"]])
    ub <- unlist(script[["ub"]])
    keys <- names(lb)
    if (!is.numeric(lb) || !is.numeric(ub) || is.null(keys) || !setequal(keys, names(ub)) || anyNA(c(lb, ub))) {
      refuse("lb and ub are not numeric vectors with the same names", "Name each bound after its column of the draws.")
    }
    types <- script[["param_types"]]
    types <- if (is.null(types)) rep("real", length(keys)) else if (is.null(names(types))) types else types[keys]
    if (length(types) != length(keys) || !all(types %in% c("real", "simplex", "circular"))) {
      refuse('param_types is not "real", "simplex" or "circular" for each parameter')
    }
    number <- function(x) {
      ifelse(is.finite(x), sprintf("%.17g", x), ifelse(x > 0, "positive_infinity()", "negative_infinity()"))
    }
    quoted <- paste0("`", keys, "`")
    kinds <- sprintf("real<lower=%s, upper=%s>", number(lb), number(ub[keys]))
    circular <- types == "circular"
    kinds[circular] <- sprintf("angle<lower=%s>", number(ifelse(is.finite(lb), lb, -pi)[circular]))
    simplex <- which(types == "simplex")
    for (k in seq_along(simplex)) {
      earlier <- paste(c("0", quoted[simplex[seq_len(k - 1L)]]), collapse = ", ")
      kinds[simplex[k]] <- sprintf("real<lower=0, upper=1 - sum({%s})>", earlier)
    }
    if (!length(data) && !is.null(script[["data"]])) data <- script[["data"]]
    log_posterior <- script[["log_posterior"]]
    require_entries(log_posterior, data)
    extra <- attr(script, "extra")
    # These bounds need not be those that the sampler had.
    list(declarations = paste0(kinds, " ", quoted, ";", collapse = "\n"), as_sampled = FALSE, bind = function(shapes) {
      with_extra <- function(...) function(row) log_posterior(`names<-`(row, keys), data, ...)
      do.call(with_extra, as.list(extra), quote = TRUE)
    })
  }

  find_model <- function(script, data) {
    if (is.function(script[["log_density"]]) && !is.null(script[["parameters"]])) return(declared_model(script, data))
    if (is.function(script[["log_posterior"]])) return(bridgesampling_model(script, data))
    refuse("the script defines no model",
      "Define parameters and log_density(p, data), or log_posterior(pars, data) with lb and ub.")
  }

  point <- 0L
  evaluate <- function(log_q, rows, lenient) {
    values <- numeric(ncol(rows))
    last_word <- unclass(Sys.time())
    for (i in seq_along(values)) {
      point <<- i - 1L
      value <- if (lenient) tryCatch(log_q(rows[, i]), error = function(error) NaN) else log_q(rows[, i])
      if (isS4(value) && length(value) == 1L) value <- as.vector(value)
      if (length(value) != 1L || !(is.numeric(value) || identical(value, NA))) {
        refuse(sprintf("the density returned %s of length %d, not one number", class(value)[1L], length(value)))
      }
      values[i] <- value
      if (unclass(Sys.time()) - last_word > 1) {
        send(BUSY)
        last_word <- unclass(Sys.time())
      }
    }
    values
  }

  send(c(as.raw(0L), charToRaw("WARPBR1")))
  name <- read_text()
  path <- read_text()
  source <- read_text()
  data <- read_value()
  model <- reporting(find_model(run(source, data), data), function() -1L)
  send(READY, model$declarations, as.integer(model$as_sampled))
  shapes <- read_value()
  log_q <- model$bind(shapes)
  size <- sum(vapply(shapes, prod, 0))
  repeat {
    count <- read_integer()
    lenient <- read_integer() != 0L
    rows <- matrix(read("double", count * size), size)
    send(VALUES, reporting(evaluate(log_q, rows, lenient), function() point))
  }
})
