# Values and data frames as Cinchona reads them, and its tables as data frames.

# Numbers keep every digit.
digits <- function(values) {
  text <- sprintf("%.15g", values)
  inexact <- which(suppressWarnings(as.numeric(text)) != values)
  text[inexact] <- sprintf("%.17g", values[inexact])
  text
}

# Returns the type of some values, and their text. A class may store a number that is not its value.
typed <- function(values) {
  if (inherits(values, c("units", "Period", "Interval")) || is.complex(values)) {
    fail(paste0(
      "a value of the class '", class(values)[[1L]], "' cannot be sent",
      "\n  help: give a number, a Date, or a difftime"
    ))
  }
  found <- if (inherits(values, "integer64")) {
    list("number", bit64::as.character.integer64(values))
  } else if (inherits(values, "difftime")) {
    list("days", digits(as.numeric(values, units = "days")))
  } else if (inherits(values, "Duration")) {
    list("days", digits(as.numeric(values) / 86400))
  } else if (inherits(values, "POSIXt")) {
    list("date", sub("T00:00:00$", "", format(values, "%Y-%m-%dT%H:%M:%S")))
  } else if (inherits(values, c("yearmon", "yearqtr"))) {
    parts <- if (inherits(values, "yearmon")) 12L else 4L
    number <- round(unclass(values) * parts)
    form <- if (parts == 12L) "%d-%02d" else "%d-Q%d"
    list("period", sprintf(form, number %/% parts, number %% parts + 1L))
  } else if (is.numeric(values)) {
    list("number", digits(as.numeric(values)))
  } else if (is.logical(values)) {
    list("text", tolower(values))
  } else {
    list(if (inherits(values, "Date")) "date" else "text", as.character(values))
  }
  text <- found[[2L]]
  if (!inherits(values, "integer64")) text[is.na(values)] <- NA_character_
  list(type = found[[1L]], text = text)
}

# Returns values as an option spells them.
as_text <- function(values) {
  if (is.list(values) && !inherits(values, "POSIXt")) {
    return(unlist(lapply(values, as_text), use.names = FALSE))
  }
  found <- typed(values)
  if (anyNA(found$text)) fail("an option's value is missing\n  help: give it one, or leave it out")
  if (found$type == "days") paste(found$text, "days") else found$text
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
  cells <- function(text) {
    text <- gsub("[\t\r\n]+", " ", enc2utf8(text))
    text[is.na(text)] <- ""
    text
  }
  columns <- unname(lapply(as.list(table), typed))
  head <- c(
    paste0("cinchona-frame\t", frames),
    paste(vapply(columns, function(column) column$type, ""), collapse = "\t"),
    paste(cells(names(table)), collapse = "\t")
  )
  rows <- do.call(paste, c(lapply(columns, function(column) cells(column$text)), sep = "\t"))
  path <- tempfile("table", fileext = ".frame")
  writeLines(c(head, rows), path, useBytes = TRUE)
  path
}

# Returns the options as text. Those with names, such as set, become NAME=VALUE.
as_options <- function(options) {
  options <- options[!vapply(options, is.null, logical(1L))]
  if (length(options) > 0L && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("each option needs its name, as in engine = \"ode\"")
  }
  Map(function(name, value) {
    if (name %in% c("posterior", "table", "map")) {
      if (inherits(value, "cinchona_results")) value <- value$posterior
      as_file(if (is.data.frame(value)) value[!startsWith(names(value), ".")] else value)
    } else if (name %in% c("set", "vary", "at_most", "at_least") && !is.null(names(value))) {
      each <- function(i) paste(as_text(value[i]), collapse = ",")
      listed <- vapply(seq_along(value), each, "")
      ifelse(nzchar(names(value)), paste0(names(value), "=", listed), listed)
    } else {
      as_text(value)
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
  named <- switch(tools::file_path_sans_ext(basename(path)),
    # The model names the other columns of these, and they are all numbers.
    posterior = character(),
    sweep = c("scenario", "output"),
    finals = ,
    curves = ,
    draws = "scenario",
    c("scenario", "parameter", "output", "observation", "period", "unit", "member", "state")
  )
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
