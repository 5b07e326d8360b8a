package org.cinchona.runtime;

import java.util.List;
import org.cinchona.runtime.internal.statistics.Sample;

/**
 * The runs of one simulation.
 *
 * @param <M> the model's generated class
 */
public final class Results<M> {
  private final List<Run<M>> runs;

  Results(List<Run<M>> runs) {
    this.runs = List.copyOf(runs);
  }

  /**
   * Returns the runs.
   *
   * @return at least one, in order
   */
  public List<Run<M>> runs() {
    return runs;
  }

  /**
   * Returns an output's final value in each run.
   *
   * @param output one of the model's
   * @return a new array
   */
  public double[] finalValues(Output<M> output) {
    return runs.stream().mapToDouble(run -> run.last(output)).toArray();
  }

  /**
   * Returns the mean of an output's final values.
   *
   * @param output one of the model's
   * @return the mean over the runs
   */
  public double finalMean(Output<M> output) {
    return new Sample(finalValues(output)).mean();
  }

  /**
   * Returns a quantile of an output's final values, by linear interpolation as in R's default.
   *
   * @param output one of the model's
   * @param share from 0 to 1; 0.5 is the median
   * @return the quantile over the runs
   */
  public double finalQuantile(Output<M> output, double share) {
    if (!(share >= 0 && share <= 1)) {
      throw new IllegalArgumentException("a quantile's share must be from 0 to 1");
    }
    return new Sample(finalValues(output)).quantile(share);
  }
}
