\name{bridge_sampler}
\alias{bridge_sampler}
\alias{logml}
\alias{error_measures}
\title{The Calls of the bridgesampling Package}
\description{
\code{bridge_sampler} takes the arguments of its namesake in \pkg{bridgesampling} and runs \code{\link{estimate}}, so a
script moves by changing the package's name. \code{logml} and \code{error_measures} are that package's own, and take its results.
}
\usage{
bridge_sampler(samples = NULL, log_posterior = NULL, ..., data = NULL,
               lb = NULL, ub = NULL, repetitions = 1, param_types = NULL,
               method = "normal", cores = 1, use_neff = TRUE, packages = NULL,
               varlist = NULL, envir = parent.frame(), rcppFile = NULL,
               maxiter = 1000, silent = FALSE, verbose = FALSE,
               stanfit_model = NULL, gradient = NULL, job_options = list())
}
\arguments{
\item{samples}{A fit or draws, as for \code{\link{estimate}}.}
\item{log_posterior}{A function of a named vector and \code{data}, or its name. \code{NaN} stands for a density of zero.}
\item{\dots}{Further arguments of \code{log_posterior}. With a fit, the job's options.}
\item{data}{Passed to \code{log_posterior}. For a saved \code{stanfit} or \code{CmdStanMCMC}, its data.}
\item{lb, ub}{Named vectors with the bounds of every column.}
\item{repetitions}{The number of runs on the same draws, each with its own seed. One already has a standard error.}
\item{param_types}{\code{"real"}, \code{"simplex"} or \code{"circular"} for each column.}
\item{method, use_neff, maxiter, verbose}{Accepted, and without effect: the job chooses its method, and always allows for
  autocorrelation. \code{job_options} can name a method.}
\item{cores}{As for \code{\link{estimate}}.}
\item{packages, varlist}{Not needed, as the processes are forks of this session.}
\item{envir, rcppFile}{Where a function given by name is looked for, and a C++ file to compile if it is not there.}
\item{silent}{Whether to leave out the progress. Warnings are given in any case.}
\item{stanfit_model}{A live \code{stanfit} of the same program and data, for \code{samples} that were saved.}
\item{gradient}{Optionally, a function like \code{log_posterior} that returns the vector of its derivatives.}
\item{job_options}{A named list of the job's options, such as \code{list(target_error = 0.01)}.}
}
\value{
As for \code{\link{estimate}}. With several repetitions, \code{logml} and \code{standard_error} are vectors, and
\code{runs} has each result.
}
\note{
\pkg{brms} exports the \code{bridge_sampler} of \pkg{bridgesampling}. Attach this package after it, or write
\code{warpbridge::bridge_sampler}. The same holds for \code{\link{bayes_factor}} and \code{\link{post_prob}}.
}
\examples{
\dontrun{
samples <- cbind(x1 = rnorm(2000), x2 = rnorm(2000))
lb <- c(x1 = -Inf, x2 = -Inf)
result <- bridge_sampler(samples, function(x, data) -sum(x^2) / 2, lb = lb, ub = -lb)
logml(result) # log(2 * pi)
}
}
