# Rscript convert.R data|draws FOLDER: reads FOLDER/input, which saveRDS() or save() wrote, for SavedObjects.java.
#
#   data    writes data.json for the job, and data.bin, the object itself, for R models
#   draws   writes tables.bin: for each object that holds draws its name, rows, columns, their names and the values
#
# A fault is written to fault.txt as two lines: the cause and the remedy.
arguments <- commandArgs(trailingOnly = TRUE)
setwd(arguments[2L])
source("density.R")
source("objects.R")

# The objects by name. That of an .rds file has none.
saved_objects <- function() {
  unreadable <- function(error) {
    refuse(sprintf("R cannot read the file (%s)", conditionMessage(error)), "Write it again with saveRDS() or save().")
  }
  connection <- gzfile("input", "rb")
  start <- readBin(connection, "raw", 2L)
  close(connection)
  if (!identical(start, charToRaw("RD"))) {
    return(list(tryCatch(readRDS("input"), error = unreadable)))
  }
  workspace <- new.env()
  mget(setdiff(tryCatch(load("input", workspace), error = unreadable), ".Random.seed"), workspace)
}

write_data <- function(objects) {
  alone <- is.null(names(objects)) || length(objects) == 1L && is.list(objects[[1L]])
  data <- if (alone) objects[[1L]] else if (is.list(objects[["data"]])) objects[["data"]] else objects
  writeLines(stan_json(if (is.environment(data)) as.list(data) else data), "data.json", useBytes = TRUE)
  writeBin(serialize(data, NULL), "data.bin")
}

write_draws <- function(objects) {
  if (is.null(names(objects))) {
    tables <- list(draws = draws_table(objects[[1L]]))
  } else {
    attempt <- function(object) tryCatch(draws_table(object), error = function(error) NULL)
    plain <- vapply(objects, function(object) is.numeric(object) && is.null(colnames(object)), NA)
    tables <- c(lapply(objects[!plain], attempt), list("its arrays" = if (any(plain)) attempt(objects[plain])))
    tables <- Filter(Negate(is.null), tables)
  }
  output <- file("tables.bin", "wb")
  on.exit(close(output))
  write_text <- function(text) {
    bytes <- charToRaw(enc2utf8(text))
    writeBin(length(bytes), output, endian = "big")
    writeBin(bytes, output)
  }
  writeBin(length(tables), output, endian = "big")
  for (name in names(tables)) {
    table <- tables[[name]]
    write_text(name)
    writeBin(dim(table), output, endian = "big")
    for (column in colnames(table)) write_text(column)
    for (j in seq_len(ncol(table))) writeBin(as.double(table[, j]), output, endian = "big")
  }
}

tryCatch(
  if (arguments[1L] == "data") write_data(saved_objects()) else write_draws(saved_objects()),
  error = function(error) {
    own <- inherits(error, "warpbridge_input_error")
    cause <- if (own) error$cause else sprintf("R cannot convert the object (%s)", conditionMessage(error))
    remedy <- if (own) error$remedy else "Install the package that made it, or save plain matrices and lists."
    writeLines(enc2utf8(c(gsub("\\s+", " ", cause), remedy)), "fault.txt", useBytes = TRUE)
  }
)
