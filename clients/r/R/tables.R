# Values and data frames as Cinchona reads them, and its tables as data frames.

# Numbers keep every digit.
as_text <- function(values) {
  if (is.numeric(values)) {
    short <- sprintf("%.15g", values)
    inexact <- which(suppressWarnings(as.numeric(short)) != values)
    short[inexact] <- sprintf("%.17g", values[inexact])
    short[is.na(values)] <- NA_character_
    short
  } else if (is.logical(values)) {
    tolower(values)
  } else {
    as.character(values)
  }
}

absolute <- function(path) {
  path <- path.expand(path)
  if (grepl("^(library:|/|\\\\|[A-Za-z]:)", path)) path else file.path(getwd(), path)
}

# Returns the path of a table, which is written first if it is a data frame.
as_file <- function(table) {
  if (!is.data.frame(table)) {
    return(absolute(table))
  }
  cells <- function(values) {
    text <- enc2utf8(as_text(values))
    quote <- grepl("[\",;\r\n]", text)
    text[quote] <- paste0("\"", gsub("\"", "\"\"", text[quote], fixed = TRUE), "\"")
    text[is.na(text)] <- ""
    text
  }
  path <- tempfile("table", fileext = ".csv")
  rows <- do.call(paste, c(unname(lapply(as.list(table), cells)), sep = ","))
  writeLines(c(paste(cells(names(table)), collapse = ","), rows), path, useBytes = TRUE)
  path
}

# Returns the options as text. Those with names, such as set, become NAME=VALUE.
as_options <- function(options) {
  options <- options[!vapply(options, is.null, logical(1L))]
  if (length(options) > 0L && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("each option needs its name, as in engine = \"ode\"")
  }
  Map(function(name, value) {
    if (name %in% c("posterior", "table")) {
      if (inherits(value, "cinchona_results")) value <- value$posterior
      as_file(if (is.data.frame(value)) value[!startsWith(names(value), ".")] else value)
    } else if (name %in% c("set", "vary") && !is.null(names(value))) {
      listed <- vapply(as.list(value), function(each) paste(as_text(each), collapse = ","), "")
      ifelse(nzchar(names(value)), paste0(names(value), "=", listed), listed)
    } else {
      as_text(unlist(value))
    }
  }, names(options), options)
}

read_rows <- function(path, layout) {
  dated <- length(layout$periods) > 0L
  names <- c("scenario", "run", "time", if (dated) "period", unlist(layout$outputs))
  values <- readBin(path, "double", layout$rows * length(names), endian = "little")
  dim(values) <- c(length(names), layout$rows)
  columns <- lapply(seq_along(names), function(column) values[column, ])
  columns[[1L]] <- unlist(layout$scenarios)[columns[[1L]]]
  columns[[2L]] <- as.integer(columns[[2L]])
  if (dated) columns[[4L]] <- unlist(layout$periods)[columns[[4L]]]
  structure(columns, names = names, class = "data.frame", row.names = c(NA, -layout$rows))
}

# A name such as 001, T or NA stays text.
read_table <- function(path) {
  table <- utils::read.csv(
    path,
    check.names = FALSE, encoding = "UTF-8", colClasses = "character", na.strings = character()
  )
  named <- c("scenario", "parameter", "output", "observation", "period", "unit", "member", "state")
  for (column in which(!names(table) %in% named)) {
    text <- table[[column]]
    table[[column]] <- if (all(text %in% c("true", "false"))) {
      text == "true"
    } else {
      utils::type.convert(text, na.strings = "", as.is = TRUE)
    }
  }
  table
}
