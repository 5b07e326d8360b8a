package org.cinchona.analysis.internal.fit;

import java.util.function.ToDoubleFunction;
import org.cinchona.runtime.internal.model.Functions;

/** A function that has a gradient. It is minus infinity where it has no value. */
interface Smooth extends ToDoubleFunction<double[]> {
  /** Returns the value, and writes the gradient. */
  double at(double[] point, double[] gradient);

  @Override
  default double applyAsDouble(double[] point) {
    return at(point, new double[point.length]);
  }

  /** Returns minus the Hessian, from central differences of the gradient. */
  default double[][] curvature(double[] point) {
    int size = point.length;
    double[][] curvature = new double[size][size];
    double[] gradient = new double[size];
    for (int i = 0; i < size; i++) {
      double[] row = new double[size];
      boolean possible = true;
      for (int sign = -1; sign <= 1; sign += 2) {
        double[] moved = point.clone();
        moved[i] += sign * 1e-5;
        possible &= Double.isFinite(at(moved, gradient));
        Vectors.addTo(row, -sign / 2e-5, gradient);
      }
      for (int j = 0; possible && j < size; j++) {
        curvature[i][j] += Functions.finite(row[j] / 2);
        curvature[j][i] += Functions.finite(row[j] / 2);
      }
    }
    return curvature;
  }
}
