package org.cinchona.runtime.internal.delay;

import java.io.Serializable;
import org.cinchona.runtime.internal.time.Instants;

/** Those in each state of a fixed stay whose stay ends evenly between two times, or all at one. */
final class Cohort implements Serializable {
  private static final long serialVersionUID = 1L;

  double from;
  final double to;
  final double[] amounts;

  Cohort(double from, double to, double[] amounts) {
    this.from = from;
    this.to = to;
    this.amounts = amounts;
  }

  /** Takes the ends of the stays of the first and the last to arrive, who may overtake. */
  static Cohort between(double first, double last, double[] amounts) {
    return Double.isFinite(first + last)
        ? new Cohort(Math.min(first, last), Math.max(first, last), amounts)
        : new Cohort(last, last, amounts);
  }

  /** Returns the share whose stay ends by a time. */
  double shareDueBy(double time) {
    return to <= time + Instants.DATED.slack(time)
        ? 1
        : from < time - Instants.DATED.slack(time) ? (time - from) / (to - from) : 0;
  }

  boolean isPulse() {
    return from == to;
  }

  Cohort shifted(double by) {
    return new Cohort(from + by, to + by, amounts.clone());
  }
}
