package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.run.Sample;
import org.cinchona.runtime.internal.run.Trajectory;

/** How each run of each scenario ended: its final outputs, and since when each has been zero. */
public final class Finals {
  private static final String ZERO_SINCE = "zero_since:";

  private final List<String> outputs;
  private final Map<String, List<double[]>> runs = new LinkedHashMap<>();

  public Finals(Blueprint model) {
    outputs = model.outputs().stream().map(Blueprint.Column::name).toList();
  }

  /** Reads back what {@link #table} gave. */
  public Finals(Table table) {
    int count = (table.columns().size() - 2) / 2;
    outputs = table.columns().subList(2, 2 + count);
    table
        .rows()
        .forEach(
            row ->
                runs.computeIfAbsent(row.get(0), key -> new ArrayList<>())
                    .add(row.stream().skip(2).mapToDouble(Numbers::parse).toArray()));
  }

  public void add(Trajectory run) {
    double[] ending = Arrays.copyOf(run.lastRow(), 2 * outputs.size());
    double[] times = run.times();
    for (int output = 0; output < outputs.size(); output++) {
      int row = times.length;
      while (row > 0 && run.at(row - 1, output) == 0) {
        row--;
      }
      ending[outputs.size() + output] = row < times.length ? times[row] : Double.NaN;
    }
    runs.computeIfAbsent(run.setup().scenarioName(), key -> new ArrayList<>()).add(ending);
  }

  public List<String> outputs() {
    return outputs;
  }

  public List<String> scenarios() {
    return List.copyOf(runs.keySet());
  }

  /** Returns an output's final value in each run. */
  public double[] values(String scenario, int output) {
    return runs.getOrDefault(scenario, List.of()).stream()
        .mapToDouble(run -> run[output])
        .toArray();
  }

  /** Returns the time of the row from which an output stays at zero in each run, or NaN. */
  public double[] zeroSince(String scenario, int output) {
    return values(scenario, outputs.size() + output);
  }

  /** Returns an output in a scenario less that in another, for runs with the same random stream. */
  public Sample paired(String scenario, String reference, int output) {
    double[] values = values(scenario, output);
    double[] others = values(reference, output);
    return new Sample(
        IntStream.range(0, Math.min(values.length, others.length))
            .mapToDouble(run -> values[run] - others[run])
            .toArray());
  }

  public Table table() {
    TableBuilder table =
        new TableBuilder(
            "finals",
            Stream.concat(outputs.stream(), outputs.stream().map(ZERO_SINCE::concat))
                .collect(Collectors.joining(",", "scenario,run,", "")));
    runs.forEach(
        (scenario, endings) ->
            IntStream.range(0, endings.size())
                .forEach(run -> table.add(scenario, run + 1, endings.get(run))));
    return table.build();
  }
}
