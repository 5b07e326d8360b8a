package org.cinchona.analysis.internal.fit;

import java.util.List;
import org.cinchona.runtime.internal.run.Sample;

/**
 * What a method has found.
 *
 * @param draws rows that start with the scores; a method may keep more after them
 * @param estimates for each parameter: the estimated value, the ends of its 95% interval, R-hat and
 *     the effective number of draws, with NaN for what does not apply
 */
record MethodResult(List<double[]> draws, List<double[]> estimates, List<String> warnings) {
  /** Returns the median and the central interval of one column, and then two more values. */
  static double[] estimate(List<double[]> draws, int column, double rhat, double effective) {
    Sample sample = new Sample(draws.stream().mapToDouble(draw -> draw[column]).toArray());
    return new double[] {
      sample.quantile(0.5), sample.quantile(0.025), sample.quantile(0.975), rhat, effective
    };
  }
}
