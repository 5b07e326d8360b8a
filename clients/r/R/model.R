# What a user calls.

load_model <- function(path = NULL, text = NULL, tables = list()) {
  if (is.null(text) && is.character(path) && any(grepl("\n", path, fixed = TRUE))) {
    text <- path
    path <- NULL
  }
  if (is.null(path) && is.null(text)) fail("give the path of a model, or its text")
  if (is.data.frame(tables) || (length(tables) > 0L && is.null(names(tables)))) {
    fail("name each table as the model does, as in tables = list(\"cases.csv\" = cases)")
  }
  fields <- list(
    path = quoted(absolute(if (is.null(path)) "model.cin" else path)),
    tables = object(lapply(tables, function(table) quoted(as_file(table))))
  )
  if (!is.null(text)) fields$text <- quoted(paste(text, collapse = "\n"))
  model <- structure(list(source = object(fields), seen = new.env()), class = "cinchona_model")
  model$summary <- request(model, "check")$summary
  model
}

check_model <- function(model) {
  if (!inherits(model, "cinchona_model")) fail("the first argument must come from load_model()")
}

run <- function(model, ..., parameters = NULL) {
  check_model(model)
  options <- list(...)
  if (!is.null(parameters)) {
    if (!is.data.frame(parameters) || !is.null(options$posterior)) {
      fail("'parameters' must be a data frame, and cannot go with 'posterior'")
    }
    each <- if (is.null(options$runs)) 1L else as.numeric(as_text(options$runs))
    options[c("posterior", "replicates", "runs")] <- list(parameters, each, each * nrow(parameters))
  }
  path <- tempfile("rows")
  sent <- as_options(options)
  on.exit(unlink(c(path, if (!is.character(options$posterior)) sent$posterior)))
  layout <- request(model, "rows", sent, path)
  read_rows(path, layout)
}

stored <- function(model, command, options, out) {
  check_model(model)
  folder <- if (is.null(out)) tempfile("results") else absolute(out)
  result <- request(model, command, as_options(options), folder)
  # The runs themselves can be very large, and run() gives them.
  files <- setdiff(grep("\\.csv$", unlist(result$files), value = TRUE), "runs.csv")
  tables <- lapply(file.path(folder, files), read_table)
  names(tables) <- tools::file_path_sans_ext(files)
  record <- jsonlite::read_json(file.path(folder, "run.json"))
  more <- list(
    account = result$summary, folder = folder, report = file.path(folder, "report.html"),
    record = record
  )
  structure(c(tables, more), class = "cinchona_results")
}

write_report <- function(model, ..., out = NULL) {
  stored(model, "run", list(...), out)
}

write_parquet <- function(model, folder, spark, ...) {
  check_model(model)
  place <- if (grepl("://", folder, fixed = TRUE)) folder else absolute(folder)
  request(model, "run", as_options(list(..., spark = spark, parquet = place)))$summary
}

redraw <- function(results, ...) {
  folder <- if (inherits(results, "cinchona_results")) results$folder else absolute(results)
  none <- list(source = "{}", seen = new.env())
  matched <- request(none, "report", as_options(list(...)), folder)$summary
  if (nzchar(matched)) matched else invisible(matched)
}

fit <- function(model, ..., out = NULL) {
  results <- stored(model, "fit", list(...), out)
  count <- nrow(results$posterior)
  chains <- if (is.null(results$diagnostics)) 1L else results$record$fit$chains
  results$verdict <- results$record$fit$verdict
  results$draws <- cbind(
    results$posterior,
    .chain = rep(seq_len(chains), each = count / chains),
    .iteration = rep(seq_len(count / chains), chains),
    .draw = seq_len(count)
  )
  results
}

run_sweep <- function(model, vary = NULL, ..., out = NULL) {
  points <- if (is.data.frame(vary)) list(table = vary) else list(vary = vary)
  stored(model, "sweep", c(points, list(...)), out)
}

sensitivity <- function(model, ..., out = NULL) {
  stored(model, "sensitivity", list(...), out)
}

optimise_plan <- function(model, ..., out = NULL) {
  stored(model, "optimise", list(...), out)
}

print.cinchona_model <- function(x, ...) {
  cat(x$summary, "\n", sep = "")
  invisible(x)
}

print.cinchona_results <- function(x, ...) {
  tables <- names(x)[vapply(x, is.data.frame, logical(1L))]
  cat(x$account, "\nTables: ", toString(tables), "\nReport: ", x$report, "\n", sep = "")
  invisible(x)
}
