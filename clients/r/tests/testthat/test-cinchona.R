skip_if(!nzchar(Sys.getenv("CINCHONA_HOME")), "CINCHONA_HOME is not set")

decay <- "param leaving = 0.2 ~ uniform(0.05, 0.5)
compartment A = 100
reaction leave: A -> nothing at leaving
simulate { until = 4, engine = ode }"

test_that("Cambodia has the command line's numbers", {
  model <- "library:malaria/cambodia.cin"
  words <- c("run", model, "--runs", "2", "--until", "30", "--out", "-")
  printed <- read.csv(text = processx::run(cinchona:::find_program(), words)$stdout)
  expect_equal(run(load_model(model), runs = 2, until = 30), printed, tolerance = 1e-15)
})

test_that("a batch runs each row in turn", {
  rows <- run(load_model(decay), parameters = data.frame(leaving = c(0.1, 1 / 3)))
  expect_equal(rows$A[rows$time == 4], 100 * exp(-4 * c(0.1, 1 / 3)), tolerance = 1e-8)
})

test_that("a data frame stands in for a table, and draws are for posterior", {
  counts <- data.frame(time = 1:4, y = c(80, NA, 56, 44))
  text <- paste(decay, "observe y from \"counts.csv\" ~ poisson(A)")
  model <- load_model(text, tables = list("counts.csv" = counts))
  fitted <- fit(model, draws = 500)
  expect_equal(fitted$verdict$trust, "yes")
  expect_equal(fitted$estimates$estimate, 0.2, tolerance = 0.05)
  expect_equal(max(run(model, posterior = fitted, runs = 7)$run), 7L)
  expect_error(load_model(decay, tables = list("counts.csv" = counts)), "reads no table")
  skip_if_not_installed("posterior")
  expect_equal(posterior::nchains(posterior::as_draws_df(fitted$draws)), 4L)
})

test_that("sweeps and plans work", {
  model <- load_model(decay)
  expect_equal(nrow(run_sweep(model, list(leaving = c(0.1, 0.2, 0.3)))$sweep), 3L)
  plan <- optimise_plan(model, minimise = "A", vary = "leaving=0.1:0.3")$plan
  expect_equal(plan$value, 0.3)
})

test_that("a fault has its code and place", {
  fault <- tryCatch(load_model(text = "param a = 1\noutput b = c"), error = identity)
  expect_s3_class(fault, "cinchona_error")
  expect_equal(fault[c("code", "line", "column")], list(code = "C201", line = 2L, column = 12L))
  expect_error(run(load_model(decay), engin = "ode"), "no option named 'engin'")
})

test_that("work that is given up stops, and the model stays", {
  model <- load_model("library:sir.cin")
  setTimeLimit(elapsed = 1, transient = TRUE)
  expect_error(run(model, engine = "exact", runs = 1e7, every = 160), "time limit")
  setTimeLimit()
  expect_equal(nrow(run(model, engine = "ode")), 161L)
})

test_that("a report is drawn again with a map", {
  model <- load_model(text = c(decay, "set place place north", "output kept[p in place] = A"))
  shapes <- tempfile(fileext = ".geojson")
  writeLines(c(
    '{"features": [{"type": "Feature", "properties": {"name": "North"},',
    '"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}}]}'
  ), shapes)
  results <- write_report(model)
  expect_match(redraw(results, map = shapes, map_by = "name"), "name")
  expect_true(any(grepl('"member":"north"', readLines(results$report, warn = FALSE), fixed = TRUE)))
})
