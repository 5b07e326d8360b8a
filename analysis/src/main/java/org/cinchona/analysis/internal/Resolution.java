package org.cinchona.analysis.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The one rule for when two results do not differ, so that a solver's error is never taken for an
 * effect.
 *
 * @param share a smaller difference, as a share of the larger value, is none
 */
public record Resolution(double share) {
  /** The errors of whole runs at the usual tolerances stay below this. */
  private static final double FINEST = 1e-6;

  /** A run's error is up to so many times that of a step. */
  private static final double STEPS = 10;

  /** What is left of a difference of equal totals is this small, and has only so many bits. */
  private static final double RESIDUE = 1e-6;

  private static final int RESIDUE_BITS = 12;

  /** Takes the relative error of a step, if the user has chosen it. */
  public static Resolution of(@Nullable Double tolerance) {
    return new Resolution(tolerance == null ? FINEST : Math.max(FINEST, STEPS * tolerance));
  }

  public boolean same(double a, double b) {
    double size = Math.max(Math.abs(a), Math.abs(b));
    double grain = Math.scalb(1.0, Math.getExponent(size) - RESIDUE_BITS);
    return a == b
        || (Double.isFinite(size) && Math.abs(a - b) <= share * size)
        || (size < RESIDUE && a % grain == 0 && b % grain == 0);
  }

  /** Returns one value less another, or 0 if they do not differ. */
  public double difference(double a, double b) {
    return same(a, b) ? 0 : a - b;
  }

  /** Returns some values, all made equal if none differs from another. */
  double[] levelled(double[] values) {
    boolean constant = Arrays.stream(values).allMatch(value -> same(value, values[0]));
    return Arrays.stream(values).map(value -> constant ? values[0] : value).toArray();
  }

  /** Returns some values, each lowered to the least from which it does not differ. */
  public double[] tied(double[] values) {
    double[] tied = values.clone();
    double least = Double.NaN;
    for (int i :
        IntStream.range(0, values.length)
            .boxed()
            .sorted(Comparator.comparingDouble(each -> values[each]))
            .toList()) {
      least = same(least, values[i]) ? least : values[i];
      tied[i] = least;
    }
    return tied;
  }
}
