# Reads a BUGS program, in JAGS's dialect. JAGS has accepted the text, so its syntax is not checked.
#
# An expression is a number, list(name, index) for a variable, or list(call, arguments). An empty index is NULL.
# A relation has its line, its `loops` (each counter's expression, by name), a `target`, a `value`, whether it is
# `random`, and the `bounds` that truncate it.

inverse_links <- c(log = "exp", logit = "ilogit", probit = "phi", cloglog = "icloglog")

# How tightly each operator binds in JAGS 4. A leading minus gives way only to a power, and powers group from the right.
binding_powers <- c(
  "||" = 1, "&&" = 2, ">" = 3, ">=" = 3, "<" = 3, "<=" = 3, "==" = 3, "!=" = 3, "+" = 4, "-" = 4, "*" = 5, "/" = 5,
  "%*%" = 6, ":" = 7, "^" = 8, "**" = 8
)

applied <- function(call, ...) list(call = call, arguments = list(...))

bugs_tokens <- function(text) {
  kinds <- c(
    "#[^\n]*", "/\\*[\\s\\S]*?\\*/", "[A-Za-z][\\w.]*", "(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?", "%[^%\\s]*%",
    "<-|[<>=!]=|&&|\\|\\||\\*\\*", "[^\\s;]"
  )
  found <- gregexpr(paste(kinds, collapse = "|"), text, perl = TRUE, useBytes = TRUE)
  tokens <- regmatches(text, found)[[1L]]
  lines <- 1L + findInterval(found[[1L]], which(charToRaw(text) == as.raw(10L)))
  kept <- !grepl("^(#|/\\*)", tokens, useBytes = TRUE)
  list(words = tokens[kept], lines = lines[kept], starts = found[[1L]][kept])
}

# The places among the tokens of a block's name and of its closing brace.
bugs_block <- function(words, name) {
  start <- which(words == name & c(words[-1L], "") == "{")[1L]
  depth <- cumsum((words == "{") - (words == "}"))
  c(start, which(depth == 0L & seq_along(words) > start)[1L])
}

# A data block has run already, and may have drawn random numbers.
without_data_block <- function(text) {
  tokens <- bugs_tokens(text)
  ends <- tokens$starts[bugs_block(tokens$words, "data")]
  if (anyNA(ends)) text else rawToChar(charToRaw(text)[-(ends[1L]:ends[2L])])
}

bugs_relations <- function(text, block) {
  tokens <- bugs_tokens(text)
  start <- bugs_block(tokens$words, block)[1L]
  if (!is.na(start)) read_relations(list2env(c(tokens, at = start + 1L)), list())
}

defined_variables <- function(text, block) {
  vapply(bugs_relations(text, block), function(relation) relation$target$name, "")
}

peek <- function(reader, ahead = 0L) reader$words[reader$at + ahead]

take <- function(reader, count = 1L) {
  reader$at <- reader$at + count
  peek(reader, -count)
}

# From an opening brace to its closing one.
read_relations <- function(reader, loops) {
  take(reader)
  relations <- list()
  while (peek(reader) != "}") {
    if (peek(reader) == "for" && peek(reader, 1L) == "(") {
      counter <- peek(reader, 2L)
      take(reader, 4L)
      inner <- c(loops, stats::setNames(list(read_expression(reader)), counter))
      take(reader)
      relations <- c(relations, read_relations(reader, inner))
    } else {
      relations <- c(relations, list(read_relation(reader, loops)))
    }
  }
  take(reader)
  relations
}

read_relation <- function(reader, loops) {
  line <- reader$lines[reader$at]
  target <- read_operand(reader)
  random <- take(reader) == "~"
  value <- if (random) read_operand(reader) else read_expression(reader)
  if (!is.null(target$call)) {
    value <- applied(inverse_links[[target$call]], value)
    target <- target$arguments[[1L]]
  }
  truncated <- random && peek(reader) %in% c("T", "I") && peek(reader, 1L) == "("
  bounds <- if (truncated) read_operand(reader)$arguments
  list(line = line, loops = loops, target = target, value = value, random = random, bounds = bounds)
}

read_expression <- function(reader, least = 0) {
  left <- read_operand(reader)
  while (isTRUE(binding_powers[peek(reader)] > least)) {
    operator <- take(reader)
    power <- binding_powers[[operator]]
    left <- applied(operator, left, read_expression(reader, min(power, 7)))
  }
  left
}

read_operand <- function(reader) {
  word <- take(reader)
  if (word == "(") {
    read_list(reader, ")")[[1L]]
  } else if (word == "-") {
    applied("*", -1, read_expression(reader, 7))
  } else if (grepl("^[0-9.]", word)) {
    as.double(word)
  } else if (peek(reader) == "(") {
    take(reader)
    list(call = word, arguments = read_list(reader, ")"))
  } else {
    list(name = word, index = if (peek(reader) == "[" && nzchar(take(reader))) read_list(reader, "]"))
  }
}

read_list <- function(reader, end) {
  items <- list()
  repeat {
    items <- c(items, list(if (!peek(reader) %in% c(",", end)) read_expression(reader)))
    if (take(reader) == end) {
      return(items)
    }
  }
}
