package org.cinchona.analysis.internal.fit;

/** Sums and products of arrays, for loops in which the matrices of Commons Math would copy. */
final class Vectors {
  private Vectors() {}

  static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  static void addTo(double[] sum, double factor, double[] x) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * x[i];
    }
  }

  static double[] plus(double[] x, double factor, double[] y) {
    double[] sum = x.clone();
    addTo(sum, factor, y);
    return sum;
  }

  /** Returns the sum of some rows, each times a weight. */
  static double[] combine(double[] weights, double[][] rows) {
    double[] sum = new double[rows[0].length];
    for (int i = 0; i < rows.length; i++) {
      addTo(sum, weights[i], rows[i]);
    }
    return sum;
  }
}
