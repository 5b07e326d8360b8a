\name{write_parquet}
\alias{write_parquet}
\title{Write Runs as Parquet, on Spark}
\description{
  Has Spark's executors write a model's runs into a new folder.
}
\usage{
write_parquet(model, folder, spark, ...)
}
\arguments{
  \item{model}{From \code{\link{load_model}}.}
  \item{folder}{A folder that does not exist yet.}
  \item{spark}{The master, such as \code{"local[2]"}.}
  \item{...}{Options of the command \code{run}.}
}
\value{
  A sentence that says what was written.
}
