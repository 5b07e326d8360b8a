package org.cinchona.runtime.internal.ode;

import java.util.Arrays;

/**
 * Keeps the relative accuracy of values below the absolute tolerance. A pool may fall through many
 * powers of ten and grow back, and a likelihood reads the logarithm of a tiny mean.
 */
public final class TinyValues {
  /** The relative error allowed in a step. */
  private static final double RELATIVE = 3e-7;

  /** Below this a value is let go, since its square would underflow. */
  private static final double SMALLEST = 1e-140;

  /** Tiny values force no step below this share of the time, so that a kink can be passed. */
  private static final double SHORTEST = 1e-9;

  /** Noise is measured once in so many steps, since that costs an evaluation. */
  private static final int NOISE_PERIOD = 4;

  private final Equations equations;
  private final double[] absolute;
  private final int size;

  /** Above this a value needs no more than its absolute tolerance. */
  private final double large;

  private final double[] allowed;
  private final double[] previous;
  private final boolean[] followed;

  /** What each value gains from the large ones alone, and how unsteady that has lately been. */
  private final double[] inflow;

  private final double[] noise;
  private final double[] emptied;
  private final double[] slopes;
  private boolean any;
  private int steps;

  /** Follows as many of the first unknowns as there are {@code absolute} tolerances. */
  public TinyValues(Equations equations, double[] absolute, int unknowns, int width) {
    this.equations = equations;
    this.absolute = absolute;
    size = absolute.length;
    large = Arrays.stream(absolute).max().orElse(0) / RELATIVE;
    allowed = new double[size];
    previous = new double[size];
    followed = new boolean[size];
    inflow = new double[size];
    noise = new double[size];
    emptied = new double[unknowns];
    slopes = new double[width];
  }

  void reset() {
    Arrays.fill(followed, false);
  }

  /** Takes the values at a start, or after a jump. It may evaluate the equations. */
  public void start(double time, double[] y) {
    Arrays.fill(previous, Double.POSITIVE_INFINITY);
    Arrays.fill(inflow, Double.NaN);
    Arrays.fill(noise, 0);
    steps = 0;
    see(time, y);
  }

  /** Takes the values after a step. It may evaluate the equations. */
  public void see(double time, double[] y) {
    any = false;
    for (int i = 0; i < size; i++) {
      double value = Math.abs(y[i]);
      if (value > large && previous[i] > large && followed[i]) {
        continue;
      }
      // One that has just risen from 0 has no digits to keep, until it grows at a steady rate.
      followed[i] = value > SMALLEST && (followed[i] || value < 2 * previous[i]);
      allowed[i] = followed[i] ? RELATIVE * value : Double.POSITIVE_INFINITY;
      previous[i] = value;
      any |= allowed[i] < absolute[i];
    }
    if (any && steps++ % NOISE_PERIOD == 0) {
      measureNoise(time, y);
    }
  }

  /**
   * A difference of large values feeds a tiny one with rounding errors, which no step can follow.
   */
  private void measureNoise(double time, double[] y) {
    System.arraycopy(y, 0, emptied, 0, emptied.length);
    for (int i = 0; i < size; i++) {
      emptied[i] = Math.abs(y[i]) * RELATIVE < absolute[i] ? 0 : y[i];
    }
    equations.slopesWithoutTiny(time, emptied, large, slopes);
    for (int i = 0; i < size; i++) {
      double change = Math.abs(slopes[i] - inflow[i]);
      noise[i] = change > 0.9 * noise[i] ? change : 0.9 * noise[i];
      inflow[i] = slopes[i];
    }
  }

  /** Tells whether any value needs more than its absolute tolerance. */
  public boolean any() {
    return any;
  }

  /** Returns a value's absolute tolerance in a step of some length, which ends by some time. */
  public double tolerance(int i, double step, double end) {
    return tolerance(i, step, end, 1);
  }

  /** The same, for a method that may make only a share of the relative error. */
  double tolerance(int i, double step, double end, double share) {
    return step < SHORTEST * end
        ? absolute[i]
        : Math.min(absolute[i], share * allowed[i] + step * noise[i]);
  }
}
