skip_if(!nzchar(Sys.getenv("CINCHONA_HOME")), "CINCHONA_HOME is not set")

held <- "param period = 1 day
param share = 1
output days = period / day
output state = share
simulate { from = 2021-01-01, until = 1 day, engine = ode }"

test_that("a duration or a date is one wherever it stands", {
  model <- load_model(held)
  fortnight <- as.difftime(2, units = "weeks")
  expect_equal(run(model, set = list(period = fortnight))$days[[1L]], 14)
  expect_equal(run(model, parameters = data.frame(period = fortnight))$days[[1L]], 14)
  expect_equal(max(run(model, until = fortnight)$time), 14)
  expect_equal(max(run(model, until = as.Date("2021-01-11"))$time), 10)
  expect_equal(max(run(model, until = as.POSIXct("2021-01-02 12:00", "Asia/Bangkok"))$time), 1.5)
})

test_that("an integer64 keeps its value", {
  skip_if_not_installed("bit64")
  many <- bit64::as.integer64(3.5e9)
  model <- load_model(held)
  expect_equal(run(model, set = list(share = many))$state[[1L]], 3.5e9)
  expect_equal(run(model, parameters = data.frame(share = many))$state[[1L]], 3.5e9)
})

test_that("a row of missing parameters is refused", {
  rows <- data.frame(share = c(1, NA, 3))
  expect_error(run(load_model(held), parameters = rows), "row 3.*'share' is missing")
})

test_that("a parameter named period comes back as a number", {
  swept <- run_sweep(load_model(held), list(period = as.difftime(1:2, units = "weeks")))
  expect_equal(unique(swept$sweep$period), c(7, 14))
})
