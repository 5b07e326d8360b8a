package org.cinchona.report.internal;

import java.util.List;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.Trajectory;
import org.jspecify.annotations.Nullable;

/** The mean number in each state of each axis over the runs, at a few hundred of their rows. */
final class StateMeans {
  private final List<ModelTables.Diagram> diagrams;
  private final ResultTable<ResultRows.State> table =
      new ResultTable<>("states", ResultRows.State.class);
  private @Nullable Trajectory latest;
  private double[] sums = {};

  StateMeans(ModelTables model) {
    diagrams = Recorder.shownDiagrams(model);
  }

  void add(Trajectory run) {
    if (run.run() == 1) {
      finishScenario();
      sums = new double[run.states().length];
    }
    for (int i = 0; i < sums.length; i++) {
      sums[i] += run.states()[i];
    }
    latest = run;
  }

  private void finishScenario() {
    if (latest == null) {
      return;
    }
    int cell = 0;
    double[] times = latest.setup().shownTimes();
    for (int row = 0; row < times.length; row++) {
      for (ModelTables.Diagram diagram :
          Recorder.isShown(row, times.length) ? diagrams : List.<ModelTables.Diagram>of()) {
        for (String state : diagram.states()) {
          table.add(
              new ResultRows.State(
                  latest.setup().scenarioName(),
                  times[row],
                  diagram.name(),
                  state,
                  sums[cell++] / latest.run()));
        }
      }
    }
  }

  ResultTable<ResultRows.State> table() {
    finishScenario();
    return table;
  }
}
