\name{report}
\alias{report}
\title{Show the Report of a Result}
\description{Opens a result's page, with its checks and plots, in the viewer or else the browser. The page is one file.}
\usage{
report(x, file = NULL)
}
\arguments{
\item{x}{A result of \code{\link{estimate}}, \code{\link{bridge_sampler}}, \code{\link{hypotheses}},
  \code{\link{sensitivity}} or \code{\link{compare}}.}
\item{file}{A path at which to write the page, in place of showing it.}
}
\value{The page's path, invisibly.}
\examples{
\dontrun{
report(estimate(rstanarm::stan_glm(mpg ~ wt, data = mtcars)))
}
}
