package org.cinchona.analysis.internal.fit;

import java.util.List;

/**
 * What a method has found.
 *
 * @param draws rows that start with the method's own coordinates, and then hold at least one value
 * @param values the parameters' values at each draw
 * @param account what its checks measured, with no full stop; or nothing
 */
record MethodResult(
    List<double[]> draws,
    List<double[]> values,
    List<Estimate> estimates,
    List<Finding> findings,
    String account) {
  /** That of one parameter. A diagnostic that does not apply is NaN. */
  record Estimate(Interval interval, ConvergenceDiagnostics mixing) {}
}
