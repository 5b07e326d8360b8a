package org.cinchona.analysis.internal.fit;

import java.util.Locale;
import org.apache.commons.math3.distribution.BinomialDistribution;

/** How many of some observed values lie within their 95% predictive intervals. */
record Coverage(int points, int covered) {
  /** Neighbouring points miss together, so a share must also be this low to count. */
  private static final double POOR = 0.85;

  Coverage plus(boolean isCovered) {
    return new Coverage(points + 1, covered + (isCovered ? 1 : 0));
  }

  /** Tells whether so few would be covered by chance in less than a share of fits. */
  boolean isPoor(double share) {
    return covered < POOR * points
        && new BinomialDistribution(null, points, 0.94).cumulativeProbability(covered) < share;
  }

  String write(String what) {
    return String.format(
        Locale.ROOT, "%d of the %d %s (%.0f%%)", covered, points, what, 100.0 * covered / points);
  }
}
