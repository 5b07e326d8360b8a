package org.cinchona.runtime.internal.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** Anderson's acceleration of a fixed-point iteration, as Walker and Ni (2011) give it. */
public final class Anderson {
  /**
   * The moves that are kept. More resolve more slow directions, but old ones are nearly dependent.
   */
  private static final int DEPTH = 8;

  private final List<double[]> points = new ArrayList<>();
  private final List<double[]> moves = new ArrayList<>();

  public void clear() {
    points.clear();
    moves.clear();
  }

  /** Takes a point and the iteration's move from it, and returns the next point. */
  public double[] next(double[] point, double[] move, double[] weights) {
    points.add(point);
    moves.add(move);
    if (points.size() > DEPTH + 1) {
      points.remove(0);
      moves.remove(0);
    }
    double[] next = new double[point.length];
    Arrays.setAll(next, i -> point[i] + move[i]);
    int earlier = points.size() - 1;
    if (earlier == 0) {
      return next;
    }
    double[][] changes = new double[earlier][];
    Arrays.setAll(
        changes,
        k ->
            unit(
                IntStream.range(0, move.length)
                    .mapToDouble(i -> weights[i] * (move[i] - moves.get(k)[i]))
                    .toArray()));
    double[] weighted =
        IntStream.range(0, move.length).mapToDouble(i -> weights[i] * move[i]).toArray();
    double[][] normal = new double[earlier][earlier];
    double[] right = new double[earlier];
    for (int k = 0; k < earlier; k++) {
      double[] own = changes[k];
      Arrays.setAll(normal[k], j -> dot(own, changes[j], move.length));
      normal[k][k] += 1e-10;
      right[k] = dot(own, weighted, move.length);
    }
    double[] shares =
        new SingularValueDecomposition(new Array2DRowRealMatrix(normal, false))
            .getSolver()
            .solve(new ArrayRealVector(right, false))
            .toArray();
    for (int k = 0; k < earlier; k++) {
      double share = shares[k] / changes[k][move.length];
      for (int i = 0; i < next.length; i++) {
        next[i] -= share * (point[i] + move[i] - points.get(k)[i] - moves.get(k)[i]);
      }
    }
    return next;
  }

  /** Returns a vector scaled to length 1, and then the length that it had. */
  private static double[] unit(double[] x) {
    double length = Math.max(Math.sqrt(dot(x, x, x.length)), Double.MIN_NORMAL);
    return IntStream.rangeClosed(0, x.length)
        .mapToDouble(i -> i < x.length ? x[i] / length : length)
        .toArray();
  }

  static double dot(double[] x, double[] y, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }
}
