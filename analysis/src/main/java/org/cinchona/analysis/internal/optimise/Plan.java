package org.cinchona.analysis.internal.optimise;

import java.util.Comparator;

/**
 * Values for the decisions, and what comes of them.
 *
 * @param outcome the objective and then each limited measure, all signed so that less is better
 * @param bound what no plan can beat, where that is known; else NaN
 * @param price how far the objective falls for one more unit of the first limit, or NaN. It is
 *     rough until the search ends.
 */
record Plan(double[] values, double[] outcome, double bound, double price) {
  /** A limit is met within this share of it. */
  static final double ROUNDING = 1e-12;

  /** A range is searched this far inside a limit, so that no run of the plan is past it. */
  static final double MARGIN = 1e-7;

  Plan(double[] values, double[] outcome) {
    this(values, outcome, Double.NaN, Double.NaN);
  }

  /** Returns how far it is past some limits, in shares of them. */
  double excess(double[] limits) {
    double excess = Double.isNaN(outcome[0]) ? Double.POSITIVE_INFINITY : 0;
    for (int k = 0; k < limits.length; k++) {
      excess +=
          outcome[k + 1] <= limits[k] + ROUNDING * Math.abs(limits[k])
              ? 0
              : (outcome[k + 1] - limits[k]) / (limits[k] == 0 ? 1 : Math.abs(limits[k]));
    }
    return Double.isNaN(excess) ? Double.POSITIVE_INFINITY : excess;
  }

  /** Puts those within some limits first, and among those the best. */
  static Comparator<Plan> order(int objective, double[] limits) {
    return Comparator.<Plan>comparingDouble(plan -> plan.excess(limits))
        .thenComparingDouble(plan -> plan.outcome[objective]);
  }
}
