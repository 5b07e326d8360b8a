\name{redraw}
\alias{redraw}
\title{Draw a Report Again, with Maps}
\description{
  Draws \file{report.html} again from stored results, as the command \code{report} does.
}
\usage{
redraw(results, ...)
}
\arguments{
  \item{results}{What \code{\link{write_report}} or the like has returned, or its folder.}
  \item{...}{\code{reference}, the scenario to compare against; \code{map}, a GeoJSON file of the
    districts; \code{map_by}, the property of the shapes that names them.}
}
\value{
  With a map, a sentence on how the shapes were matched.
}
