\name{bayes_factor}
\alias{bayes_factor}
\alias{bf}
\alias{post_prob}
\alias{add_evidence}
\title{The Comparisons of bridgesampling, for Fits}
\description{
These take fits, or results of \code{\link{estimate}}, and carry the error and the verdict of \code{\link{compare}}.
The objects of \pkg{bridgesampling} go to its own functions, and a formula given to \code{bf} goes to \pkg{brms}.

\code{add_evidence} stores a result in a fit. These functions then use it, and so do \pkg{brms}, \pkg{bridgesampling}
and \pkg{bayestestR}.
}
\usage{
bayes_factor(x1, x2, log = FALSE, ...)
bf(...)
post_prob(x, ..., prior_prob = NULL, model_names = NULL)
add_evidence(fit, ...)
}
\arguments{
\item{x1, x2, x}{Fits, or results. The Bayes factor is that of \code{x1} over \code{x2}.}
\item{log}{Whether to give its logarithm.}
\item{fit}{A fit of \pkg{brms} or \pkg{rstanarm}.}
\item{\dots}{Options of \code{\link{estimate}}. For \code{bf}, the arguments of \code{bayes_factor}; for
  \code{post_prob}, further models.}
\item{prior_prob, model_names}{The models' prior probabilities and their names.}
}
\value{
\code{bayes_factor} gives a list with \code{bf}, the \code{standard_error} of its logarithm, \code{verdict} and
\code{warnings}. \code{post_prob} gives the probabilities, with the attributes \code{standard_error} and \code{verdict}.
\code{add_evidence} gives the fit.
}
