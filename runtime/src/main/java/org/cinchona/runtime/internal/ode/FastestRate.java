package org.cinchona.runtime.internal.ode;

import java.util.Arrays;

/**
 * Estimates the size of the Jacobian's largest eigenvalue, by the power method on differences of
 * the slopes.
 */
final class FastestRate {
  /** Only the rate's order of size is needed, and each iteration costs a slope. */
  private static final int ITERATIONS = 3;

  /** The probe's size, in units of the allowed error. */
  private static final double PROBE = 10;

  private final Equations equations;
  private final double[] direction;
  private final double[] moved;
  private final double[] base;
  private final double[] slopes;

  FastestRate(Equations equations, int unknowns, int width) {
    this.equations = equations;
    direction = new double[unknowns];
    moved = new double[width];
    base = new double[width];
    slopes = new double[width];
  }

  void reset() {
    Arrays.fill(direction, 0);
  }

  double at(double time, double[] y, double[] weights) {
    equations.slopes(time, y, base);
    // A little of every direction lets a mode that has newly become fast be found.
    for (int i = 0; i < direction.length; i++) {
      direction[i] += 0.1 * (0.5 + (i * 0.618034) % 1);
    }
    double size = norm();
    for (int iteration = 0; iteration < ITERATIONS && size > 0; iteration++) {
      for (int i = 0; i < direction.length; i++) {
        moved[i] = y[i] + PROBE * direction[i] / (size * weights[i]);
      }
      equations.slopes(time, moved, slopes);
      for (int i = 0; i < direction.length; i++) {
        direction[i] = (slopes[i] - base[i]) * weights[i] / PROBE;
      }
      size = norm();
    }
    for (int i = 0; i < direction.length; i++) {
      direction[i] = size > 0 ? direction[i] / size : 0;
    }
    return size > 0 ? size : 0;
  }

  private double norm() {
    double most = 0;
    for (double part : direction) {
      most = Math.max(most, Math.abs(part));
    }
    return most;
  }
}
