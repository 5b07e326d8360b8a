package org.cinchona.cli.internal.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.results.RunStore;
import org.cinchona.runtime.internal.results.SummaryCsv;
import org.cinchona.runtime.internal.run.Sample;
import org.cinchona.runtime.internal.run.Trajectory;
import org.jspecify.annotations.Nullable;

/** Writes summary.csv one scenario at a time, and keeps the final medians for the terminal. */
public final class Summariser implements RunWriter.RunSink, AutoCloseable {
  private final Staging staging;
  private final Writer out;
  private final List<List<String>> table = new ArrayList<>();
  private @Nullable RunStore store;

  public Summariser(Staging staging, Blueprint model) throws IOException {
    this.staging = staging;
    out = staging.writer("summary.csv");
    out.write(SummaryCsv.HEADER);
    table.add(new ArrayList<>(List.of("output")));
    model.outputs().forEach(output -> table.add(new ArrayList<>(List.of(output.name()))));
  }

  @Override
  public void accept(Trajectory run) throws IOException {
    if (store == null) {
      store = new RunStore(staging.scratch("runs.bin"), run.values().length);
    }
    store.add(run.values());
    if (run.run() < run.setup().options().runs()) {
      return;
    }
    String scenario = run.setup().scenarioName();
    double[] times = run.times();
    table.get(0).add(scenario);
    store.forEachCell(
        (cell, values) -> {
          Sample sample = new Sample(values);
          int row = cell / run.columns();
          List<String> line = table.get(1 + cell % run.columns());
          out.write(SummaryCsv.line(scenario, times[row], line.get(0), sample));
          if (row == times.length - 1) {
            line.add(TextTable.number(sample.quantile(0.5)));
          }
        });
    store.close();
    store = null;
  }

  /** Returns the median of each output's final value, by scenario. */
  public String table() {
    return TextTable.of(table);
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
