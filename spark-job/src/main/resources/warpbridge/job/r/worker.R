# Evaluates an R model on blocks of points, until its input closes. Protocol.java and RScript.java describe the
# conversation. The model runs in the global environment; the worker's own names are out of its reach.
local(envir = new.env(parent = baseenv()), { # nolint: cyclocomp_linter. It takes the whole file for one function.
  own_file <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1L]), fixed = TRUE)
  for (part in c("density.R", "protocol.R", "objects.R", "data.R", "script.R", "scratch.R")) {
    sys.source(file.path(dirname(own_file), part), environment(), keep.source = FALSE, toplevel.env = globalenv())
  }
  # See Loopback.java. The job ends a worker that waits too long, so the socket's own limit is a month.
  address <- strsplit(Sys.getenv("WARPBRIDGE_WORKER"), " ")[[1L]]
  Sys.unsetenv("WARPBRIDGE_WORKER")
  job <- socketConnection("127.0.0.1", as.integer(address[1L]),
    blocking = TRUE, open = "r+b", timeout = 30L * 86400L, options = "no-delay"
  )
  writeBin(charToRaw(address[2L]), job)
  read <- message_reader(job, function() quit("no"))
  say <- function(parts) send(job, parts)

  # The line of the statement that is loading, and when the job last heard from this process.
  position <- list2env(list(line = 0L, reported = 0))

  visit <- function() {
    now <- unclass(Sys.time())
    if (now - position$reported > 1) {
      say(answer_tags["busy"])
      position$reported <- now
    }
  }

  # Called where an error is raised, so that it finds the innermost line of the script.
  describe <- function(error) {
    line <- position$line
    for (call in sys.calls()) {
      where <- attr(call, "srcref")
      if (!is.null(where) && identical(attr(where, "srcfile")$filename, name)) line <- where[1L]
    }
    fault_message(error, line, if (length(data)) "Correct the model." else "Correct it, or give its --data.")
  }

  say(list(c(as.raw(0L), charToRaw("WARPBR1"))))
  name <- read$text()
  path <- read$text()
  source <- read$text()
  data <- read$value()
  logical_marks <- read$value()
  dump <- read$text()
  saved <- read$bytes()
  choice <- read$text()
  draws <- do.call(cbind, read$value())
  changes <- read$value()

  load_model <- function() {
    if (length(saved)) {
      data <<- unserialize(saved)
    } else {
      data <<- if (nzchar(dump)) dumped_data(dump, data) else with_logicals(data, logical_marks)
    }
    from_json <- !length(saved) && !nzchar(dump)
    given <- list(data = changed(data, changes), from_json = from_json, choice = choice, draws = draws)
    statements <- parse_script(source, name)
    in_scratch_tree(source, script_model(statements, given, position))
  }
  fault <- NULL
  note <- function(error) fault <<- describe(error)
  model <- tryCatch(withCallingHandlers(load_model(), error = note), error = function(error) {
    say(list(answer_tags$refusal, if (is.null(fault)) fault_message(error) else fault))
    quit("no")
  })
  say(ready_message(model))

  shapes <- read$value()
  density <- model$bind(shapes)
  repeat say(values_message(evaluate_points(density, read$request(), visit, describe)))
})
