package org.cinchona.runtime.internal.run;

/**
 * The outputs of one run.
 *
 * @param run its number, from 1
 * @param values the outputs, row after row
 */
public record Trajectory(Setup setup, int run, double[] values) {
  public double[] times() {
    return setup.times();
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
