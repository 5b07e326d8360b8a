package org.cinchona.benchmarks.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;

/**
 * Times the leap against the fixed steps in ../shared/baseline/small, and on hard shapes of model.
 */
final class AgainstEuler {
  private static final Path SMALL = Path.of("../shared/baseline/small");

  /** The longest steps, in days, at which the mean of each row is within 1% of its limit. */
  private static final double SIR_STEP = 7.0 / 300;

  private static final double MEASLES_STEP = 1.0 / 16;

  /** The filter's passes in a fit of one chain: 30 draws from the prior, and 50 steps. */
  private static final int PASSES = 80;

  private AgainstEuler() {}

  /** The C++ reads its data from its own folder. */
  private static DoubleSupplier euler(String job, double step, int runs) {
    String program = Path.of("benchmarks/target/euler").toAbsolutePath().toString();
    return () ->
        Double.parseDouble(
            Commands.execute(
                    "1g", "env -C " + SMALL + " " + program + " " + job + " " + step + " " + runs)
                .split(" ", -1)[0]);
  }

  private static Request leap(String path) {
    return Subjects.request(path, EngineKind.LEAP).withEvery(null);
  }

  static void small() {
    Rounds.compare(
        "SIR: C++ / leap",
        euler("sir", SIR_STEP, 200),
        Subjects.timing(leap(SMALL + "/sir.cin"), 10_000));
    Rounds.compare(
        "measles: C++ / leap",
        euler("measles", MEASLES_STEP, 20),
        Subjects.timing(Subjects.request("benchmarks/models/measles.cin", EngineKind.LEAP), 200));
    Request filtered = leap(SMALL + "/sir-fit.cin");
    Rounds.compare(
        "a pass of the filter: C++ / leap",
        euler("filter", SIR_STEP, 1),
        () -> Subjects.millis(() -> shortFit(filtered)) / PASSES);
  }

  private static void shortFit(Request request) {
    new Fit(request, List.of(), Fit.Method.PMCMC, method -> new Fit.Effort(1, 0, 50, 1000, 1), 0)
        .run(Checkpoint.none());
  }

  static void shapes() throws IOException {
    String vectors = Files.readString(Path.of("../shared/baseline/vectors/vectors.cin"));
    Request strata =
        leap(
            Commands.edit(
                    vectors.replace(
                        "p in patch] deterministic {\n  states S, E, I, R",
                        "p in patch] {\n  states S, E, I, R"))
                .toString());
    Request exact = strata.withEngine(EngineKind.EXACT);
    Rounds.compare(
        "47 patches: exact / leap", Subjects.timing(exact, 1), Subjects.timing(strata, 2));
    Request cycle = leap("benchmarks/models/cycle.cin");
    Request plain = cycle.withScenario(1);
    Rounds.compare(
        "a fast cycle: with / without", Subjects.timing(cycle, 500), Subjects.timing(plain, 500));
  }
}
