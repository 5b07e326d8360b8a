package org.cinchona.runtime.internal.ode;

/** Loops over whole arrays, each simple enough for the JIT to vectorise. */
final class Vectors {
  private Vectors() {}

  static void addFour(
      double[] base,
      double a,
      double[] w,
      double b,
      double[] x,
      double c,
      double[] y,
      double d,
      double[] z,
      double[] out,
      int count) {
    for (int i = 0; i < count; i++) {
      out[i] = base[i] + (a * w[i] + b * x[i] + (c * y[i] + d * z[i]));
    }
  }

  /** Writes a x + b y. */
  static void combine(double a, double[] x, double b, double[] y, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = a * x[i] + b * y[i];
    }
  }

  static void add(double[] x, double[] to) {
    for (int i = 0; i < to.length; i++) {
      to[i] += x[i];
    }
  }

  /** Returns the sum of the weighted squares. Four sums need not wait for each other. */
  static double squares(double[] x, double[] weights) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = 0;
    for (; i + 3 < weights.length; i += 4) {
      a += square(x[i] * weights[i]);
      b += square(x[i + 1] * weights[i + 1]);
      c += square(x[i + 2] * weights[i + 2]);
      d += square(x[i + 3] * weights[i + 3]);
    }
    for (; i < weights.length; i++) {
      a += square(x[i] * weights[i]);
    }
    return a + b + c + d;
  }

  private static double square(double x) {
    return x * x;
  }

  /** Returns the largest weighted size, which is infinite if any is no number. */
  static double largest(double[] x, double[] weights) {
    return largest(x, weights, weights.length);
  }

  /** The same, among the first components. */
  static double largest(double[] x, double[] weights, int count) {
    double most = 0;
    for (int i = 0; i < count; i++) {
      double size = Math.abs(x[i] * weights[i]);
      if (!(size <= most)) {
        if (Double.isNaN(size)) {
          return Double.POSITIVE_INFINITY;
        }
        most = size;
      }
    }
    return most;
  }
}
