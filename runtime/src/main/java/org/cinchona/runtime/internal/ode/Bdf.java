package org.cinchona.runtime.internal.ode;

import java.util.stream.IntStream;

/**
 * The backward differentiation formulas for stiff equations, in the form of Shampine and Reichelt's
 * NDFs: backward differences at an even spacing, which are resampled when the step changes.
 */
final class Bdf {
  /** No higher formula is zero-stable. */
  private static final int MAX_ORDER = 6;

  /** Shampine and Reichelt's (1997) coefficients, by order. With 0 a formula is the plain BDF. */
  private static final double[] KAPPA = {0, -0.1850, -1.0 / 9, -0.0823, -0.0415, 0, 0, 0};

  private static final double[] HARMONIC =
      IntStream.range(0, KAPPA.length)
          .mapToDouble(order -> IntStream.rangeClosed(1, order).mapToDouble(j -> 1.0 / j).sum())
          .toArray();

  /** If Newton's method needs more, a shorter step or new factors are cheaper. */
  private static final int MAX_ITERATIONS = 4;

  /** The share of the allowed error that Newton's method may leave. */
  private static final double CONVERGED = 0.1;

  /**
   * Factors are kept for so many steps, while the step stays within this share of theirs. With
   * more, what one iteration leaves in the stiff components grows from step to step.
   */
  private static final int FACTOR_LIFE = 40;

  private static final double FACTOR_DRIFT = 0.01;

  private static final StepController CONTROLLER = StepController.MULTISTEP;

  /** A failure of Newton's method, or a second of any kind, leaves this share of the step. */
  private static final double AFTER_FAILURE = 0.3;

  /**
   * The mean error counts more than once, since errors that many components share add up in totals.
   */
  private static final Norm NORM = new Norm(2.5, 3);

  private final Equations equations;
  private final LinearSolver solver;

  /** The values, and then their backward differences. */
  private final double[][] differences;

  private final double[][] shift = new double[MAX_ORDER + 1][MAX_ORDER + 1];
  private final double[] zeros;
  private final double[] history;
  private final double[] iterate;
  private final double[] correction;
  private final double[] work;
  private double time;
  private double spacing;
  private int order;
  private int nextOrder;
  private double nextStep;
  private int evenSteps;
  private int failures;
  private double factoredFor;
  private int factorAge;
  private double contraction;

  /** The size of the last correction. */
  private double corrected;

  /** The largest residual that these factors have been seen to shrink. */
  private double trusted;

  /** The Newton iterations so far, each with one slope and one solve. */
  long iterations;

  Bdf(Equations equations, int width) {
    this.equations = equations;
    solver = equations.linearSolver();
    differences = new double[MAX_ORDER + 3][width];

    zeros = new double[width];
    history = new double[width];
    iterate = new double[width];
    correction = new double[width];
    work = new double[width];
  }

  /** Starts at order 1, with a step that the solution's bend allows. */
  void start(double at, double[] y, double[] weights, double longest) {
    System.arraycopy(y, 0, differences[0], 0, y.length);
    equations.slopes(at, y, history);
    double probe =
        Math.max(Math.min(longest, 100 / Vectors.largest(history, weights)), 16 * Math.ulp(at));
    Vectors.combine(1, y, probe, history, iterate);
    equations.slopes(at + probe, iterate, work);
    Vectors.combine(1, work, -1, history, work);
    spacing =
        Math.min(
            longest,
            Math.max(
                Math.sqrt(probe / Vectors.largest(work, weights)),
                Math.max(1e-3 * probe, 1e3 * Math.ulp(at))));
    Vectors.combine(spacing, history, 0, zeros, differences[1]);
    order = 1;
    nextOrder = 1;
    nextStep = spacing;
    evenSteps = 0;
    failures = 0;
    factoredFor = 0;
  }

  double[] values() {
    return differences[0];
  }

  /** Returns the step that it would like to take next. */
  double planned() {
    return nextStep;
  }

  /** Tries a step, and keeps it if its error is small enough. Either way it plans the next. */
  boolean attempt(double at, double h, double[] weights) {
    time = at;
    order = nextOrder;
    if (Math.abs(h - spacing) > 1e-9 * h) {
      resample(h / spacing);
      evenSteps = 0;
    }
    spacing = h;
    double alpha = (1 - KAPPA[order]) * HARMONIC[order];
    boolean stale =
        Math.abs(h / alpha / factoredFor - 1) > FACTOR_DRIFT || ++factorAge > FACTOR_LIFE;
    if (!correct(h / alpha, alpha, weights, stale)
        && (stale || !correct(h / alpha, alpha, weights, true))) {
      return reject(AFTER_FAILURE);
    }
    double error = errorConstant(order) * corrected;
    if (error > 1) {
      return reject(growth(error, order));
    }

    failures = 0;
    boolean plans = ++evenSteps > order;
    if (evenSteps >= order && order < MAX_ORDER) {
      Vectors.combine(1, correction, -1, differences[order + 1], differences[order + 2]);
    }
    System.arraycopy(correction, 0, differences[order + 1], 0, correction.length);
    for (int j = order; j >= 0; j--) {
      Vectors.add(differences[j + 1], differences[j]);
    }
    nextStep = plans ? plan(error, weights) : Math.max(h, Math.min(nextStep, 2 * h));
    return true;
  }

  private static double errorConstant(int order) {
    return KAPPA[order] * HARMONIC[order] + 1.0 / (order + 1);
  }

  /** Repeated failures mean a corner, which the old differences know nothing of. */
  private boolean reject(double growth) {
    nextStep =
        CONTROLLER.next(
            nextStep, spacing, ++failures > 1 ? Math.min(growth, AFTER_FAILURE) : growth, false);
    nextOrder = failures > 1 ? Math.max(1, order - 1) : order;
    return false;
  }

  /** Picks the order that allows the longest step. The others are looked at only now and then. */
  private double plan(double error, double[] weights) {
    double best = growth(error, order);
    if (evenSteps % (order + 1) == 0 || best > CONTROLLER.leastGrowth()) {
      double lower =
          order > 1
              ? growth(errorConstant(order - 1) * NORM.of(differences[order], weights), order - 1)
              : 0;
      double higher =
          order < MAX_ORDER
              ? growth(
                  errorConstant(order + 1) * NORM.of(differences[order + 2], weights), order + 1)
              : 0;
      nextOrder = higher > best && higher >= lower ? order + 1 : lower > best ? order - 1 : order;
      best = Math.max(best, Math.max(lower, higher));
    }
    return CONTROLLER.next(spacing, spacing, best, true);
  }

  private static double growth(double error, int order) {
    return CONTROLLER.growth(error, order + 1);
  }

  /**
   * Solves for the correction to the prediction. Returns false if Newton's method does not
   * converge.
   */
  private boolean correct(double c, double alpha, double[] weights, boolean refactor) {
    predict(alpha);
    double previous = 0;
    double first = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      iterations++;
      equations.slopes(time + spacing, iterate, work);
      if (refactor && iteration == 0) {
        solver.factor(c);
        factoredFor = c;
        factorAge = 0;
        contraction = 1;
        trusted = 10;
      }
      Vectors.combine(c, work, -1, history, work);
      double residual = Math.sqrt(Vectors.squares(work, weights) / weights.length);
      solver.solve(work);
      double change = NORM.of(work, weights);
      if (change == Double.POSITIVE_INFINITY
          || (iteration > 0 && change > 2 * previous && change > 1e-3)) {
        return false;
      }
      if (iteration == 0) {
        System.arraycopy(work, 0, correction, 0, work.length);
      } else {
        Vectors.add(work, correction);
      }
      contraction =
          iteration == 0
              ? contraction
              : Math.max(0.3 * contraction, previous == 0 ? 0 : change / previous);
      // A Jacobian from where a rate was steep makes every change small, so a large residual must
      // be seen to shrink.
      boolean proven =
          residual <= trusted
              || (iteration > 0 && (change < 0.7 * previous || (refactor && change < 1e-3)));
      if (proven
          && change
                  * Math.min(1, Math.max(contraction, Math.abs(c / factoredFor - 1)))
                  * errorConstant(order)
              <= CONVERGED) {
        trusted = Math.max(trusted, 10 * first);
        corrected = iteration == 0 ? change : NORM.of(correction, weights);
        return true;
      }
      first = iteration == 0 ? residual : first;
      previous = change;
      Vectors.add(work, iterate);
      Vectors.add(work, history);
    }
    return false;
  }

  private void predict(double alpha) {
    double[][] d = differences;
    double[] h = HARMONIC;
    for (int j = 1; j <= order; j += 4) {
      double[] second = j + 1 <= order ? d[j + 1] : zeros;
      double[] third = j + 2 <= order ? d[j + 2] : zeros;
      double[] fourth = j + 3 <= order ? d[j + 3] : zeros;
      Vectors.addFour(
          j == 1 ? d[0] : iterate,
          1,
          d[j],
          1,
          second,
          1,
          third,
          1,
          fourth,
          iterate,
          iterate.length);
      Vectors.addFour(
          j == 1 ? zeros : history,
          h[j] / alpha,
          d[j],
          h[j + 1] / alpha,
          second,
          h[j + 2] / alpha,
          third,
          h[Math.min(j + 3, h.length - 1)] / alpha,
          fourth,
          history,
          history.length);
    }
  }

  /** Replaces the differences by those of the same polynomial at another spacing. */
  private void resample(double ratio) {
    // Row i becomes the weights of the old differences in the value i new steps back, and then in
    // the i-th difference.
    for (int i = 0; i <= order; i++) {
      shift[i][0] = 1;
      for (int j = 1; j <= order; j++) {
        shift[i][j] = shift[i][j - 1] * (j - 1 - ratio * i) / j;
      }
    }
    for (int pass = 1; pass <= order; pass++) {
      for (int i = order; i >= pass; i--) {
        for (int j = 0; j <= order; j++) {
          shift[i][j] = shift[i - 1][j] - shift[i][j];
        }
      }
    }
    for (int i = 1; i <= order; i++) {
      Vectors.combine(shift[i][i], differences[i], 0, zeros, differences[i]);
      for (int j = i + 1; j <= order; j++) {
        Vectors.combine(1, differences[i], shift[i][j], differences[j], differences[i]);
      }
    }
  }

  /** Writes the solution at a time within the last step, which ended at {@code end}. */
  void interpolate(double at, double end, double[] out) {
    System.arraycopy(differences[0], 0, out, 0, out.length);
    double weight = 1;
    for (int j = 1; j <= order; j++) {
      weight *= ((at - end) / spacing + j - 1) / j;
      Vectors.combine(1, out, weight, differences[j], out);
    }
  }
}
