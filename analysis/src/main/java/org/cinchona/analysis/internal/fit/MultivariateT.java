package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.cinchona.runtime.internal.random.RandomStream;

/** A multivariate normal or Student distribution. {@code root} is its scale's Cholesky factor. */
record MultivariateT(double[] centre, double[][] root) implements Serializable {
  /** Tails this heavy reach what the warm-up has missed, and the variance is still finite. */
  private static final double FREEDOM = 5;

  /** Widens the covariance by a hair, so that draws that lie in a plane still have a factor. */
  static MultivariateT of(double[] centre, RealMatrix covariance) {
    RealMatrix even = covariance.add(covariance.transpose()).scalarMultiply(0.5);
    IntStream.range(0, centre.length)
        .forEach(i -> even.addToEntry(i, i, 1e-9 * even.getEntry(i, i) + 1e-20));
    return new MultivariateT(centre, new CholeskyDecomposition(even, 1, 0).getL().getData());
  }

  static double[] mean(List<double[]> rows, int size) {
    return IntStream.range(0, size)
        .mapToDouble(i -> rows.stream().mapToDouble(row -> row[i]).average().orElse(0))
        .toArray();
  }

  /** Returns the covariance of the first values of some rows. */
  static RealMatrix covariance(List<double[]> rows, int size) {
    return new Covariance(
            rows.stream().map(row -> Arrays.copyOf(row, size)).toArray(double[][]::new))
        .getCovarianceMatrix();
  }

  /** Returns a normal step from a point, with this shape times a factor. */
  double[] step(double[] from, double factor, RandomStream draws) {
    double[] point = Arrays.copyOf(from, centre.length);
    for (int j = 0; j < point.length; j++) {
      double move = factor * draws.normal();
      for (int i = j; i < point.length; i++) {
        point[i] += root[i][j] * move;
      }
    }
    return point;
  }

  /** Returns the squared distance between two points, in the units of this shape. */
  double distance(double[] a, double[] b) {
    double[] solved = new double[centre.length];
    double sum = 0;
    for (int i = 0; i < solved.length; i++) {
      solved[i] = a[i] - b[i];
      for (int j = 0; j < i; j++) {
        solved[i] -= root[i][j] * solved[j];
      }
      solved[i] /= root[i][i];
      sum += solved[i] * solved[i];
    }
    return sum;
  }

  double logVolume() {
    return IntStream.range(0, centre.length).mapToDouble(i -> Math.log(root[i][i])).sum();
  }

  double[] drawStudent(RandomStream draws) {
    return step(centre, Math.sqrt(FREEDOM / 2 / draws.gamma(FREEDOM / 2)), draws);
  }

  /** Leaves out a constant that depends only on the dimension. */
  double logStudent(double[] point) {
    return -logVolume()
        - (FREEDOM + centre.length) / 2 * Math.log1p(distance(point, centre) / FREEDOM);
  }
}
