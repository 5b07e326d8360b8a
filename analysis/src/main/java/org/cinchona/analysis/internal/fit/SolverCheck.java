package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import org.cinchona.runtime.internal.adjoint.LikelihoodGradient;
import org.cinchona.runtime.internal.statistics.Sample;

/**
 * Compares the likelihood that has a gradient with that of the {@code ode} engine. Only the spread
 * of their difference over the posterior matters: it bounds the shift of any mean, in standard
 * deviations, as Timonen and others (2023) use it.
 */
final class SolverCheck {
  /** The spread that the solver is chosen for. */
  static final double WANTED = 0.02;

  /** Enough to see a spread to about a quarter of itself, at one fine run each. */
  static final int POINTS = 10;

  private SolverCheck() {}

  /** Returns the coarsest level, from one on, that will do at some values; or -1 if none will. */
  static int level(LikelihoodEvaluations evaluations, List<double[]> values, int from) {
    double[] exact = values.stream().mapToDouble(evaluations::logLikelihoodAt).toArray();
    for (int level = from; level <= LikelihoodGradient.FINEST; level++) {
      double[] errors = new double[exact.length];
      for (int i = 0; i < errors.length; i++) {
        double[] point = values.get(i);
        errors[i] = evaluations.withGradient(point, level, new double[point.length]) - exact[i];
      }
      if (spread(errors) <= WANTED) {
        return level;
      }
    }
    return -1;
  }

  /** Where both likelihoods are 0, the error is no number, and counts as none. */
  static double spread(double[] errors) {
    double[] known = Arrays.stream(errors).filter(error -> !Double.isNaN(error)).toArray();
    return known.length == 0 ? 0 : new Sample(known).sd();
  }

  /** Tells whether the gradient foresees the change along short moves from some points. */
  static boolean gradientHolds(SmoothPosterior posterior, List<double[]> points) {
    int misses = 0;
    for (int i = 1; i < points.size(); i++) {
      double[] move = Vectors.plus(points.get(i - 1), -1, points.get(i));
      double[] gradient = new double[move.length];
      double height = posterior.at(points.get(i), gradient);
      double change =
          (posterior.applyAsDouble(Vectors.plus(points.get(i), 0.01, move))
                  - posterior.applyAsDouble(Vectors.plus(points.get(i), -0.01, move)))
              / 0.02;
      double foreseen = Vectors.dot(gradient, move);
      misses +=
          Double.isFinite(height + change)
                  && Math.abs(change - foreseen) > 0.5 + 0.1 * Math.abs(foreseen)
              ? 1
              : 0;
    }
    return 2 * misses < points.size();
  }
}
