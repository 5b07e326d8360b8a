package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.ode.Combination;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.ode.Tableau;
import org.jspecify.annotations.Nullable;

/** The discrete adjoint of one Runge-Kutta step, explicit or implicit. */
final class StepAdjoint {
  /**
   * A transposed solve is refined until its change is this share of it. Exact factors need two
   * sweeps.
   */
  private static final double REFINED = 1e-10;

  /** The factors are of a nearby Jacobian, so each sweep gains digits and few are needed. */
  private static final int MAX_SWEEPS = 30;

  /** For each stage, its weight in each later one; and the sum that gives the step's start. */
  private record Transposed(Combination[] stages, Combination start) {
    static Transposed of(Tableau method) {
      int size = method.end + 1;
      return new Transposed(
          IntStream.range(0, method.end)
              .mapToObj(
                  stage ->
                      new Combination(
                          IntStream.range(0, size)
                              .mapToDouble(later -> method.weight(later, stage))
                              .toArray()))
              .toArray(Combination[]::new),
          new Combination(DoubleStream.generate(() -> 1).limit(method.end).toArray()));
    }
  }

  /** The adjoints of the field's rows, during a sweep. */
  final double[] state;

  private final TapedField field;
  private final int unknowns;
  private final IdentityHashMap<Tableau, Transposed> transposed = new IdentityHashMap<>();

  /** The adjoint of each stage's values, and last of the step's result. */
  private double[][] stages = {};

  private final double[] ofSlopes;
  private final double[] zeros;
  private final double[] change;
  private final double[] residual;
  private final double[] swept;

  StepAdjoint(TapedField field) {
    this.field = field;
    unknowns = field.unknowns;
    int size = field.variables.length;
    state = new double[size];
    ofSlopes = new double[size];
    zeros = new double[size];
    change = new double[size];
    residual = new double[unknowns];
    swept = new double[unknowns];
  }

  /**
   * Takes {@link #state} back over a step.
   *
   * @param first where the field keeps stage 0
   * @param rest where it keeps the others
   * @param fills for each stage, what takes back the adjoints of its delayed values
   */
  void reverse(Tableau method, double h, int first, int rest, Runnable @Nullable [] fills) {
    Transposed weights = transposed.computeIfAbsent(method, Transposed::of);
    if (stages.length <= method.end) {
      stages = new double[method.end + 1][state.length];
    }
    double c = h * method.diagonal;
    double[] result = stages[method.end];
    System.arraycopy(state, 0, result, 0, state.length);
    for (int stage = method.isImplicit() ? method.end : method.end - 1; stage >= 0; stage--) {
      field.restore(stage == 0 ? first : field.after(rest, stage - 1));
      if (stage == method.end) {
        Arrays.setAll(ofSlopes, i -> c * state[i]);
        solve(c, result);
        for (int i = 0; i < unknowns; i++) {
          result[i] /= c;
        }
      } else {
        weights.stages()[stage].addTo(zeros, h, stages, ofSlopes, state.length);
        reverseStage(stage == 0 ? 0 : c, stages[stage]);
      }
      if (fills != null) {
        fills[stage].run();
      }
    }
    weights.start().addTo(result, 1, stages, state, unknowns);
    Arrays.fill(result, 0);
  }

  private void reverseStage(double c, double[] ofValues) {
    if (c == 0) {
      field.reverse(ofSlopes, ofValues);
      return;
    }
    solve(c, ofValues);
    // This is J' w. Sweeping for it would magnify what is left of the solve's error.
    for (int i = 0; i < unknowns; i++) {
      ofValues[i] = (ofValues[i] - ofSlopes[i]) / c;
    }
  }

  /**
   * An implicit stage's slopes k = f(base + c k) hand their adjoints back through w, where (I - c
   * J)' w is those adjoints. This writes the unknowns of w, and sweeps the field with all of it, in
   * parts. The sweeps give the exact J, so the factors need only be near.
   */
  private void solve(double c, double[] w) {
    LinearSolver solver = field.jacobian();
    solver.factor(c);
    Arrays.fill(w, 0, unknowns, 0);
    System.arraycopy(ofSlopes, 0, residual, 0, unknowns);
    System.arraycopy(ofSlopes, 0, change, 0, change.length);
    for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      solver.solveTransposed(change);
      if (sweep > 0 && !(largest(change) > REFINED * largest(w))) {
        return;
      }
      field.reverse(change, swept);
      for (int i = 0; i < unknowns; i++) {
        w[i] += change[i];
        residual[i] += c * swept[i] - change[i];
        change[i] = residual[i];
      }
      Arrays.fill(change, unknowns, change.length, 0);
    }
  }

  private double largest(double[] x) {
    double most = 0;
    for (int i = 0; i < unknowns; i++) {
      most = Math.max(most, Math.abs(x[i]));
    }
    return most;
  }
}
