package org.cinchona.analysis.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.statistics.Sample;

/**
 * How each run of each scenario ended: its final outputs, and since when each has been zero. Its
 * memory does not grow with the runs.
 */
public final class Finals implements AutoCloseable {
  private static final String ZERO_SINCE = "zero_since:";

  /** Four megabytes are held in memory, and the rest goes to a file. */
  private static final int HELD_VALUES = 1 << 19;

  /** The runs of one scenario in the store. */
  private record Range(int first, int size) {}

  private final List<String> outputs;
  private final Map<String, Range> ranges = new LinkedHashMap<>();
  private final RunStore store;

  /** Many runs need a scratch file, which goes in a folder. */
  public Finals(List<String> outputs, Path folder) {
    this.outputs = outputs;
    store = new RunStore(folder, 2 * outputs.size(), 2 * outputs.size(), HELD_VALUES);
  }

  /** Starts to read back a table whose rows name these columns. */
  public static Finals withColumns(List<String> own, Path folder) {
    return new Finals(own.subList(0, own.size() / 2), folder);
  }

  /** Adds a run, and returns its row of the table. */
  public ResultRows.Final add(Trajectory run) {
    double[] ending = Arrays.copyOf(run.lastRow(), 2 * outputs.size());
    System.arraycopy(run.zeroSince(), 0, ending, outputs.size(), outputs.size());
    ResultRows.Final row = new ResultRows.Final(run.setup().scenarioName(), run.run(), ending);
    add(row);
    return row;
  }

  public void add(ResultRows.Final row) {
    String scenario = row.scenario();
    Range range = ranges.getOrDefault(scenario, new Range(store.runs(), 0));
    if (range.first() + range.size() != store.runs()) {
      throw new IllegalArgumentException("the runs of " + scenario + " are not together");
    }
    ranges.put(scenario, new Range(range.first(), range.size() + 1));
    try {
      store.add(row.ending());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public List<String> outputs() {
    return outputs;
  }

  public List<String> scenarios() {
    return List.copyOf(ranges.keySet());
  }

  private Range range(String scenario) {
    return Objects.requireNonNull(ranges.get(scenario), scenario);
  }

  private IntToDoubleFunction byRun(String scenario, int column) {
    IntToDoubleFunction cell = store.cell(column);
    int first = range(scenario).first();
    return run -> cell.applyAsDouble(first + run);
  }

  /** Returns an output's final value in each run, in their order. */
  double[] values(String scenario, int output) {
    return IntStream.range(0, range(scenario).size())
        .mapToDouble(byRun(scenario, output))
        .toArray();
  }

  /** Returns an output's final values. */
  public Sample sample(String scenario, int output) {
    return Sample.of(range(scenario).size(), byRun(scenario, output));
  }

  /** Returns the time of the row from which an output stays at zero in each run, or NaN. */
  public Sample zeroSince(String scenario, int output) {
    return sample(scenario, outputs.size() + output);
  }

  /** Returns the sum of some outputs' final values in each run. */
  public Sample total(String scenario, int[] summed) {
    return Sample.of(range(scenario).size(), totalByRun(scenario, summed));
  }

  /**
   * Returns such a sum in a scenario less that in another, for runs with the same random stream.
   */
  public Sample paired(String scenario, String reference, Resolution resolution, int... summed) {
    IntToDoubleFunction values = totalByRun(scenario, summed);
    IntToDoubleFunction others = totalByRun(reference, summed);
    return Sample.of(
        Math.min(range(scenario).size(), range(reference).size()),
        run -> resolution.difference(values.applyAsDouble(run), others.applyAsDouble(run)));
  }

  private IntToDoubleFunction totalByRun(String scenario, int[] summed) {
    List<IntToDoubleFunction> parts =
        Arrays.stream(summed).mapToObj(output -> byRun(scenario, output)).toList();
    return run -> {
      double sum = 0;
      for (IntToDoubleFunction part : parts) {
        sum += part.applyAsDouble(run);
      }
      return sum;
    };
  }

  /** Returns the columns that the model names. */
  public List<String> columns() {
    return Stream.concat(outputs.stream(), outputs.stream().map(ZERO_SINCE::concat)).toList();
  }

  @Override
  public void close() {
    try {
      store.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
