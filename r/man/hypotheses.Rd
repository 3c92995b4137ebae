\name{hypotheses}
\alias{hypotheses}
\alias{sensitivity}
\alias{plot.warpbridge_hypotheses}
\alias{plot.warpbridge_sensitivity}
\title{Bayes Factors and Their Dependence on the Prior, from One Fit}
\description{
\code{hypotheses} gives the Bayes factor of each hypothesis against the fitted model, with a standard error and a verdict.
\code{sensitivity} gives them, and the marginal likelihood, under other priors. Nothing is fitted or compiled again.
}
\usage{
hypotheses(draws, tests = NULL, model = NULL, data = NULL, ..., class = "b",
           group = "", parameters = NULL, lb = NULL, ub = NULL,
           gradient = NULL, log_prior = NULL, cores = 1L, out = NULL,
           progress = interactive())

sensitivity(draws, tests = NULL, model = NULL, data = NULL, ..., priors = NULL,
            vary = NULL, class = "b", group = "", parameters = NULL, lb = NULL,
            ub = NULL, gradient = NULL, log_prior = NULL, cores = 1L,
            out = NULL, progress = interactive())
}
\arguments{
\item{draws, model, data, parameters, lb, ub, gradient, log_prior, cores, out, progress, \dots}{As for
  \code{\link{estimate}}. A function needs its \code{log_prior}.}
\item{tests}{Linear equalities and inequalities, such as \code{"x = 0"}, \code{"x > z"} or \code{"-0.1 < x < 0.1"}. A
  comma joins conditions that hold together. For \code{hypotheses}, the default is that each fixed effect is 0.}
\item{class, group}{As in \code{brms::hypothesis}: \code{class = "sd", group = "id"} makes \code{"x = 0"} ask whether
  that random slope is needed. Full names, such as \code{b_x}, always work.}
\item{priors}{Priors written as in Stan, such as \code{"x ~ normal(0, 0.5)"}. Each replaces that parameter's prior, which
  may have been flat, and gives one row.}
\item{vary}{In their place, a list with the values to try for one number in the data.}
}
\value{
A data frame. \code{hypotheses} has \code{hypothesis}, \code{log_bayes_factor}, \code{standard_error}, \code{verdict} and
\code{warnings}. A negative logarithm speaks against the hypothesis.

\code{sensitivity} has \code{setting}, \code{scale}, \code{estimate} (log c), \code{standard_error},
\code{log_marginal_likelihood}, \code{verdict}, \code{support_intervals}, and a table of \code{hypotheses} in each row.
With one test, it also has \code{log_bayes_factor} and \code{log_bayes_factor_error}.

\code{print} adds sentences for a paper. \code{plot} draws the prior and the posterior, or the Bayes factor against the
prior's scale. \code{\link{report}} shows both tables and plots.
}
\examples{
\dontrun{
fit <- rstanarm::stan_glm(mpg ~ wt + hp, data = mtcars)
hypotheses(fit)
plot(sensitivity(fit, "hp = 0", priors = sprintf("hp ~ normal(0, \%g)", c(0.01, 0.1, 1))))
}
}
