package org.cinchona.runtime.internal.step;

import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.cinchona.runtime.internal.model.EventTables;

/** Solves linear equations over one fixed step exactly, by the exponential of their matrix. */
final class Propagator {
  /** With a norm of at most 1/2, the series' next term is below rounding error. */
  private static final int TERMS = 16;

  private final EventTables.Linear linear;
  private final int width;
  private double[] known = {};
  private double[] half = {};
  private double[] whole = {};

  Propagator(EventTables.Linear linear) {
    this.linear = linear;
    width = linear.size() + 1;
  }

  /** Puts the solution's coefficients in their slots. */
  void update(double[] v, double step) {
    double[] now = new double[linear.coefficients().length];
    Arrays.setAll(now, i -> v[linear.coefficients()[i]]);
    if (!Arrays.equals(now, known)) {
      known = now;
      RealMatrix matrix = MatrixUtils.createRealMatrix(width, width);
      for (int i = 0; i < now.length; i++) {
        matrix.setEntry(i / width, i % width, now[i] * step / 2);
      }
      RealMatrix halfway = exponential(matrix);
      half = flat(halfway);
      whole = flat(halfway.multiply(halfway));
    }
    for (int i = 0; i < now.length; i++) {
      if (linear.half()[i] >= 0) {
        v[linear.half()[i]] = half[i];
      }
      if (linear.whole()[i] >= 0) {
        v[linear.whole()[i]] = whole[i];
      }
    }
  }

  private static double[] flat(RealMatrix matrix) {
    return Arrays.stream(matrix.getData()).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Scales the matrix down, sums Taylor's series, and squares the result back up. */
  private RealMatrix exponential(RealMatrix matrix) {
    int squarings = Math.max(0, Math.getExponent(matrix.getNorm()) + 2);
    RealMatrix small = matrix.scalarMultiply(Math.scalb(1.0, -squarings));
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(width);
    RealMatrix sum = identity;
    for (int term = TERMS; term > 0; term--) {
      sum = identity.add(small.multiply(sum).scalarMultiply(1.0 / term));
    }
    for (int i = 0; i < squarings; i++) {
      sum = sum.multiply(sum);
    }
    return sum;
  }
}
