package org.cinchona.report.internal;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.Trajectory;

/** Keeps the first runs of each scenario of a cohort, whose curves the report draws one by one. */
final class Curves {
  private static final int RUNS = 30;
  private static final int OUTPUTS = 12;
  private static final int MAX_ROWS = 100_000;

  private final ModelTables model;
  private final int[] outputs;
  private final ResultTable<ResultRows.Curve> table;

  Curves(ModelTables model) {
    this.model = model;
    outputs =
        IntStream.range(0, model.outputs().size())
            .filter(i -> !model.outputs().get(i).whole())
            .limit(OUTPUTS)
            .toArray();
    table =
        new ResultTable<>(
            "curves",
            ResultRows.Curve.class,
            Arrays.stream(outputs).mapToObj(output -> model.outputs().get(output).name()).toList());
  }

  void add(Trajectory run) {
    for (int row = 0;
        run.run() <= RUNS
            && row < run.times().length
            && isCohort()
            && table.rows().size() < MAX_ROWS;
        row++) {
      if (Recorder.isShown(row, run.times().length)) {
        int shown = row;
        table.add(
            new ResultRows.Curve(
                run.setup().scenarioName(),
                run.run(),
                run.times()[row],
                Arrays.stream(outputs)
                    .mapToDouble(output -> Numbers.parse(Numbers.brief(run.at(shown, output))))
                    .toArray()));
      }
    }
  }

  /** A model with outcomes describes each run as a whole. */
  private boolean isCohort() {
    return outputs.length > 0 && model.outputs().stream().anyMatch(ModelTables.Output::whole);
  }

  Optional<ResultTable<ResultRows.Curve>> table() {
    return table.rows().isEmpty() ? Optional.empty() : Optional.of(table);
  }
}
