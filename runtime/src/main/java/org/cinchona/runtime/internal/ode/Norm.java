package org.cinchona.runtime.internal.ode;

/**
 * The size of an error, in units of what is allowed. It lies between the root mean square, which
 * many components share, and the largest, which would hide among them.
 *
 * @param meanWeight how many times the root mean square counts
 * @param dilution the largest counts for at least one part in so many
 */
record Norm(double meanWeight, double dilution) {
  static final Norm LARGEST = new Norm(1, 1);

  /** Returns infinity if any term is no number. */
  double of(double[] x, double[] weights) {
    if (dilution == 1) {
      return Vectors.largest(x, weights);
    }
    double largest = 0;
    double squares = 0;
    for (int i = 0; i < weights.length; i++) {
      double square = x[i] * weights[i] * (x[i] * weights[i]);
      squares += square;
      if (square > largest) {
        largest = square;
      }
    }
    double mean = meanWeight * meanWeight * squares / Math.max(1, weights.length);
    return Double.isNaN(squares)
        ? Double.POSITIVE_INFINITY
        : Math.sqrt(Math.min(largest, Math.max(largest / (dilution * dilution), mean)));
  }
}
