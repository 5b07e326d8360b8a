package org.cinchona.runtime.internal.engine;

import java.util.Arrays;
import java.util.concurrent.CancellationException;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.apache.commons.math3.ode.sampling.StepHandler;
import org.apache.commons.math3.ode.sampling.StepInterpolator;
import org.cinchona.runtime.internal.network.Faults;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.ode.Solver;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.jspecify.annotations.Nullable;

/**
 * Solves the mean field with Commons Math's Dormand-Prince 8(5,3), restarted at each edge of a
 * schedule. Where its steps collapse, as in stiff equations, the {@link Solver} takes over.
 */
public final class OdeRunner implements Runner {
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

  private final Network network;
  private final double[] times;
  private final double maxStep;
  private final int size;
  private final double[] v;
  private final Faults faults;
  private final MeanField field;
  private final Switches switches;

  /** Steps are at most {@code maxStep} long. */
  public OdeRunner(Network network, double[] times, double maxStep) {
    this.network = network;
    this.times = times;
    this.maxStep = maxStep;
    size = network.model().slots().variables();
    v = network.start().clone();
    faults = new Faults(network);
    field = new MeanField(network, v, faults);
    switches = new Switches(network, times[times.length - 1]);
  }

  @Override
  public void run(long seed, int run, Rows rows) {
    faults.reset();
    new Solution(rows).solve();
  }

  /** Leaves Commons Math's integration from inside a step. */
  private static final class TooSlow extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final class Solution implements FirstOrderDifferentialEquations, StepHandler {
    private final Rows rows;
    private final double until = times[times.length - 1];
    private final double[] y = Arrays.copyOf(network.start(), size);
    private final double[] shown = network.start().clone();
    private @Nullable Solver fallback;
    private double time;
    private int row;
    private int steps;
    private double timeAtLastLook;
    private double firstStep = -1;

    Solution(Rows rows) {
      this.rows = rows;
    }

    void solve() {
      emit(y);
      while (time < until) {
        double stop = Math.min(until, switches.set(time, v));
        field.evaluateRates(time, y);
        faults.check(v);
        if (fallback == null && size > 0 && stop - time > 1e4 * Math.ulp(stop)) {
          integrate(stop);
        }
        while (fallback != null && time < stop) {
          fallBack(fallback, Math.min(stop, times[row]));
        }
        time = stop;
        while (row < times.length && times[row] <= time) {
          emit(y);
        }
      }
    }

    private void integrate(double stop) {
      double relative = size <= SMALL ? FINE : COARSE;
      DormandPrince853Integrator integrator =
          new DormandPrince853Integrator(
              Math.ulp(stop) * 16, Math.min(maxStep, until), FLOOR * relative, relative);
      integrator.addStepHandler(this);
      // A guess from nothing starts far too short, and a series has a corner at every point.
      integrator.setInitialStepSize(Math.min(firstStep, stop - time));
      try {
        integrator.integrate(this, time, y.clone(), stop, new double[size]);
      } catch (TooSlow | MathIllegalArgumentException | MathIllegalStateException collapsed) {
        Tolerance tolerance = new Tolerance(size);
        for (int i = 0; i < size; i++) {
          tolerance.set(i, FLOOR * STIFF, STIFF);
        }
        fallback = new Solver(field, tolerance, network.model().slots().active(), size);
      }
    }

    private void fallBack(Solver solver, double stop) {
      solver.start(time, y);
      try {
        solver.advance(time, stop - time, maxStep);
      } catch (Solver.Stuck stuck) {
        field.evaluateRates(stuck.time(), solver.values());
        throw faults.stuck(v, stuck.time());
      }
      int active = network.model().slots().active();
      Arrays.setAll(y, i -> solver.values()[i] + (i < active ? 0 : y[i]));
      time = stop;
      if (times[row] <= time) {
        emit(y);
      }
    }

    private void emit(double[] values) {
      for (int i = 0; i < size; i++) {
        shown[i] = Math.max(0, values[i]);
      }
      rows.accept(row++, shown);
    }

    @Override
    public int getDimension() {
      return size;
    }

    @Override
    public void computeDerivatives(double t, double[] values, double[] slopes) {
      field.slopes(t, values, slopes);

      // Commons Math takes a step whose error is NaN for a good one.
      for (double slope : slopes) {
        if (!(Math.abs(slope) < 1e290)) {
          throw new TooSlow();
        }
      }
    }

    @Override
    public void init(double from, double[] values, double to) {
      steps = 0;
      timeAtLastLook = from;
    }

    @Override
    public void handleStep(StepInterpolator step, boolean last) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException();
      }

      firstStep = steps == 0 ? 1.2 * (step.getCurrentTime() - time) : firstStep;
      while (row < times.length && times[row] < step.getCurrentTime()) {
        step.setInterpolatedTime(times[row]);
        emit(step.getInterpolatedState());
      }
      time = step.getCurrentTime();
      step.setInterpolatedTime(time);
      System.arraycopy(step.getInterpolatedState(), 0, y, 0, size);
      field.evaluateRates(time, y);
      faults.check(v);
      if (++steps % PATIENCE == 0) {
        double meanStep = (time - timeAtLastLook) / PATIENCE;
        if ((until - time) / meanStep > TOO_MANY_STEPS && meanStep < maxStep / 2) {
          throw new TooSlow();
        }
        timeAtLastLook = time;
      }
    }
  }
}
