package org.cinchona.analysis.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/** Keeps a solver's rounding errors from being analysed as if they were an output's variation. */
final class RoundingErrors {
  /** A smaller range, as a share of the values, is within the solver's tolerance. */
  private static final double RANGE = 1e-8;

  /** What is left of a difference of equal totals is this small, and has only so many bits. */
  private static final double RESIDUE = 1e-6;

  private static final int RESIDUE_BITS = 12;
  private static final MathContext DIGITS = new MathContext(11);

  private RoundingErrors() {}

  /** Returns the values, made equal where only rounding tells them apart. */
  static double[] remove(double[] values) {
    DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
    double size = Math.max(Math.abs(all.getMin()), Math.abs(all.getMax()));
    if (!Double.isFinite(size)) {
      return values;
    }
    double grain = Math.scalb(1.0, Math.getExponent(size) - RESIDUE_BITS);
    boolean constant =
        all.getMax() - all.getMin() <= RANGE * size
            || (size < RESIDUE && Arrays.stream(values).allMatch(value -> value % grain == 0));
    return Arrays.stream(values).map(value -> constant ? values[0] : value).toArray();
  }

  /** As {@link #remove}, and also ties the values that differ only in their last digits. */
  static double[] tie(double[] values) {
    return Arrays.stream(remove(values))
        .map(
            value ->
                Double.isFinite(value) ? new BigDecimal(value).round(DIGITS).doubleValue() : value)
        .toArray();
  }
}
