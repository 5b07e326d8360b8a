package org.cinchona.report.internal;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import org.cinchona.analysis.internal.RunStore;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/** Writes summary.csv one scenario at a time, as the runs arrive in order. */
final class Summariser implements AutoCloseable {
  private static final int HELD_VALUES = 1 << 22;

  private final Staging staging;
  private final Writer out;
  private @Nullable RunStore store;
  private @Nullable Setup setup;

  Summariser(Staging staging) throws IOException {
    this.staging = staging;
    out = staging.writer("summary.csv");
  }

  void add(Trajectory run) throws IOException {
    if (store == null) {
      out.write(SummaryCsv.header(run.setup()));
    }
    if (store == null || run.run() == 1) {
      finishScenario();
      store =
          new RunStore(
              staging.scratch(""),
              run.setup().shownTimes().length * run.columns(),
              run.columns(),
              HELD_VALUES);
      setup = run.setup();
    }
    store.add(run.valuesToTheEnd());
  }

  /** Writes the scenario whose runs have all been added. */
  void finishScenario() throws IOException {
    if (store != null && setup != null) {
      Setup scenario = setup;
      List<String> outputs = setup.model().tables().outputNames();
      store.forEachCell(
          (cell, values) ->
              out.write(
                  SummaryCsv.line(
                      scenario,
                      cell / outputs.size(),
                      outputs.get(cell % outputs.size()),
                      values)));
      store.close();
    }
  }

  @Override
  public void close() throws IOException {
    try (out) {
      if (store != null) {
        store.close();
      }
    }
  }
}
