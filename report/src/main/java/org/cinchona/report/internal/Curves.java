package org.cinchona.report.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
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
  private final List<List<String>> rows = new ArrayList<>();

  Curves(ModelTables model) {
    this.model = model;
    outputs =
        IntStream.range(0, model.outputs().size())
            .filter(i -> !model.outputs().get(i).whole())
            .limit(OUTPUTS)
            .toArray();
  }

  void add(Trajectory run) {
    for (int row = 0;
        run.run() <= RUNS && row < run.times().length && isCohort() && rows.size() < MAX_ROWS;
        row++) {
      if (Recorder.isShown(row, run.times().length)) {
        List<String> cells =
            new ArrayList<>(
                List.of(
                    run.setup().scenarioName(),
                    String.valueOf(run.run()),
                    Numbers.exact(run.times()[row])));
        for (int output : outputs) {
          cells.add(Numbers.brief(run.at(row, output)));
        }
        rows.add(cells);
      }
    }
  }

  /** A model with outcomes describes each run as a whole. */
  private boolean isCohort() {
    return outputs.length > 0 && model.outputs().stream().anyMatch(ModelTables.Output::whole);
  }

  Optional<Table> table() {
    return Optional.of(
            new Table(
                "curves",
                Stream.concat(
                        Stream.of("scenario", "run", "time"),
                        Arrays.stream(outputs).mapToObj(model.outputNames()::get))
                    .toList(),
                rows))
        .filter(table -> !rows.isEmpty());
  }
}
