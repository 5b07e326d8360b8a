package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    outputs = model.outputNames();
  }

  /** Reads back the columns and then the rows. */
  public Finals(Iterator<List<String>> lines) {
    List<String> columns = lines.next();
    outputs = columns.subList(2, 1 + columns.size() / 2);
    lines.forEachRemaining(
        row -> {
          if (row.size() != columns.size()) {
            throw new IllegalArgumentException("a row of finals does not fit its header");
          }
          runs.computeIfAbsent(row.get(0), key -> new ArrayList<>())
              .add(row.stream().skip(2).mapToDouble(Numbers::parse).toArray());
        });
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

  public List<String> columns() {
    return Stream.of(
            Stream.of("scenario", "run"),
            outputs.stream(),
            outputs.stream().map(ZERO_SINCE::concat))
        .flatMap(part -> part)
        .toList();
  }

  /** Makes each row as it is read, since a cohort's text would not fit in memory. */
  public Stream<List<String>> rows() {
    return runs.entrySet().stream()
        .map(
            scenario ->
                IntStream.range(0, scenario.getValue().size())
                    .mapToObj(
                        run ->
                            TableBuilder.row(
                                scenario.getKey(), run + 1, scenario.getValue().get(run))))
        .flatMap(rows -> rows);
  }
}
