package org.cinchona.runtime.internal.adjoint;

import org.cinchona.runtime.internal.ode.Equations;
import org.cinchona.runtime.internal.ode.Integrator;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.ode.Scheme;
import org.cinchona.runtime.internal.ode.Tableau;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.cinchona.runtime.internal.time.Instants;
import org.jspecify.annotations.Nullable;

/** Drives the {@link Integrator} over a taped field, and notes each accepted step on the tape. */
final class TapedSteps implements Equations {
  /** No method of the scheme has more stages. */
  private static final int STAGES = 7;

  final Integrator integrator;
  final StepAdjoint adjoint;

  /** The steps of the present run. */
  int count;

  private final TapedField field;
  private final @Nullable TapedHistory history;
  private final Tape tape;
  private final double relative;

  /** The stretch that is being solved. */
  private double from;

  private double to;

  /** Where the field keeps the present step's stage 0, and its other stages. */
  private int first;

  private int rest;

  /** What takes back the adjoints of the delayed values: of the last slopes, and of each stage. */
  private Runnable fill = () -> {};

  private final Runnable[] fills = new Runnable[STAGES];

  TapedSteps(
      TapedField field,
      @Nullable TapedHistory history,
      Tape tape,
      Tolerance tolerance,
      TapedStepper.Accuracy accuracy) {
    this.field = field;
    this.history = history;
    this.tape = tape;
    relative = accuracy.relative();
    adjoint = new StepAdjoint(field);
    integrator =
        new Integrator(
            this,
            new Integrator.Problem(
                field.unknowns,
                field.unknowns,
                field.variables.length,
                0,
                accuracy.longest(),
                false,
                true),
            Scheme.midOrder(tolerance));
  }

  /** Says which stretch comes next, so that a delayed value is read on its own side of a jump. */
  void within(double start, double end) {
    from = start;
    to = end;
  }

  /** Starts the stretch from the unknowns in the field. */
  void restart() {
    integrator.restart(from, field.u, to - from);
    field.check(relative);
    first = field.keep();
    fills[0] = fill;
  }

  /** Takes one step of at most a limit, and returns the time that it has reached. */
  double step(double limit) {
    rest = field.nextPlace();
    if (!integrator.step(to, limit)) {
      throw new TapeFull();
    }
    field.check(relative);
    count++;
    Tableau method = integrator.tableau();
    double h = integrator.length();
    int start = first;
    int others = rest;
    Runnable[] own = history == null ? null : fills.clone();
    tape.add(() -> adjoint.reverse(method, h, start, others, own));
    first = field.after(rest, method.end - 1);
    fills[0] = fills[method.end];
    return integrator.time();
  }

  @Override
  public void slopes(double time, double[] y, double[] out) {
    slopesWithoutTiny(time, y, 0, out);
  }

  @Override
  public void slopesWithoutTiny(double time, double[] y, double tiny, double[] out) {
    System.arraycopy(y, 0, field.u, 0, field.unknowns);
    field.u[field.unknowns] = time;
    if (history != null) {
      double slack = Math.min(2 * Instants.DATED.slack(time), (to - from) / 2);
      fill = history.fill(time, Math.max(from + slack, Math.min(to - slack, time)), true);
      history.emptyTiny(tiny);
    }
    field.slopes(out);
  }

  @Override
  public void staged(int stage) {
    field.keepAt(field.after(rest, stage - 1));
    fills[stage] = fill;
  }

  @Override
  public double slopeCost() {
    return field.cost();
  }

  @Override
  public LinearSolver linearSolver() {
    return field.jacobian();
  }
}
