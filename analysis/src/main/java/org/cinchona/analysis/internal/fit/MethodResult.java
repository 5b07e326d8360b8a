package org.cinchona.analysis.internal.fit;

import java.util.List;

/**
 * What a method has found.
 *
 * @param draws rows that start with the method's own coordinates, and then hold at least one value
 * @param values the parameters' values at each draw
 * @param estimates for each parameter: the estimated value, the ends of its 95% interval, R-hat and
 *     the effective draws in the bulk and in the tails, with NaN for what does not apply
 * @param account what its checks measured, with no full stop; or nothing
 */
record MethodResult(
    List<double[]> draws,
    List<double[]> values,
    List<double[]> estimates,
    List<Finding> findings,
    String account) {
  /** Returns the median and the central interval of one column, and then its diagnostics. */
  static double[] estimate(List<double[]> values, int column, ConvergenceDiagnostics mixing) {
    return LikelihoodEvaluations.row(
        Predictions.band(values, column), mixing.rhat(), mixing.effective(), mixing.tail());
  }
}
