\name{load_model}
\alias{load_model}
\alias{stop_cinchona}
\title{Load a Model}
\description{
  \code{load_model} checks a model, and starts Cinchona if it is not running. It is found through
  the environment variable \env{CINCHONA_HOME}, or else on the \env{PATH}. The process ends with R,
  or at \code{stop_cinchona}. A model stays valid, and reads its files again if they change.
}
\usage{
load_model(path = NULL, text = NULL, tables = list())
stop_cinchona()
}
\arguments{
  \item{path}{A \file{.cin} or SBML file, or a library's model such as \code{"library:sir.cin"}.}
  \item{text}{The model itself. Its files are found from \code{path}, or the working directory.}
  \item{tables}{Data frames or paths that stand in for tables, named as the model names those.}
}
\value{
  A model. A fault is an error of class \code{cinchona_error}, with the fields \code{code},
  \code{file}, \code{line} and \code{column}.
}
\examples{
\dontrun{
model <- load_model("library:sir.cin")
}
}
