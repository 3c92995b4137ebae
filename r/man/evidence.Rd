\name{evidence}
\alias{evidence}
\alias{tension}
\title{The Evidence from Chains Alone, and Tension Between Data Sets}
\description{
\code{evidence} estimates log c from draws and their recorded log density, with no model to call. Where there is a model,
\code{\link{estimate}} is the safer call: it sees beyond the draws, and checks the density.

\code{tension} says how far data sets disagree, from a run on all of them and a run on each, under the same priors.
}
\usage{
evidence(draws, log_density = NULL, ..., parameters = NULL, log_likelihood = NULL,
         out = NULL, progress = interactive())

tension(joint, ..., out = NULL)
}
\arguments{
\item{draws}{The paths of a sampler's files or folder, or draws in any form that \code{\link{estimate}} takes.}
\item{log_density}{A column's name, or a vector with one value for each draw, on the scale of the parameters. By default it is
  the sampler's own, under that sampler's conventions.}
\item{\dots}{For \code{evidence}, options of the job, such as \code{burn_in}. For \code{tension}, the separate runs.}
\item{parameters}{The sampled columns with their bounds, declared as in Stan. By default the sampler's files say, or else they are
  all the columns that are not functions of others.}
\item{log_likelihood}{A column's name or a vector, for \code{tension}.}
\item{out}{A folder in which to keep \file{result.json} and \file{report.html}.}
\item{progress}{Whether to show the job's messages as it runs.}
\item{joint}{The result, or the folder, of the run on all the data. Like the separate runs, its draws must have had a log likelihood.}
}
\value{
\code{evidence} returns what \code{\link{estimate}} does. \code{tension} returns a list with \code{log_evidence_ratio},
\code{information_ratio}, \code{log_suspiciousness}, \code{dimensionality} and \code{p_value}, each with an \code{estimate} and a
\code{standard_error}. It has methods for \code{as.data.frame} and \code{plot}.
}
\examples{
\dontrun{
rate <- rgamma(4000, 3, 2)
evidence(data.frame(rate), 2 * log(rate) - 2 * rate, parameters = "real<lower=0> rate;")
}
}
