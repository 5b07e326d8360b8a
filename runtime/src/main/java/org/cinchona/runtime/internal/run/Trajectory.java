package org.cinchona.runtime.internal.run;

import java.util.Arrays;

/**
 * The outputs of one run.
 *
 * @param run its number, from 1
 * @param times the time column, which is shorter than the setup's if an event ended the run
 * @param values the outputs, row after row
 * @param states the number in each state of {@link Recorder#shownDiagrams}, at each shown row
 */
public record Trajectory(Setup setup, int run, double[] times, double[] values, double[] states) {
  public double[] lastRow() {
    return Arrays.copyOfRange(values, values.length - columns(), values.length);
  }

  public int columns() {
    return setup.model().blueprint().outputs().size();
  }

  public double at(int row, int column) {
    return values[row * columns() + column];
  }

  public double last(int column) {
    return at(times().length - 1, column);
  }
}
