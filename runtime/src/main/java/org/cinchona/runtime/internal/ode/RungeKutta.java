package org.cinchona.runtime.internal.ode;

import java.util.Arrays;

/**
 * Takes steps of any {@link Tableau}, and gives the solution within the last. It allocates nothing.
 */
final class RungeKutta {
  /**
   * Newton's method fails after so many iterations, and takes a new Jacobian after half of them.
   */
  private static final int MAX_ITERATIONS = 8;

  /** The share of the allowed error that Newton's method may leave in a stage. */
  private static final double CONVERGED = 3e-3;

  /** A change of this share of the allowed error is rounding, and need not shrink. */
  private static final double ROUNDING = 1e-6;

  /** The weight of the square of DOP853's coarser estimate, as Hairer and others give it. */
  private static final double BLEND = 0.01;

  /** The present values. */
  double[] y;

  /** The result of an attempt; and once that is accepted, the values before it. */
  double[] next;

  /** The Newton iterations so far, each with one slope and one solve. */
  long iterations;

  private final Equations equations;
  private final int unknowns;
  private final int width;
  private final double[][] k;
  private final double[] stage;
  private final double[] work;
  private final double[] zeros;
  private final double[][] dense;
  private Tableau method = Tableaux.THREE_EIGHTHS;

  /** The stage that holds the slopes at {@link #y}. */
  private int present;

  private double time;
  private double length;
  private boolean interpolates;

  RungeKutta(Equations equations, Integrator.Problem problem, Scheme scheme) {
    this.equations = equations;
    unknowns = problem.unknowns();
    width = problem.width();
    k = new double[scheme.stages()][width];
    y = new double[width];
    next = new double[width];
    stage = new double[width];
    work = new double[width];
    zeros = new double[width];
    dense = new double[scheme.explicit.dense.size()][width];
  }

  /** Takes the slopes at {@link #y}, as it must after anything but its own step has set that. */
  void start(double at) {
    equations.slopes(at, y, k[0]);
    present = 0;
  }

  double[] slopes() {
    return k[present];
  }

  Tableau method() {
    return method;
  }

  /**
   * Writes {@link #next}. Returns false if Newton's method fails.
   *
   * @param weights those of the errors at {@link #y}, which only an implicit method reads
   */
  boolean attempt(Tableau tableau, double at, double h, double[] weights) {
    double[] first = k[present];
    k[present] = k[0];
    k[0] = first;
    present = 0;
    method = tableau;
    time = at;
    length = h;
    interpolates = false;
    if (tableau.isImplicit()) {
      return attemptImplicit(weights);
    }
    for (int s = 1; s < tableau.end; s++) {
      evaluate(s, y);
      equations.staged(s);
    }
    tableau.stages[tableau.end].addTo(y, h, k, next, width);
    equations.slopes(at + h, next, k[tableau.end]);
    equations.staged(tableau.end);
    return true;
  }

  private void evaluate(int s, double[] from) {
    method.stages[s].addTo(from, length, k, stage, unknowns);
    equations.slopes(time + method.nodes[s] * length, stage, k[s]);
  }

  private boolean attemptImplicit(double[] weights) {
    double c = length * method.diagonal;
    System.arraycopy(y, 0, stage, 0, unknowns);
    for (int s = 1; s <= method.end; s++) {
      method.stages[s].addTo(y, length, k, next, s == method.end ? width : unknowns);
      if (!solveStage(s, c, weights)) {
        return false;
      }
      // The evaluated slope would magnify what is left of the iteration's error.
      for (int i = 0; i < unknowns; i++) {
        k[s][i] = (stage[i] - next[i]) / c;
      }
      equations.staged(s);
    }
    Vectors.combine(1, next, c, k[method.end], next);
    System.arraycopy(stage, 0, next, 0, unknowns);
    return true;
  }

  /** Solves stage = next + c f(stage), from the stage before, and leaves the slopes there. */
  private boolean solveStage(int s, double c, double[] weights) {
    LinearSolver solver = equations.linearSolver();
    double previous = 0;
    boolean converged = false;
    for (int iteration = 0; iteration <= MAX_ITERATIONS; iteration++, iterations++) {
      equations.slopes(time + method.nodes[s] * length, stage, k[s]);
      Arrays.fill(work, unknowns, width, 0);
      for (int i = 0; i < unknowns; i++) {
        work[i] = next[i] + c * k[s][i] - stage[i];
      }
      if (converged || (iteration > 0 && Vectors.largest(work, weights, unknowns) < CONVERGED)) {
        return true;
      }
      if (iteration == MAX_ITERATIONS / 2 || (iteration == 0 && s == 1)) {
        solver.factor(c);
      }
      solver.solve(work);
      for (int i = 0; i < unknowns; i++) {
        stage[i] += work[i];
      }
      // A Jacobian from where a rate is steep makes every change small, so they must be seen to
      // shrink.
      double change = Vectors.largest(work, weights, unknowns);
      converged = change < ROUNDING || (change < CONVERGED && change < previous / 2);
      previous = change;
    }
    return false;
  }

  /** Returns the last attempt's error, in units of what some weights allow. */
  double error(double[] weights) {
    Tableau.Estimate estimate = method.estimate;
    double first = errorBy(0, weights);
    double second = estimate.rows().size() > 1 ? errorBy(1, weights) : 0;
    return !estimate.blended()
            || first == 0
            || first == Double.POSITIVE_INFINITY
            || second == Double.POSITIVE_INFINITY
        ? Math.max(first, second)
        : first / Math.sqrt(1 + BLEND * (second / first) * (second / first));
  }

  private double errorBy(int row, double[] weights) {
    method.estimate.rows().get(row).addTo(zeros, length, k, work, weights.length);
    if (method.isImplicit()) {
      // This damps the estimate in the stiff components, as the method damps the error itself.
      equations.linearSolver().solve(work);
    }
    return method.estimate.norm().of(work, weights);
  }

  /** Keeps the last attempt. */
  void accept() {
    double[] before = y;
    y = next;
    next = before;
    present = method.end;
  }

  /** Estimates the fastest rate from the two slopes at the end of an accepted explicit step. */
  double fastestRate(double[] weights) {
    double[] last = k[method.end];
    double[] before = k[method.end - 1];
    double slopes = 0;
    double values = 0;
    for (int i = 0; i < unknowns; i++) {
      double slope = weights[i] * (last[i] - before[i]);
      double value = weights[i] * (y[i] - stage[i]);
      slopes += slope * slope;
      values += value * value;
    }
    return values > 0 ? Math.sqrt(slopes / values) : 0;
  }

  /** Writes the solution at a time within the last accepted step. */
  void interpolate(double at, double[] out) {
    int terms = method.dense.size();
    if (!interpolates) {
      for (int s = method.end + 1; s < method.nodes.length; s++) {
        evaluate(s, next);
      }
      for (int i = 0; i < terms; i++) {
        method.dense.get(i).addTo(zeros, length, k, dense[i], width);
      }
      // The sum has digits that the difference of the two ends has lost.
      method.stages[method.end].addTo(zeros, length, k, work, width);
      Vectors.combine(1, work, length * method.diagonal, k[method.end], work);
      interpolates = true;
    }
    double done = (at - time) / length;
    double left = 1 - done;
    double[] start = k[0];
    double[] end = k[method.end];
    for (int i = 0; i < width; i++) {
      double first = length * start[i] - work[i];
      double second = work[i] - first - length * end[i];
      double rest =
          terms == 0
              ? 0
              : dense[0][i] + done * (dense[1][i] + left * (dense[2][i] + done * dense[3][i]));
      out[i] = next[i] + done * (work[i] + left * (first + done * (second + left * rest)));
    }
  }
}
