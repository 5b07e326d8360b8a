package org.cinchona.benchmarks.internal;

import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.cinchona.api.internal.build.Build;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/** The models that are timed. Paths are from the project's root. */
final class Subjects {
  static final String CAMBODIA = "models/malaria/cambodia.cin";

  private Subjects() {}

  /** Returns the first scenario of a model, on one thread and with a row each year. */
  static Request request(String path, EngineKind engine) {
    return new Request(
            LoadedModel.of(
                Build.of(Compilation.of(Location.of(path, Subjects.class.getClassLoader())))
                    .load()))
        .withEngine(engine)
        .withEvery(365.0)
        .withThreads(1);
  }

  /** Returns a job that makes some runs and gives the milliseconds for each. */
  static DoubleSupplier timing(Request request, int runs) {
    Request many = request.withRuns(runs);
    Setup setup = new Setup(many);
    Runnable once =
        () -> {
          request.loaded.pasts.forgetRuns();
          Ensemble.run(List.of(setup).iterator(), many, run -> run, run -> {});
        };
    return () ->
        millis(() -> IntStream.range(0, request.hasChance() ? 1 : runs).forEach(run -> once.run()))
            / runs;
  }

  static double millis(Runnable work) {
    long began = System.nanoTime();
    work.run();
    return (System.nanoTime() - began) / 1e6;
  }
}
