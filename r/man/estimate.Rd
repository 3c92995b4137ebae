\name{estimate}
\alias{estimate}
\alias{warpbridge}
\alias{warpbridge-package}
\alias{print.warpbridge_result}
\alias{summary.warpbridge_result}
\alias{as.data.frame.warpbridge_result}
\alias{confint.warpbridge_result}
\alias{plot.warpbridge_result}
\title{Estimate a Log Marginal Likelihood}
\description{
Gives the log marginal likelihood of a fitted model, or the log normalizing constant of any density, with a standard
error and a verdict.
}
\usage{
estimate(draws, model = NULL, data = NULL, ..., parameters = NULL, lb = NULL,
         ub = NULL, gradient = NULL, log_prior = NULL, cores = 1L,
         out = NULL, progress = interactive())
}
\arguments{
\item{draws}{A fit that carries its density (see \sQuote{Fits}). Or, beside a \code{model}: a matrix or data frame with
  named columns, an array of draws by chains by variables, an \code{mcmc.list}, a \pkg{posterior} draws object, a result of
  \pkg{R2jags} or \pkg{nimble}, anything else that \code{coda::as.mcmc.list} converts, or paths of files.}
\item{model}{The log density as a function (see \sQuote{Functions}), a JAGS or NIMBLE model, or the path of a \file{.stan},
  \file{.R}, \file{.py} or \file{.java} file.}
\item{data}{What the model takes as data. A function gets it unchanged.}
\item{\dots}{The job's options, with \code{_} for \code{-}: \code{burn_in}, \code{thin}, \code{seed},
  \code{target_error}, \code{max_evaluations}, \code{method} and the others of \command{warpbridge estimate}.
  \code{mixture} may be an earlier result, whose warp is then used.}
\item{parameters}{A function's parameters, declared as in a Stan \code{parameters} block.}
\item{lb, ub}{In place of \code{parameters}, lower and upper bounds: one for all columns, one for each, or named after
  columns or whole arrays. A column that is not named has none.}
\item{gradient}{Optionally, a function with the arguments of \code{model} that returns the derivatives of the log density,
  in the form of its first argument.}
\item{log_prior}{Optionally, a function with the same arguments that returns the prior's part of the log density. The
  prior is then integrated, and \code{\link{hypotheses}} can be tested. Fits give their own.}
\item{cores}{The number of forked processes that evaluate a density in R or in \pkg{rstan}. The result does not depend
  on it. Models that the job runs itself use every core.}
\item{out}{A folder in which to keep \file{result.json} and \file{report.html}.}
\item{progress}{Whether to report each stage as a message.}
}
\section{Fits}{
Each may be fresh or from \code{readRDS}.
\describe{
\item{\code{brmsfit}}{Either back end. A multilevel model must have been fitted with
  \code{save_pars = save_pars(all = TRUE)}. Give the coefficients a prior: the default is flat.}
\item{\code{stanreg}}{From \code{stan_glm}, \code{stan_glmer} and their relatives, but not \code{stan_mvmer}
  or \code{stan_jm}. With \code{stan_lm}, \code{stan_aov}, \code{stan_polr} or a shrinkage prior the saved draws do not determine the
  sampled ones, so the sampler runs again from its seed unless the fit has a \code{diagnostic_file}.}
\item{\code{stanfit}}{A saved one needs its \code{data} again. The program is compiled once more, for its prior
  and for the constants of its \code{~} statements.}
\item{\code{CmdStanMCMC}}{It needs its \code{data} again once the session that fitted it has ended.}
\item{A fit of \pkg{R2jags}, \pkg{jagsUI} or \pkg{runjags}}{With \pkg{rjags}, give the draws and then the model. Monitor
  every continuous node that the data depend on. Labels and censored values are integrated out.}
\item{A NIMBLE MCMC}{It holds its last chain only. For all chains, give the result of \code{runMCMC} and the model.}
}
}
\section{Functions}{
The function is called as \code{model(p, data)}, or as \code{model(p)} if it has one argument, in this session. It returns
the log of likelihood times prior, with every constant and no Jacobian.

With \code{parameters}, \code{p} is a named list of numbers, vectors and arrays. Without, it is a named vector of all the
columns, less \code{deviance}, those of chain and iteration, and those that start with a dot or end in two underscores.
}
\section{Conditions}{
A verdict other than \code{"ok"} is signalled as a warning of class \code{warpbridge_warning}, whose \code{codes} name
the checks that failed. If the estimate must not be used, the warning also has the class \code{warpbridge_unreliable}.

Errors have the class \code{warpbridge_error}, and also \code{warpbridge_input_error} if the input is at fault. An
interrupt stops the job.
}
\value{
A list of class \code{warpbridge_result} with the fields of the job's \file{result.json}, among them
\item{logml}{The log marginal likelihood: \code{estimate}, less \code{log_prior_mass} where that is known.}
\item{estimate}{The natural logarithm of the density's integral.}
\item{standard_error}{Its standard error, which allows for autocorrelation.}
\item{verdict}{\code{"ok"}, \code{"warning"} or \code{"unreliable"}.}
\item{warnings}{A data frame with each warning's \code{code} and \code{message}.}
\code{print} shows these, and \code{summary} adds the diagnostics. \code{as.data.frame} gives a row,
\code{confint} an interval for \code{logml}, and \code{plot} the parts of the error. The result may be saved, and is accepted by
\code{\link{bf}}, \code{\link{post_prob}} and \code{\link{logml}}.
}
\seealso{\code{\link{hypotheses}}, \code{\link{compare}}, \code{\link{report}}, \code{\link{bridge_sampler}}, \code{vignette("warpbridge")}.}
\examples{
# Seven heads in ten tosses, with a uniform prior. The answer is -log(11) = -2.398.
set.seed(1)
draws <- cbind(rate = rbeta(1000, 8, 4))
log_density <- function(p) dbinom(7, 10, p[["rate"]], log = TRUE)
estimate(draws, log_density, lb = 0, ub = 1, max_evaluations = 4000)

\dontrun{
fit <- rstanarm::stan_glmer(mpg ~ wt + (1 | cyl), data = mtcars)
estimate(fit)
}
}
