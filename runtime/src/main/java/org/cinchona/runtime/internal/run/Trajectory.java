package org.cinchona.runtime.internal.run;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The outputs of one run.
 *
 * @param run its number, from 1
 * @param times the time column, which is shorter than the setup's if an event ended the run
 * @param values the outputs, row after row
 * @param afterwards the outputs in each row after an early end, when nothing increases; else empty
 * @param states the number in each state of {@link Recorder#shownDiagrams}, at each shown row
 */
public record Trajectory(
    Setup setup, int run, double[] times, double[] values, double[] afterwards, double[] states) {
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
