# Evaluates an R model on blocks of points, until its input closes. Worker.java, Message.java and RScript.java describe
# the conversation. The model runs in the global environment; the worker's own names are out of its reach.
local(envir = new.env(parent = baseenv()), { # nolint: cyclocomp_linter. It takes the whole file for one function.
  own_file <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1L]), fixed = TRUE)
  for (part in c("density.R", "objects.R", "data.R", "script.R", "scratch.R")) {
    sys.source(file.path(dirname(own_file), part), environment(), keep.source = FALSE, toplevel.env = globalenv())
  }

  input <- file("/dev/fd/3", "rb", raw = TRUE)
  output <- file("/dev/fd/4", "wb", raw = TRUE)
  tags <- list(busy = 0L, ready = 1L, values = 2L, fault = 3L)

  read <- function(what, count) {
    values <- readBin(input, what, count, endian = "little")
    if (length(values) < count) quit("no")
    values
  }
  read_integer <- function() read("integer", 1L)
  read_bytes <- function() read("raw", read_integer())
  read_text <- function() `Encoding<-`(rawToChar(read_bytes()), "UTF-8")
  read_value <- function() {
    tag <- read_integer()
    if (tag == 0L) {
      read_integer()
      shape <- read("integer", read_integer())
      return(shaped(read("double", prod(shape)), shape))
    }
    if (tag == 1L) {
      return(read_text())
    }
    items <- vector("list", read_integer())
    keys <- character(length(items))
    for (i in seq_along(items)) {
      if (tag == 3L) keys[i] <- read_text()
      items[[i]] <- read_value()
    }
    if (tag == 3L) {
      return(`names<-`(items, keys))
    }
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

  # Where the work is: the line of the statement that is loading, or else the point, counted from 0.
  position <- list2env(list(line = 0L, point = -1L, reported = 0))
  visit <- function(i) {
    position$point <- i - 1L
    now <- unclass(Sys.time())
    if (now - position$reported > 1) {
      send(tags$busy)
      position$reported <- now
    }
  }

  # Runs work. If it fails, reports the innermost line of the script and the point, and ends the process.
  reporting <- function(work) {
    line <- 0L
    note_line <- function(error) {
      line <<- position$line
      for (call in sys.calls()) {
        where <- attr(call, "srcref")
        if (!is.null(where) && identical(attr(where, "srcfile")$filename, name)) line <<- where[1L]
      }
    }
    tryCatch(withCallingHandlers(work, error = note_line), error = function(error) {
      remedy <- if (length(data)) "Correct the model." else "Correct it, or give its --data."
      if (inherits(error, "warpbridge_input_error")) {
        line <- c(error$line, 0L)[1L]
        remedy <- error$remedy
      }
      send(tags$fault, position$point, as.integer(line), fault_cause(error), remedy)
      quit("no")
    })
  }

  send(c(as.raw(0L), charToRaw("WARPBR1")))
  name <- read_text()
  path <- read_text()
  source <- read_text()
  data <- read_value()
  logical_marks <- read_value()
  dump <- read_text()
  saved <- read_bytes()
  choice <- read_text()
  draws <- do.call(cbind, read_value())
  model <- reporting({
    if (length(saved)) {
      data <- unserialize(saved)
    } else {
      data <- if (nzchar(dump)) dumped_data(dump, data) else with_logicals(data, logical_marks)
    }
    given <- list(data = data, from_json = !length(saved) && !nzchar(dump), choice = choice, draws = draws)
    statements <- parse_script(source, name)
    in_scratch_tree(source, script_model(statements, given, position))
  })
  flags <- c(model$as_sampled, model$has_gradient, FALSE, isTRUE(model$needs_order), isTRUE(model$needs_values))
  send(tags$ready, model$declarations, sum(bitwShiftL(1L, which(flags) - 1L)))

  shapes <- read_value()
  density <- model$bind(shapes)
  size <- sum(vapply(shapes, prod, 0))
  repeat {
    count <- read_integer()
    mode <- read_integer()
    rows <- matrix(read("double", count * size), size)
    send(tags$values, reporting(evaluate_points(density, rows, mode, visit)))
  }
})
