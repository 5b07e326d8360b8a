package org.cinchona.analysis.internal.optimise;

import java.util.List;
import java.util.stream.IntStream;

/** A way to find plans. */
interface Search {
  /**
   * Returns the best plan found. If none is within the limits, it is one that comes near.
   *
   * @param objective the place in an outcome of what to make least
   * @param limits one for each place after the first, which may be infinite
   */
  Plan best(int objective, double[] limits);

  /**
   * Returns a plan that is no worse, after following any kinks that a change of one value cannot.
   */
  Plan refined(Plan plan, int objective, double[] limits);

  /** Returns a plan with one value changed. */
  Plan with(Plan plan, int place, double value);

  /**
   * Returns how far the objective of a best plan falls for one more unit of the first limit, or
   * NaN.
   */
  double lastUnit(Plan best, double[] limits);

  /** Returns the best plans for some single draws, given the one that is best on average. */
  List<Plan> byDraw(Plan best, double[] limits);

  /** Says how the plans were found. */
  String method();

  /** Returns the limits with the first raised. */
  static double[] eased(double[] limits, double by) {
    double[] eased = limits.clone();
    eased[0] += by;
    return eased;
  }

  /** Returns an outcome as a knapsack's option: its objective, and then its uses. */
  static double[] option(double[] outcome, int objective) {
    double[] option = outcome.clone();
    option[0] = outcome[objective];
    return option;
  }

  /** Returns the room that limits leave beyond an outcome, less a margin for rounding errors. */
  static double[] room(double[] limits, double[] outcome, double margin) {
    return IntStream.range(0, limits.length)
        .mapToDouble(
            k ->
                Math.min(
                    1e300,
                    limits[k] == Double.POSITIVE_INFINITY
                        ? limits[k]
                        : limits[k] - margin * Math.abs(limits[k]) - outcome[k + 1]))
        .toArray();
  }
}
