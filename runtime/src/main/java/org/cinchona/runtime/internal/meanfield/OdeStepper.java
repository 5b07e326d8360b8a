package org.cinchona.runtime.internal.meanfield;

import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.apache.commons.math3.ode.sampling.StepHandler;
import org.apache.commons.math3.ode.sampling.StepInterpolator;
import org.cinchona.runtime.internal.engine.EventConditions;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.Faults;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.Solver;
import org.cinchona.runtime.internal.ode.TinyValues;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves the mean field with Commons Math's Dormand-Prince 8(5,3). Where its steps collapse, as in
 * stiff equations, the {@link Solver} takes over.
 */
public final class OdeStepper implements Stepper {
  /** A small model is solved more finely, since that costs no time that anyone would notice. */
  private static final int SMALL = 200;

  private static final double FINE = 1e-10;
  private static final double COARSE = 1e-7;
  private static final double STIFF = 1e-9;

  /** The absolute tolerance, as a share of the relative one. */
  private static final double FLOOR = 0.01;

  /** Progress is judged after this many steps, and is too slow if that many more remain. */
  private static final int PATIENCE = 200;

  private static final double TOO_MANY_STEPS = 50_000;

  /** Sees each stretch of the solution, and returns a time within it to stop at, or NaN. */
  private interface Watcher {
    double see(double from, double to, EventConditions.Stretch stretch);
  }

  /** Leaves Commons Math's integration from inside a step. */
  private static final class Leave extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final Network network;
  private final LinkedModel model;
  private final double until;
  private final double maxStep;
  private final double relative;
  private final int size;
  private final int active;
  private final double[] v;

  /** The variables, and then the growth of those that are followed since the last advance began. */
  private double[] y;

  private double[] growth = {};
  private final double[] shown;
  private final Faults faults;
  private final Accruals accruals;
  private final MeanField field;
  private final @Nullable EventConditions triggers;
  private @Nullable Solver fallback;
  private double scale = 1;
  private double time;
  private double firstStep;

  /** Steps are at most {@code maxStep} long. A {@code rough} solution is of six digits or so. */
  public OdeStepper(
      Network network,
      double until,
      double maxStep,
      boolean rough,
      @Nullable EventConditions triggers) {
    this.network = network;
    this.until = until;
    this.maxStep = maxStep;
    this.triggers = triggers;
    model = network.model();
    size = model.slots().variables();
    active = model.slots().active();
    relative = size <= SMALL && !rough ? FINE : COARSE;
    v = network.start().clone();
    shown = v.clone();
    y = new double[size];
    faults = new Faults(network);
    accruals = new Accruals(network);
    field = new MeanField(network, v, faults);
  }

  @Override
  public double[] values() {
    return v;
  }

  @Override
  public void reset(RandomStream draws) {
    System.arraycopy(network.start(), 0, v, 0, v.length);
    faults.reset();
    fallback = null;
    firstStep = -1;
  }

  /** Values that are not counts may all be tiny, as amounts in moles are. */
  @Override
  public void begin() {
    scale =
        Math.max(
            1e-20,
            Arrays.stream(model.eventTables().signed())
                .mapToDouble(variable -> Math.abs(v[variable]))
                .filter(value -> value > 0)
                .reduce(1, Math::min));
    System.arraycopy(v, 0, y, 0, size);
  }

  @Override
  public double[] followGrowth(int[] variables) {
    field.repeated = variables;
    y = new double[size + variables.length];
    growth = new double[variables.length];
    return growth;
  }

  @Override
  public void disturb(double now) {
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
  public double advance(double from, double to, Outputs rows, double last) {
    double reached =
        triggers != null
            ? solveTo(from, to, triggers.nextLook(from, true), triggers::search)
            : solveTo(
                from,
                to,
                rows.nextTime() < last ? rows.nextTime() : to,
                (start, end, stretch) -> {
                  while (rows.nextTime() < Math.min(end, last)) {
                    rows.accept(stretch.at(rows.nextTime()));
                  }
                  return Double.NaN;
                });
    System.arraycopy(show(y), 0, v, 0, size);
    return reached;
  }

  /** The stiff solver cannot interpolate, so it goes no further than {@code snapshot}. */
  private double solveTo(double from, double to, double snapshot, Watcher watcher) {
    time = from;
    System.arraycopy(v, 0, y, 0, size);
    System.arraycopy(v, size, shown, size, model.slots().firstParameter() - size);
    field.evaluateRates(time, y);
    faults.check(v);
    if (size == 0 || to - from <= 1e4 * Math.ulp(to)) {
      double stop = watcher.see(from, to, at -> show(y));
      time = Double.isNaN(stop) ? to : stop;
    } else if (fallback == null) {
      new Solution(watcher).integrate(to);
    } else {
      fallBack(fallback, Math.min(to, snapshot), watcher);
    }
    for (int i = 0; i < growth.length; i++) {
      growth[i] += y[size + i];
      y[size + i] = 0;
    }
    System.arraycopy(y, 0, v, 0, size);
    return time;
  }

  /** Returns the slots with some values of the variables, less a solver's dips below zero. */
  private double[] show(double[] values) {
    for (int i = 0; i < size; i++) {
      shown[i] = model.floor(i, values[i]);
    }
    return shown;
  }

  private void fallBack(Solver solver, double to, Watcher watcher) {
    double stop = watcher.see(time, to, at -> show(solve(solver, at)));
    stop = Double.isNaN(stop) ? to : stop;
    System.arraycopy(solve(solver, stop), 0, y, 0, y.length);
    time = stop;
  }

  private double[] solve(Solver solver, double to) {
    solver.start(time, y);
    try {
      solver.advance(time, to - time, maxStep);
    } catch (Solver.Stuck stuck) {
      field.evaluateRates(stuck.time(), solver.values());
      throw faults.stuck(v, stuck.time());
    }
    return IntStream.range(0, y.length)
        .mapToDouble(i -> solver.values()[i] + (i < active ? 0 : y[i]))
        .toArray();
  }

  private static double[] repeat(double value, int times) {
    double[] values = new double[times];
    Arrays.fill(values, value);
    return values;
  }

  private final class Solution implements FirstOrderDifferentialEquations, StepHandler {
    private final Watcher watcher;
    private final TinyValues tiny =
        new TinyValues(field, repeat(scale * FLOOR * relative, active), active, y.length);
    private int steps;
    private double timeAtLastLook = time;
    private boolean stopped;

    Solution(Watcher watcher) {
      this.watcher = watcher;
    }

    /** Tightens the absolute tolerances of tiny values before it judges each step. */
    private final class Integrator extends DormandPrince853Integrator {
      private final double stop;

      Integrator(double stop) {
        super(
            Math.ulp(stop) * 16,
            Math.min(OdeStepper.this.maxStep, until),
            repeat(scale * FLOOR * relative, y.length),
            repeat(relative, y.length));
        this.stop = stop;
        Arrays.fill(vecAbsoluteTolerance, size, y.length, Double.MAX_VALUE);
      }

      @Override
      protected double estimateError(double[][] slopes, double[] from, double[] to, double step) {
        for (int i = 0; i < active; i++) {
          vecAbsoluteTolerance[i] = tiny.tolerance(i, step, stop);
        }
        return super.estimateError(slopes, from, to, step);
      }
    }

    void integrate(double stop) {
      tiny.start(time, y);
      DormandPrince853Integrator integrator = new Integrator(stop);
      integrator.addStepHandler(this);
      // A guess from nothing starts far too short, and a series has a corner at every point.
      integrator.setInitialStepSize(Math.min(firstStep, stop - time));
      try {
        integrator.integrate(this, time, y.clone(), stop, new double[y.length]);
        time = stop;
      } catch (Leave | MathIllegalArgumentException | MathIllegalStateException left) {
        if (!stopped) {
          Tolerance tolerance = new Tolerance(size);
          for (int i = 0; i < size; i++) {
            tolerance.set(i, scale * FLOOR * STIFF, STIFF);
          }
          fallback = new Solver(field, tolerance, active, active, y.length);
        }
      }
    }

    @Override
    public int getDimension() {
      return y.length;
    }

    @Override
    public void computeDerivatives(double t, double[] values, double[] slopes) {
      field.slopes(t, values, slopes);
      // Commons Math takes a step whose error is NaN for a good one.
      for (double slope : slopes) {
        if (!(Math.abs(slope) < 1e290)) {
          throw new Leave();
        }
      }
    }

    @Override
    public void init(double from, double[] values, double to) {}

    @Override
    public void handleStep(StepInterpolator step, boolean last) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException();
      }
      firstStep = steps == 0 ? 1.2 * (step.getCurrentTime() - time) : firstStep;
      double stop = watcher.see(time, step.getCurrentTime(), at -> show(stateAt(step, at)));
      stopped = !Double.isNaN(stop);
      time = stopped ? stop : step.getCurrentTime();
      System.arraycopy(stateAt(step, time), 0, y, 0, y.length);
      tiny.see(time, y);
      if (stopped) {
        throw new Leave();
      }
      field.evaluateRates(time, y);
      faults.check(v);
      if (++steps % PATIENCE == 0) {
        double meanStep = (time - timeAtLastLook) / PATIENCE;
        if ((until - time) / meanStep > TOO_MANY_STEPS && meanStep < maxStep / 2) {
          throw new Leave();
        }
        timeAtLastLook = time;
      }
    }

    private static double[] stateAt(StepInterpolator step, double at) {
      step.setInterpolatedTime(at);
      return step.getInterpolatedState();
    }
  }
}
