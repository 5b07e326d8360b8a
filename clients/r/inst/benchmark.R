# Times the client: the median and the range, after as many rounds to warm up.

report <- function(name, job, rounds) {
  once <- function(round) {
    start <- Sys.time()
    job()
    1000 * as.numeric(Sys.time() - start, units = "secs")
  }
  warm <- utils::tail(vapply(seq_len(2L * rounds), once, numeric(1L)), rounds)
  cat(sprintf("%s: %.1f ms (%.1f to %.1f)\n", name, stats::median(warm), min(warm), max(warm)))
}

sir <- cinchona::load_model("library:sir.cin")
report("A warm ode run", function() cinchona::run(sir, engine = "ode"), 300L)
report("A million rows", function() cinchona::run(sir, runs = 6212L), 3L)
