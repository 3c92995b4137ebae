# The density of Student.java.
parameters <- "vector[D] x;"
log_density <- function(p, data) -1.5 * sum(log1p(p$x^2 / 2))
