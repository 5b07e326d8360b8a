package org.cinchona.runtime.internal.delay;

/** Those in each state of a fixed stay whose stay ends evenly between two times, or all at one. */
final class Cohort {
  double from;
  final double to;
  final double[] amounts;

  Cohort(double from, double to, double[] amounts) {
    this.from = from;
    this.to = to;
    this.amounts = amounts;
  }

  boolean isPulse() {
    return from == to;
  }

  Cohort shifted(double by) {
    return new Cohort(from + by, to + by, amounts.clone());
  }
}
