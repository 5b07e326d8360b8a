package org.cinchona.runtime.internal.delay;

import org.cinchona.runtime.internal.time.Instants;

/**
 * Reads knots a fixed lag ago. Like a switch, it stays on one side of a break until the run has
 * stopped there.
 */
final class LaggedReader {
  /** The order of a time at which nothing breaks. */
  static final int SMOOTH = Integer.MAX_VALUE / 2;

  final double lag;
  private final Knots knots;
  private double low = Double.NEGATIVE_INFINITY;
  private double high = Double.POSITIVE_INFINITY;

  LaggedReader(Knots knots, double lag) {
    this.knots = knots;
    this.lag = lag;
  }

  void reset() {
    low = Double.NEGATIVE_INFINITY;
    high = Double.POSITIVE_INFINITY;
  }

  /** Passes the breaks that arrive by a time, and returns the lowest order among them. */
  int moveTo(double time) {
    int order = SMOOTH;
    high = Double.POSITIVE_INFINITY;
    for (int i = 0; i < knots.breaks.size() && high == Double.POSITIVE_INFINITY; i++) {
      Knots.Break next = knots.breaks.get(i);
      if (next.time() + lag > time + Instants.DATED.slack(time)) {
        high = next.time();
      } else if (next.time() > low) {
        low = next.time();
        order = Math.min(order, next.order());
      }
    }
    return order;
  }

  double nextArrival() {
    return high + lag;
  }

  void weigh(double time, double now, int points, Knots.Stencil stencil) {
    double at = time - lag;
    knots.weigh(at, Math.max(low, Math.min(at, Math.nextDown(high))), now, points, stencil);
  }
}
