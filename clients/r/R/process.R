# The one Cinchona process of an R session, and the messages to and from it.

protocol <- 1L
frames <- 1L
session <- new.env(parent = emptyenv())
session$requests <- 0L

find_program <- function() {
  name <- if (.Platform$OS.type == "windows") "cinchona.cmd" else "cinchona"
  home <- Sys.getenv("CINCHONA_HOME")
  places <- if (nzchar(home)) file.path(home, c(file.path("bin", name), name)) else Sys.which(name)
  found <- places[nzchar(places) & utils::file_test("-f", places)]
  if (length(found) == 0L) {
    fail(paste0(
      if (nzchar(home)) paste0("CINCHONA_HOME is '", home, "', which holds no Cinchona.")
      else "Cinchona is not on the PATH, and CINCHONA_HOME is not set.",
      "\n  help: unpack Cinchona's archive or, except on Windows, clone its repository. Then call",
      " Sys.setenv(CINCHONA_HOME = \"that folder\")"
    ))
  }
  normalizePath(found[[1L]])
}

fail <- function(message, problems = list()) {
  first <- if (length(problems) > 0L) problems[[1L]] else list()
  stop(structure(
    class = c("cinchona_error", "error", "condition"),
    list(
      message = message, call = NULL, code = first$code, file = first$place$file,
      line = first$place$line, column = first$place$column, problems = problems
    )
  ))
}

connect <- function(spark = NULL) {
  # Spark is loaded only when a process starts.
  if (!is.null(spark) && !identical(session$spark, spark)) stop_cinchona()
  # A forked worker, as in parallel::mclapply, must not share its parent's process.
  if (!is.null(session$process) && session$owner == Sys.getpid() && session$process$is_alive()) {
    return(invisible())
  }
  program <- find_program()
  session$inherited <- c(session$inherited, session$process)
  session$log <- tempfile("cinchona", fileext = ".log")
  session$owner <- Sys.getpid()
  session$lines <- character()
  session$spark <- spark
  session$process <- processx::process$new(
    program, c("serve", if (!is.null(spark)) c("--spark", spark)),
    stdin = "|", stdout = "|", stderr = session$log, encoding = "UTF-8"
  )
  greeted <- FALSE
  on.exit(if (!greeted) stop_cinchona())
  hello <- receive()
  if (!identical(hello$protocol, protocol) || !isTRUE(hello$frames >= frames)) {
    fail(paste0(
      "Cinchona ", hello$version, " does not match this package.",
      "\n  help: install the package from the same release"
    ))
  }
  greeted <- TRUE
}

send <- function(line) {
  left <- charToRaw(enc2utf8(paste0(line, "\n")))
  while (length(left) > 0L) {
    left <- session$process$write_input(left)
  }
}

receive <- function() {
  while (length(session$lines) == 0L) {
    session$process$poll_io(200L)
    session$lines <- session$process$read_output_lines()
    if (length(session$lines) == 0L && !session$process$is_incomplete_output()) {
      session$process$wait(2000L)
      fail(paste(c("Cinchona has stopped.", readLines(session$log, warn = FALSE)), collapse = "\n"))
    }
  }
  line <- session$lines[[1L]]
  session$lines <- session$lines[-1L]
  Encoding(line) <- "UTF-8"
  jsonlite::parse_json(line)
}

# Text as JSON. jsonlite would take longer than a small run does.
quoted <- function(text) {
  text <- gsub("([\"\\\\])", "\\\\\\1", enc2utf8(as.character(text)))
  if (any(grepl("[[:cntrl:]]", text))) {
    for (code in 1:31) {
      text <- gsub(intToUtf8(code), sprintf("\\u%04x", code), text, fixed = TRUE)
    }
  }
  sprintf("\"%s\"", text)
}

object <- function(fields) {
  paste0("{", paste(sprintf("%s:%s", quoted(names(fields)), unlist(fields)), collapse = ","), "}")
}

request <- function(model, command, options = list(), into = "") {
  connect(options[["spark"]][1L])
  session$requests <- session$requests + 1L
  id <- session$requests
  arrays <- lapply(options, function(values) {
    paste0("[", paste(quoted(values), collapse = ","), "]")
  })
  reply <- NULL
  bar <- NULL
  on.exit({
    if (!is.null(bar)) close(bar)
    # An empty line stops the work, as after an interrupt.
    if (is.null(reply) && session$process$is_alive()) send("")
  })
  send(object(list(
    id = id, command = quoted(command), model = model$source, options = object(arrays),
    into = quoted(into)
  )))
  while (is.null(reply)) {
    message <- receive()
    if (!identical(message$id, id)) next
    if (is.null(message$total)) {
      reply <- message
    } else if (getOption("cinchona.progress", interactive())) {
      if (is.null(bar)) bar <- utils::txtProgressBar(style = 3L, file = stderr())
      utils::setTxtProgressBar(bar, message$done / message$total)
    }
  }
  # The model's own warnings come with every run, and are shown once.
  for (text in c(setdiff(unlist(reply$warnings), model$seen$warnings), reply$result$warnings)) {
    warning(text, call. = FALSE)
  }
  model$seen$warnings <- union(model$seen$warnings, unlist(reply$warnings))
  if (!is.null(reply$error)) fail(reply$error$message, reply$error$problems)
  reply$result
}

stop_cinchona <- function() {
  if (!is.null(session$process) && session$owner == Sys.getpid()) {
    session$process$kill()
  }
  invisible()
}

.onUnload <- function(libpath) {
  stop_cinchona()
}
