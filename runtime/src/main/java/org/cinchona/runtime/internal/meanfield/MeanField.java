package org.cinchona.runtime.internal.meanfield;

import org.cinchona.runtime.internal.delay.MeanFieldPast;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.field.Jacobian;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.RateChecks;
import org.cinchona.runtime.internal.ode.Equations;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.jspecify.annotations.Nullable;

/** The mean-field equations of a whole network, with its tallies, its delays and its costs. */
final class MeanField implements Equations {
  private final Network network;
  private final Slots slots;
  private final RateChecks faults;
  private final Accruals accruals;
  private final Field field;
  private final double[] v;

  private @Nullable LinearSolver solver;
  private @Nullable Forcing forcing;

  /** The variables whose slopes come once more, after all the others. */
  int[] repeated = {};

  /** Whether the last accepted step ended with a rate that may not be valid. */
  boolean suspect;

  /** The time that the rates read, whatever the solver's; or NaN. */
  double heldTime = Double.NaN;

  /** Whether a step can be longer than a lag, so that delayed values move with the state. */
  boolean coupled;

  private final @Nullable MeanFieldPast past;

  MeanField(Network network, double[] v, RateChecks faults, @Nullable MeanFieldPast past) {
    this.past = past;
    this.network = network;
    this.v = v;
    this.faults = faults;
    accruals = new Accruals(network);
    slots = network.model().slots();
    field = Field.whole(network);
  }

  void evaluateRates(double time, double[] y) {
    evaluateRates(time, y, 0);
  }

  private void evaluateRates(double time, double[] y, double tiny) {
    System.arraycopy(y, 0, v, 0, slots.active());
    v[slots.time()] = Double.isNaN(heldTime) ? time : heldTime;
    if (past != null) {
      past.fill(time, v);
      if (tiny > 0) {
        past.emptyTiny(tiny, v);
      }
    }
    network.evaluateRates(v);
  }

  @Override
  public void slopes(double time, double[] y, double[] out) {
    slopesWithoutTiny(time, y, 0, out);
  }

  @Override
  public void slopesWithoutTiny(double time, double[] y, double tiny, double[] out) {
    evaluateRates(time, y, tiny);
    field.slopes(v, out);
    if (past != null) {
      past.addSlopes(time, v, tiny, out);
    }
    if (!accruals.isEmpty()) {
      accruals.slopes(time, v, out);
    }
    for (int i = 0; i < repeated.length; i++) {
      out[slots.variables() + i] = out[repeated[i]];
    }
  }

  @Override
  public void accepted() {
    suspect = faults.isSuspect(v);
  }

  @Override
  public LinearSolver linearSolver() {
    if (solver == null) {
      solver =
          new Solver(
              new Jacobian(
                  field,
                  slots.variables(),
                  () -> v,
                  past != null && coupled ? past.immediacy() : null));
    }
    return solver;
  }

  /** A repeated variable's row of the Jacobian is that variable's own, and its column is empty. */
  private final class Solver implements LinearSolver {
    private final Jacobian jacobian;

    Solver(Jacobian jacobian) {
      this.jacobian = jacobian;
    }

    @Override
    public void factor(double c) {
      jacobian.factor(c);
    }

    @Override
    public void solve(double[] b) {
      addRepeated(-1, b);
      jacobian.solve(b);
      addRepeated(1, b);
    }

    private void addRepeated(int sign, double[] b) {
      for (int i = 0; i < repeated.length; i++) {
        b[slots.variables() + i] += sign * b[repeated[i]];
      }
    }

    @Override
    public void solveTransposed(double[] b) {
      for (int i = 0; i < repeated.length; i++) {
        b[repeated[i]] += b[slots.variables() + i];
      }
      jacobian.solveTransposed(b);
      for (int i = 0; i < repeated.length; i++) {
        b[repeated[i]] -= b[slots.variables() + i];
      }
    }

    @Override
    public double cost() {
      return jacobian.cost();
    }
  }

  @Override
  public boolean isStraight(double time, double step, int looks) {
    if (forcing == null) {
      forcing = new Forcing(network);
    }
    return forcing.isStraight(v, time, step, looks);
  }

  @Override
  public double slopeCost() {
    return network.ratesCost() + field.cost();
  }
}
