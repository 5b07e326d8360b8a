package org.cinchona.runtime.internal.output;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * The outputs of one run.
 *
 * @param run its number, from 1
 * @param times the time column, which is shorter than the setup's if an event ended the run
 * @param values the outputs, row after row
 * @param afterwards the outputs in each row after an early end, when nothing increases; else empty
 * @param states the number in each state of {@link Recorder#shownDiagrams}, at each shown row
 * @param zeroSince for each output, the time of the row from which it stays at 0, or NaN
 */
public record Trajectory(
    Setup setup,
    int run,
    double[] times,
    double[] values,
    double[] afterwards,
    double[] states,
    double[] zeroSince) {
  /** Returns the outputs at the setup's last time. */
  public double[] lastRow() {
    return afterwards.length > 0
        ? afterwards.clone()
        : Arrays.copyOfRange(values, values.length - columns(), values.length);
  }

  /** Returns the values, and after an early end one more row, which stands for all the rest. */
  public double[] valuesToTheEnd() {
    return afterwards.length == 0
        ? values
        : DoubleStream.concat(Arrays.stream(values), Arrays.stream(afterwards)).toArray();
  }

  /** Returns the period that ends at each row, or none at all unless rows follow the calendar. */
  public List<String> periods() {
    List<String> all = setup.periods();
    return IntStream.range(0, all.isEmpty() ? 0 : times.length)
        .mapToObj(row -> times[row] == setup.shownTimes()[row] ? all.get(row) : "")
        .toList();
  }

  public int columns() {
    return setup.model().tables().outputs().size();
  }

  public double at(int row, int column) {
    return values[row * columns() + column];
  }

  public double last(int column) {
    return afterwards.length > 0 ? afterwards[column] : at(times().length - 1, column);
  }
}
