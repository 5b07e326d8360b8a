package org.cinchona.runtime.internal.ode;

import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/** A few equations, with a dense Jacobian from differences. */
final class DenseEquations implements Equations, LinearSolver {
  /** Returns the slopes. */
  interface Slopes {
    double[] at(double time, double[] y);
  }

  int evaluations;

  private final Slopes slopes;
  private double time;
  private double[] at = {};
  private RealMatrix matrix = MatrixUtils.createRealIdentityMatrix(1);

  DenseEquations(Slopes slopes) {
    this.slopes = slopes;
  }

  @Override
  public void slopes(double now, double[] y, double[] out) {
    evaluations++;
    time = now;
    at = y.clone();
    System.arraycopy(slopes.at(now, y), 0, out, 0, out.length);
  }

  @Override
  public void factor(double c) {
    matrix = MatrixUtils.createRealIdentityMatrix(at.length);
    for (int column = 0; column < at.length; column++) {
      double nudge = 1e-6 * Math.max(1e-8, Math.abs(at[column]));
      double[] above = at.clone();
      double[] below = at.clone();
      above[column] += nudge;
      below[column] -= nudge;
      double[] high = slopes.at(time, above);
      double[] low = slopes.at(time, below);
      for (int row = 0; row < at.length; row++) {
        matrix.addToEntry(row, column, -c * (high[row] - low[row]) / (2 * nudge));
      }
    }
  }

  private static void solveWith(RealMatrix matrix, double[] b) {
    System.arraycopy(
        new LUDecomposition(matrix, 0).getSolver().solve(new ArrayRealVector(b)).toArray(),
        0,
        b,
        0,
        b.length);
  }

  @Override
  public void solve(double[] b) {
    solveWith(matrix, b);
  }

  @Override
  public void solveTransposed(double[] b) {
    solveWith(matrix.transpose(), b);
  }

  @Override
  public double cost() {
    return 50;
  }

  @Override
  public double slopeCost() {
    return 50;
  }

  @Override
  public LinearSolver linearSolver() {
    return this;
  }
}
