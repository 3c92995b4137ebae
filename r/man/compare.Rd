\name{compare}
\alias{compare}
\alias{print.warpbridge_comparison}
\title{Bayes Factors and Model Probabilities}
\description{
Compares models of the same observations. Each Bayes factor is against the first model, and has a standard error.
}
\usage{
compare(..., prior = NULL, out = NULL)
}
\arguments{
\item{\dots}{Two or more fits, or results of \code{\link{estimate}} or \code{\link{bridge_sampler}}, or folders of results, or one
  list of them. Their names label the models.}
\item{prior}{The models' prior probabilities, in order or by name. They are equal by default.}
\item{out}{A folder in which to keep \file{result.json} and \file{report.html}.}
}
\value{
A list of class \code{warpbridge_comparison}. Its data frame \code{models} has each model's \code{name},
\code{log_bayes_factor}, \code{log_bayes_factor_error} and \code{probability}. Its \code{verdict} and \code{warnings} are
signalled as in \code{\link{estimate}}. It is \code{"unreliable"} for other rows or another response, for a fit of the
prior alone, and for an improper prior that only some of the models have. It has methods for \code{as.data.frame},
\code{confint} and \code{plot}.
}
\note{Other packages have a \code{compare} too. Write \code{warpbridge::compare} to be sure of this one.}
\examples{
\dontrun{
weight <- estimate(rstanarm::stan_glm(mpg ~ wt, data = mtcars))
power <- estimate(rstanarm::stan_glm(mpg ~ hp, data = mtcars))
compare(weight, power)
}
}
