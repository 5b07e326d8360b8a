package org.cinchona.runtime.internal.delay;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Functions;

/**
 * Tells how many knots a step needs. The solver's steps suit the variables, but a delayed formula
 * of them, such as a steep threshold, may turn within one.
 */
final class Sharpness {
  /** The weights of a sixth difference, which is near the error of seven points times 100. */
  private static final int[] DIFFERENCE = {1, -6, 15, -20, 15, -6, 1};

  /** The sixth difference, as a share of the peak, at which interpolation errs by about 1e-7. */
  private static final double TOLERANCE = 1e-5;

  /** A true jump never looks smooth, so the doubling ends here. */
  private static final int MAX_KNOTS = 384;

  /** A step of few knots is looked into only if a source moves by this share of its peak. */
  private static final double MOVED = 0.02;

  private final double[] peaks;
  private final double[][] window;

  Sharpness(int sources) {
    peaks = new double[sources];
    window = new double[DIFFERENCE.length][sources];
  }

  void reset() {
    Arrays.fill(peaks, 0);
  }

  /** Takes the sources at a share of the step, and returns the knots, or at least {@code least}. */
  int knots(DoubleFunction<double[]> sources, int least) {
    int first = DIFFERENCE.length - 1;
    if (least < first && !moves(sources)) {
      return least;
    }
    int knots = first;
    while (knots < MAX_KNOTS && !isSmooth(sources, knots)) {
      knots *= 2;
    }
    return knots == first ? least : Math.max(least, knots);
  }

  private boolean moves(DoubleFunction<double[]> sources) {
    keep(0, sources.apply(0));
    keep(1, sources.apply(1));
    return IntStream.range(0, peaks.length)
        .anyMatch(i -> Math.abs(window[1][i] - window[0][i]) > MOVED * peaks[i]);
  }

  private void keep(int knot, double[] sample) {
    for (int i = 0; i < peaks.length; i++) {
      window[knot % window.length][i] = sample[i];
      peaks[i] = Math.max(peaks[i], Functions.finite(Math.abs(sample[i])));
    }
  }

  private boolean isSmooth(DoubleFunction<double[]> sources, int knots) {
    for (int knot = 0; knot <= knots; knot++) {
      keep(knot, sources.apply((double) knot / knots));
      for (int i = 0; knot + 1 >= window.length && i < peaks.length; i++) {
        double difference = 0;
        for (int back = 0; back < window.length; back++) {
          difference += DIFFERENCE[back] * window[(knot - back) % window.length][i];
        }
        if (Math.abs(difference) > TOLERANCE * peaks[i] + Double.MIN_NORMAL) {
          return false;
        }
      }
    }
    return true;
  }
}
