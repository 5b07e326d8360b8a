\name{run}
\alias{run}
\title{Run a Model}
\description{
  Runs a model's scenarios. An interrupt stops the work, and leaves the model loaded. The option
  \code{cinchona.progress} says whether to show progress; by default an interactive session does.
}
\usage{
run(model, ..., parameters = NULL)
}
\arguments{
  \item{model}{From \code{\link{load_model}}.}
  \item{...}{Options of the command line, such as \code{engine}, \code{scenario}, \code{runs},
    \code{seed}, \code{until}, \code{every} and \code{by}. \code{set} is a named list of values.
    \code{posterior} may be a fit, a data frame or a path.}
  \item{parameters}{A data frame with a column for each of some parameters, in their declared units.
    Each row is run in turn, \code{runs} times.}
}
\value{A data frame with the columns of \file{runs.csv}.}
\examples{
\dontrun{
rows <- run(load_model("library:sir.cin"), engine = "ode", set = list(transmission = "0.4/day"))
}
}
