\name{ratio}
\alias{ratio}
\alias{sample_model}
\alias{bridge}
\alias{check}
\title{Ratios, Constants Without Draws, Tables of Log Densities, and a Dry Run}
\description{
\code{ratio} estimates log(c / c_other). With \code{via = "direct"} it bridges the two densities with each other.

\code{sample_model} estimates log c from a model alone, and returns its weighted draws too. It is the job's \code{sample}.

\code{bridge} needs no model: it takes log densities that were computed elsewhere.

\code{check} shows what \code{\link{estimate}} would read, the density at a few draws, and the cost of the run.
}
\usage{
ratio(draws, model = NULL, other_draws = NULL, other_model = NULL, ..., data = NULL,
      other_data = NULL, parameters = NULL, other_parameters = NULL, lb = NULL, ub = NULL,
      other_lb = NULL, other_ub = NULL, cores = 1L, out = NULL, progress = interactive())

sample_model(model, data = NULL, ..., parameters = NULL, lb = NULL, ub = NULL,
             gradient = NULL, log_prior = NULL, region = NULL, cores = 1L, out = NULL,
             progress = interactive())

bridge(values, ..., out = NULL, progress = interactive())

check(draws, model = NULL, data = NULL, ..., parameters = NULL, lb = NULL, ub = NULL,
      gradient = NULL, log_prior = NULL)
}
\arguments{
\item{draws, model, data, parameters, lb, ub, gradient, log_prior, cores, out, progress}{As in \code{\link{estimate}}. With no
  draws, a function needs \code{parameters}, or bounds that name every parameter.}
\item{other_draws, other_model, other_data, other_parameters, other_lb, other_ub}{The same for the denominator, which inherits
  nothing. Two fits may be given as \code{ratio(fit, other_fit)}.}
\item{\dots}{Options of the job's command, with \code{_} for \code{-}.}
\item{region}{A box in free coordinates that holds the modes: \code{c(low, high)} for all, or a matrix with a row for each.}
\item{values}{A data frame or paths, with the columns \code{source} and \code{log_q1} to \code{log_qK}, or \code{beta} and
  \code{log_likelihood}.}
}
\value{
\code{ratio} and \code{bridge} return the fields of \file{result.json}, among them \code{estimate}, \code{standard_error} and
\code{verdict}. \code{sample_model} returns what \code{\link{estimate}} does, with a data frame \code{samples}. \code{check} returns
\code{text} that prints itself.
}
\examples{
\dontrun{
x <- c(rnorm(2000), rnorm(2000, sd = 2))
bridge(data.frame(source = rep(1:2, each = 2000), log_q1 = -x^2 / 2, log_q2 = -x^2 / 8))
}
}
