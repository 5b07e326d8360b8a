library(testthat)
library(cinchona)

test_check("cinchona")
