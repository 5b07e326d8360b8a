\name{fit}
\alias{fit}
\alias{run_sweep}
\alias{sensitivity}
\alias{optimise_plan}
\alias{write_report}
\title{Fit, Sweep, Analyse, Optimise or Report}
\description{
  Each does the work of a command, and writes its tables and its report: \code{fit}, \code{sweep},
  \code{sensitivity}, \code{optimise} and, for \code{write_report}, \code{run}.
}
\usage{
fit(model, ..., out = NULL)
run_sweep(model, vary = NULL, ..., out = NULL)
sensitivity(model, ..., out = NULL)
optimise_plan(model, ..., out = NULL)
write_report(model, ..., out = NULL)
}
\arguments{
  \item{model}{From \code{\link{load_model}}.}
  \item{vary}{A named list of values for a grid, or a data frame of points.}
  \item{...}{Options of the command, with \code{_} for \code{-}, as in \code{hold_out}.}
  \item{out}{The folder for results. By default it is a temporary one.}
}
\value{
  A list with a data frame for each table, and the path of the \code{report}. A fit also has its
  \code{verdict}, and \code{draws}, which \code{posterior::as_draws_df} takes.
}
\examples{
\dontrun{
fitted <- fit(load_model("outbreak.cin"))
posterior::summarise_draws(posterior::as_draws_df(fitted$draws))
}
}
