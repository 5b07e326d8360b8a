package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleValueChecker;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;

/** Climbs to the top of a function of the scores, and measures how it curves there. */
final class LocalOptimiser {
  /**
   * The best of so many starts nearer a mode, but the starts still differ enough to find several.
   */
  private static final int PRIOR_DRAWS = 30;

  /** In more dimensions a simplex makes no headway. */
  private static final int FEW = 12;

  /** A simplex can collapse short of the top, so it starts again while that gains. */
  private static final int RESTARTS = 8;

  /** In the log-likelihood. It is about a hundredth of a standard error in a parameter. */
  private static final double TOLERANCE = 1e-4;

  double[] best;
  double height;
  private final ToDoubleFunction<double[]> function;

  LocalOptimiser(ToDoubleFunction<double[]> function, double[] start) {
    this.function = function;
    best = start;
    height = function.applyAsDouble(start);
  }

  /** Starts from the best of some draws from the prior, and of many more if none is possible. */
  static LocalOptimiser fromPrior(
      LikelihoodEvaluations evaluations, ToDoubleFunction<double[]> function) {
    LocalOptimiser search =
        new LocalOptimiser(function, evaluations.target.drawScores(evaluations.draws));
    for (int i = 1; i < PRIOR_DRAWS * (search.isLost() ? 20 : 1); i++) {
      search.visit(evaluations.target.drawScores(evaluations.draws));
    }
    return search;
  }

  /** Climbs the posterior from a draw of its own, by the gradient where there is one. */
  static LocalOptimiser toMode(LikelihoodEvaluations evaluations) {
    LocalOptimiser start = fromPrior(evaluations, evaluations::logPosterior);
    if (start.isLost() || !(evaluations.likelihoodNear(start.best, 1) instanceof Smooth smooth)) {
      return start.climb(0.3);
    }
    Smooth posterior =
        (scores, gradient) -> {
          double value = smooth.at(scores, gradient);
          Vectors.addTo(gradient, -1, scores);
          return value + evaluations.target.logPrior(scores);
        };
    LocalOptimiser top = new LocalOptimiser(posterior, start.best).climb(0.3);
    return Math.abs(evaluations.logPosterior(top.best) - top.height) < 0.01
        ? top
        : start.climb(0.3);
  }

  boolean isLost() {
    return height == Double.NEGATIVE_INFINITY;
  }

  private double visit(double[] point) {
    double value = function.applyAsDouble(point);
    if (value > height) {
      height = value;
      best = point.clone();
    }
    return Math.max(value, -1e300);
  }

  LocalOptimiser climb(double side) {
    return climb(() -> new NelderMeadSimplex(best.length, side));
  }

  /**
   * Climbs on with a simplex in the shape of the top, which a narrow ridge in many dimensions
   * needs.
   */
  LocalOptimiser polish() {
    return climb(
        () -> {
          double[][] root =
              MultivariateT.of(best, MatrixUtils.createRealMatrix(covariance())).root();
          return new NelderMeadSimplex(
              IntStream.rangeClosed(0, best.length)
                  .mapToObj(
                      corner ->
                          Arrays.stream(root)
                              .mapToDouble(row -> corner == 0 ? 0 : row[corner - 1])
                              .toArray())
                  .toArray(double[][]::new));
        });
  }

  /** A simplex can collapse on a ridge, so it starts afresh until that gains nothing. */
  private LocalOptimiser climb(Supplier<NelderMeadSimplex> simplex) {
    if (function instanceof Smooth smooth && best.length > 0) {
      QuasiNewton search = new QuasiNewton(smooth, best, TOLERANCE / 100);
      best = search.best;
      height = search.height;
      // A simplex can slide along a wall or a kink, but only in a few dimensions.
      if (search.converged || best.length > FEW) {
        return this;
      }
    }
    double before = Double.NEGATIVE_INFINITY;
    for (int start = 0;
        start < RESTARTS && best.length > 0 && height > before + 100 * TOLERANCE;
        start++) {
      before = height;
      int patience = 200 * best.length;
      new SimplexOptimizer(new SimpleValueChecker(0, TOLERANCE, patience))
          .optimize(
              MaxEval.unlimited(),
              new ObjectiveFunction(this::visit),
              GoalType.MAXIMIZE,
              new InitialGuess(best),
              simplex.get());
      before = start == 0 ? Double.NEGATIVE_INFINITY : before;
    }
    return this;
  }

  private double moved(int i, double first, int j, double second) {
    double[] point = best.clone();
    point[i] += first;
    point[j] += second;
    return function.applyAsDouble(point) - height;
  }

  /** Returns minus the Hessian at the top. */
  double[][] curvature() {
    if (function instanceof Smooth smooth) {
      return smooth.curvature(best);
    }
    int size = best.length;
    double[] steps = new double[size];
    double[][] curvature = new double[size][size];
    for (int i = 0; i < size; i++) {
      steps[i] = 0.5;
      while (steps[i] > 1e-9
          && !(Math.abs(moved(i, steps[i], i, 0) + moved(i, -steps[i], i, 0)) < 0.4)) {
        steps[i] /= 2;
      }
      for (int j = 0; j <= i; j++) {
        double a = steps[i];
        double b = steps[j];
        double bend =
            (moved(i, a, j, -b) + moved(i, -a, j, b) - moved(i, a, j, b) - moved(i, -a, j, -b))
                / (4 * a * b);
        curvature[i][j] = Double.isFinite(bend) ? bend : 0;
        curvature[j][i] = curvature[i][j];
      }
    }
    return curvature;
  }

  /**
   * Returns the covariance of the normal that curves as the top does, at most that of the prior.
   */
  double[][] covariance() {
    EigenDecomposition axes = new EigenDecomposition(MatrixUtils.createRealMatrix(curvature()));
    double[] variances =
        Arrays.stream(axes.getRealEigenvalues())
            .map(bend -> 1 / Math.max(1, Math.abs(bend)))
            .toArray();
    return axes.getV()
        .multiply(MatrixUtils.createRealDiagonalMatrix(variances))
        .multiply(axes.getVT())
        .getData();
  }
}
