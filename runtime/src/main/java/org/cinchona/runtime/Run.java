package org.cinchona.runtime;

import java.util.stream.IntStream;
import org.cinchona.runtime.internal.output.Trajectory;

/**
 * The outputs of one run, with a row at the start, at each {@code every} and at {@code until}.
 *
 * @param <M> the model's generated class
 */
public final class Run<M> {
  private final Trajectory trajectory;

  Run(Trajectory trajectory) {
    this.trajectory = trajectory;
  }

  /**
   * Returns the run's number.
   *
   * @return a number from 1
   */
  public int number() {
    return trajectory.run();
  }

  /**
   * Returns the time of each row.
   *
   * @return a new array, in days unless the model declares a calendar or another unit
   */
  public double[] times() {
    return trajectory.times().clone();
  }

  /**
   * Returns an output in each row.
   *
   * @param output one of the model's
   * @return a new array
   */
  public double[] series(Output<M> output) {
    return IntStream.range(0, trajectory.times().length)
        .mapToDouble(row -> trajectory.at(row, output.number))
        .toArray();
  }

  /**
   * Returns an output at {@code until}. After a {@code stop}, nothing has increased by then.
   *
   * @param output one of the model's
   * @return its final value
   */
  public double last(Output<M> output) {
    return trajectory.last(output.number);
  }
}
