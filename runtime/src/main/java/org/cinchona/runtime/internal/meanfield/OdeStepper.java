package org.cinchona.runtime.internal.meanfield;

import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleFunction;
import org.cinchona.runtime.internal.delay.MeanFieldPast;
import org.cinchona.runtime.internal.engine.EventConditions;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.RateChecks;
import org.cinchona.runtime.internal.ode.Integrator;
import org.cinchona.runtime.internal.ode.Scheme;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** Solves the mean field between the stops of a run, and keeps its history. */
public final class OdeStepper implements Stepper {
  /** A small model is solved more finely, since that costs no time that anyone would notice. */
  private static final int SMALL = 200;

  private static final double FINE = 1e-10;
  private static final double COARSE = 1e-7;

  /** The absolute tolerance, as a share of the relative one. */
  private static final double FLOOR = 0.01;

  /**
   * A delayed inflow from a large value looks like noise to {@code TinyValues}, so small values
   * need this.
   */
  private static final double FLOOR_WITH_DELAYS = 1e-4;

  /** An explicit step is long, so the history takes this many knots from it. */
  private static final int KNOTS_IN_A_STEP = 6;

  private static final int KNOTS_IN_A_CELL = 2;

  private final LinkedModel model;
  private final Network network;
  private final double until;
  private final double maxStep;
  private final double relative;
  private final double implicit;
  private final int size;
  private final int active;
  private final double[] v;

  /** The variables, and then the growth of those that are followed since the last advance began. */
  private double[] y;

  private double[] growth = {};

  /** The slots for a row. Beyond the variables, they are as they were at the last advance. */
  private final double[] shown;

  private final RateChecks faults;
  private final Accruals accruals;
  private final MeanField field;
  private final @Nullable MeanFieldPast past;
  private final double[] slopes;
  private double limit;

  /** An advance ends after so many steps. */
  private long stepsLeft = Long.MAX_VALUE;

  private final @Nullable EventConditions triggers;
  private final EventConditions.Stretch withinStep = at -> show(at, integrator().at(at));

  @SuppressWarnings("UnnecessaryLambda") // A method reference would be allocated in each step.
  private final DoubleFunction<double[]> solution = at -> integrator().at(at);

  private @Nullable Integrator integrator;
  private double scale = 1;
  private double time;

  /** Whether the integrator stands where the run does, with nothing changed since. */
  private boolean smooth;

  /**
   * Creates a stepper whose steps are at most {@code longest}, and see any pulse of {@code
   * maxStep}.
   *
   * @param tolerance the relative error of a step, if the user has chosen it
   * @param rough whether six digits or so will do
   */
  public OdeStepper(
      Network network,
      double until,
      double maxStep,
      double longest,
      @Nullable Double tolerance,
      boolean rough,
      @Nullable EventConditions triggers) {
    this.network = network;
    this.until = until;
    this.maxStep = maxStep;
    this.triggers = triggers;
    model = network.model();
    size = model.slots().variables();
    active = model.slots().active();
    double wanted = tolerance != null ? tolerance : size <= SMALL && !rough ? FINE : COARSE;
    implicit = tolerance(model, tolerance, rough);
    v = network.start().clone();
    shown = v.clone();
    y = new double[size];
    faults = new RateChecks(network);
    accruals = new Accruals(network);
    past =
        model.tables().delayTables().isEmpty()
            ? null
            : new MeanFieldPast(network, until, wanted < COARSE);
    relative = tolerance == null && past != null && past.hasCells() ? COARSE : wanted;
    slopes = new double[past == null ? 0 : 2 * size];
    field = new MeanField(network, v, faults, past);
    limit = past == null ? longest : Math.min(longest, past.longestStep(until));
    field.coupled = past != null && past.readsWithin(limit);
  }

  /** From now on the rates read one time, and steps may be of any length that fixed stays allow. */
  public void holdTime(double at) {
    field.heldTime = at;
    if (past != null) {
      limit = past.stepOfStays();
      field.coupled = past.readsWithin(limit);
    }
  }

  /** Lets the next advances take only so many steps in all. */
  public void limitSteps(long steps) {
    stepsLeft = steps;
  }

  public long stepsLeft() {
    return stepsLeft;
  }

  /** Returns the relative error that an implicit step may make. */
  public static double tolerance(LinkedModel model, @Nullable Double chosen, boolean rough) {
    return chosen != null ? chosen : isLarge(model) ? COARSE : rough ? COARSE / 10 : 10 * FINE;
  }

  public double tolerance() {
    return implicit;
  }

  /** Tells whether a model is too large to be solved finely. */
  public static boolean isLarge(LinkedModel model) {
    return isLarge(model.slots().variables());
  }

  public static boolean isLarge(long variables) {
    return variables > SMALL;
  }

  @Override
  public double[] values() {
    return v;
  }

  @Override
  public void reset(RandomStream draws) {
    System.arraycopy(network.start(), 0, v, 0, v.length);
    faults.reset();
  }

  /** Values that are not counts may all be tiny, as amounts in moles are. */
  @Override
  public void begin() {
    // Later states hold values that have decayed, and say nothing of the model's scale.
    boolean first = v[size] == 0 && model.tables().startTables().kind() == StartTables.Kind.INITIAL;
    double before = scale;
    scale =
        !first
            ? 1
            : Math.max(
                1e-20,
                Arrays.stream(model.eventTables().signed())
                    .mapToDouble(variable -> Math.abs(v[variable]))
                    .filter(value -> value > 0)
                    .reduce(1, Math::min));

    time = v[model.slots().time()];
    if (past != null) {
      past.begin(time, v);
    }
    System.arraycopy(v, 0, y, 0, size);
    smooth = false;
    if (integrator != null && scale == before) {
      integrator.reset();
    } else {
      integrator = null;
    }
  }

  @Override
  public @Nullable Memory memory() {
    return past == null ? null : past.save(time);
  }

  @Override
  public void restore(Memory memory) {
    Objects.requireNonNull(past).restore(memory, time, v);
  }

  /** Is told that the variables have been set from outside, and moves their past alike. */
  public void refit() {
    Memory before = memory();
    if (past != null && before != null) {
      past.begin(time, v);
      past.restore(before, time, v);
    }
    price(time);
  }

  /** Returns the longest lag or stay. */
  public double reach() {
    return past == null ? 0 : past.reach();
  }

  private Integrator integrator() {
    if (integrator == null) {
      integrator =
          new Integrator(
              field,
              new Integrator.Problem(active, active, y.length, until, maxStep, past != null),
              Scheme.highOrder(
                  size, scale * (past == null ? FLOOR : FLOOR_WITH_DELAYS), relative, implicit));
    }
    return integrator;
  }

  @Override
  public double[] followGrowth(int[] variables) {
    field.repeated = variables;
    y = new double[size + variables.length];
    growth = new double[variables.length];
    integrator = null;
    smooth = false;
    return growth;
  }

  @Override
  public void disturb(double now) {
    if (past != null) {
      past.disturb(time, v);
    }
    price(now);
  }

  /** Notes a jump, and prices those whom it has moved. */
  private void price(double now) {
    smooth = false;
    if (!accruals.isEmpty()) {
      accruals.jump(y, v, now);
      System.arraycopy(v, 0, y, 0, size);
    }
  }

  @Override
  public boolean interpolates() {
    return triggers == null;
  }

  @Override
  public double advance(double from, double to) {
    return advance(from, to, Outputs.NONE, to);
  }

  @Override
  public double advance(double from, double end, Outputs rows, double lastRow) {
    int held = model.slots().time() + 1;
    int delayed = model.slots().firstDelayed();
    smooth &=
        time == from
            && Arrays.equals(v, 0, size, shown, 0, size)
            && Arrays.equals(v, held, delayed, shown, held, delayed);
    time = from;
    System.arraycopy(v, 0, y, 0, size);
    System.arraycopy(v, size, shown, size, delayed - size);
    double arrival = past == null ? end : open(past);
    double to = arrival < end && !MeanFieldPast.isAt(end, arrival) ? arrival : end;
    // A row at an arrival shows what has arrived.
    double last = to < end ? to - model.instants().slack(to) : lastRow;
    field.evaluateRates(time, y);
    faults.check(v);
    if (size == 0 || to - from <= 1e4 * Math.ulp(to)) {
      double stop = watch(from, to, at -> show(at, y), rows, last);
      time = Double.isNaN(stop) ? to : stop;
      remember(from, at -> y, 1);
      smooth = false;
    } else {
      integrate(to, rows, last);
    }
    for (int i = 0; i < growth.length; i++) {
      growth[i] += y[size + i];
      y[size + i] = 0;
      integrator().clear(size + i);
    }
    System.arraycopy(show(time, y), 0, v, 0, size);
    v[size] = Double.isNaN(field.heldTime) ? time : field.heldTime;
    if (past != null && past.arrive(time, v, y)) {
      price(time);
    }
    return time;
  }

  /**
   * Breaks the history where the solver starts anew, and returns when something next arrives from
   * it.
   */
  private double open(MeanFieldPast kept) {
    if (!smooth) {
      kept.cutHistory(v);
      if (kept.hasStays()) {
        field.slopes(time, y, slopes);
      }
      if (kept.turnCell(time, v, slopes)) {
        field.slopes(time, y, slopes);
      }
      kept.cutStays(time, v, slopes);
    }
    return kept.nextArrival();
  }

  private int knotsFrom(double from, MeanFieldPast kept) {
    // A rate that flips at a threshold makes thousands of such steps, with nothing to see in them.
    if (time - from < 1e-6 * Math.min(limit, until)) {
      return 1;
    }
    return kept.knotsOfHistory(
        share -> {
          System.arraycopy(solution.apply(from + share * (time - from)), 0, shown, 0, size);
          return shown;
        },
        integrator().isImplicit() ? 1 : kept.hasCells() ? KNOTS_IN_A_CELL : KNOTS_IN_A_STEP);
  }

  /** Adds knots to the history, evenly from a time up to the present. */
  private void remember(double from, DoubleFunction<double[]> solution, int fewest) {
    double length = time - from;
    int knots = past == null ? 0 : Math.max(fewest, past.knotsIn(length));
    for (int knot = 1; past != null && length > 0 && knot <= knots; knot++) {
      double at = knot == knots ? time : from + length * knot / knots;
      if (past.hasStays()) {
        field.slopes(at - length / knots / 2, solution.apply(at - length / knots / 2), slopes);
        past.lookHalfWay(v, slopes);
        field.slopes(at, solution.apply(at), slopes);
        past.recordStays(at, v, slopes);
      }
      System.arraycopy(solution.apply(at), 0, shown, 0, size);
      past.recordHistory(at, shown);
    }
  }

  /**
   * Records the rows in a stretch of the solution, and returns a time within it to stop at, or NaN.
   */
  private double watch(
      double from, double to, EventConditions.Stretch stretch, Outputs rows, double last) {
    if (triggers != null) {
      return triggers.search(from, to, stretch);
    }
    while (rows.nextTime() < Math.min(to, last)) {
      rows.accept(stretch.at(rows.nextTime()));
    }
    return Double.NaN;
  }

  private void integrate(double end, Outputs rows, double last) {
    Integrator solver = integrator();
    if (!smooth) {
      solver.start(time, y, end);
    }
    smooth = true;
    // A rate that flips at a threshold makes millions of steps, of which the history takes only
    // some.
    boolean sparse = past != null && solver.hasFallenBack();
    double to = sparse ? Math.min(end, time + Math.min(limit, maxStep) / KNOTS_IN_A_STEP) : end;
    double first = time;
    while (time < to
        && smooth
        && stepsLeft > 0
        && (sparse || past == null || !solver.hasFallenBack())) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException();
      }
      if (!solver.step(to, limit)) {
        field.evaluateRates(solver.time(), solver.values());
        throw faults.stuck(v, solver.time());
      }
      double from = time;
      double stop = watch(time, solver.time(), withinStep, rows, last);
      smooth = Double.isNaN(stop);
      time = smooth ? solver.time() : stop;
      if (!sparse) {
        remember(from, solution, past == null ? 0 : knotsFrom(from, past));
      }
      if (smooth && field.suspect) {
        field.evaluateRates(time, solver.values());
        faults.check(v);
      }
      smooth &= past == null || sparse || !past.disagrees(solver.at(time));
      stepsLeft -= solver.hasFallenBack() && time < to ? 0 : 1;
    }
    System.arraycopy(solver.at(time), 0, y, 0, y.length);
    if (sparse) {
      remember(first, at -> y, 1);
    }
  }

  /** Returns the slots with some values of the variables, less a solver's dips below zero. */
  private double[] show(double at, double[] values) {
    for (int i = 0; i < size; i++) {
      shown[i] = model.floor(i, values[i]);
    }
    shown[size] = at;
    if (past != null) {
      past.fill(at, shown);
    }
    return shown;
  }
}
