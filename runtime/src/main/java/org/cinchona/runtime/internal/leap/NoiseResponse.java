package org.cinchona.runtime.internal.leap;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.engine.Coupler;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.field.Jacobian;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.CountGroup;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.ode.Equations;
import org.cinchona.runtime.internal.ode.Integrator;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.ode.Scheme;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.cinchona.runtime.internal.random.QuickExp;
import org.jspecify.annotations.Nullable;

/**
 * Passes a leap's chance on to the continuous variables. The prediction drove them with the
 * expected time that individuals spent in each state; this adds their response to the time that was
 * drawn.
 */
final class NoiseResponse implements Equations {
  private final JumpProcess process;
  private final RunState state;
  private final LeapPredictor predictor;
  private final ChainBinomial chainBinomial;
  private final int size;
  private final int[] read;
  private final int[] exitGroupOf;
  private final double[] slots;
  private final double[] mean;
  private final double[] baseline;
  private final Field field;
  private final Integrator solver;
  private @Nullable Jacobian jacobian;

  NoiseResponse(
      JumpProcess process, RunState state, LeapPredictor predictor, ChainBinomial chainBinomial) {
    this.process = process;
    this.state = state;
    this.predictor = predictor;
    this.chainBinomial = chainBinomial;
    size = process.slots().continuous();
    BitSet averaged = Accruals.rootsOf(process.model());
    process.model().tables().delayTables().delays().forEach(delay -> averaged.set(delay.source()));
    IntStream priced =
        process.slots().withInputs(averaged).get(0, process.slots().active()).stream();
    read =
        IntStream.concat(
                priced,
                Arrays.stream(process.watches())
                    .filter(CountGroup::coupled)
                    .flatMapToInt(watch -> Arrays.stream(watch.members())))
            .filter(variable -> variable >= size)
            .distinct()
            .sorted()
            .toArray();
    exitGroupOf = process.jumpTable().byVariable(process.slots().active());
    slots = process.network().start().clone();
    field = Field.continuous(process.network());
    mean = new double[size];
    baseline = new double[size];
    Tolerance tolerance = new Tolerance(size, 0);
    Coupler.setTolerances(process, tolerance, 2 * LeapPredictor.NOISY_TOLERANCE);
    solver =
        new Integrator(
            this,
            new Integrator.Problem(size, 0, size, 0, Double.POSITIVE_INFINITY, false),
            Scheme.lowOrder(tolerance));
  }

  void reset() {
    solver.reset();
  }

  /** Sets the continuous variables at the end of a leap from {@code before}. False if it cannot. */
  boolean apply(double[] before, double length) {
    double[] values = predictor.values();
    for (int i = 0; i < size; i++) {
      state.v[i] = process.model().floor(i, values[i]);
    }
    if (read.length == 0 && !state.needsMeans) {
      return true;
    }
    int time = process.slots().time();
    System.arraycopy(state.v, time, slots, time, process.slots().firstParameter() - time);
    slots[time] = state.time + length / 2;
    for (int i = 0; i < process.slots().active(); i++) {
      slots[i] = process.model().floor(i, values[predictor.occupancies + i] / length);
    }
    System.arraycopy(slots, 0, mean, 0, size);
    process.network().evaluateRates(slots);
    field.slopes(slots, baseline);
    for (int variable : read) {
      slots[variable] *= drawnOverExpected(variable, before[variable]);
    }
    process.network().evaluateRates(slots);
    solver.restart(0, mean, length);
    if (!solver.advance(length)) {
      solver.reset();
      return false;
    }
    // Scaling the whole response, not clipping one variable, keeps what the equations conserve.
    double[] reached = solver.values();
    double scale = 1;
    for (int i = 0; i < size; i++) {
      if (state.v[i] + reached[i] - mean[i] < -1e-9) {
        scale = Math.min(scale, state.v[i] / (mean[i] - reached[i]));
      }
    }
    for (int i = 0; i < size; i++) {
      state.v[i] = process.model().floor(i, state.v[i] + scale * (reached[i] - mean[i]));
    }
    return true;
  }

  /** Returns the active variables' means in the last leap, as drawn where anything reads them. */
  double[] means() {
    System.arraycopy(mean, 0, slots, 0, size);
    return slots;
  }

  /** Estimates the time spent in a state from who came and went, as a ratio with mean 1. */
  private double drawnOverExpected(int variable, double first) {
    int exitGroup = exitGroupOf[variable];
    double x = exitGroup < 0 ? 0 : chainBinomial.exposure[exitGroup];
    // The share of the leap spent by one who only leaves or only arrives, and by one who does both.
    double part = 0.5 - x / 12;
    double visit = 1.0 / 3 - x / 18;
    double variance = 1.0 / 12;
    if (x > 0.2) {
      double stays = QuickExp.ofMinus(x);
      double ratio = stays / (1 - stays);
      double again = 1 - (1 - stays) / x;
      part = 1 / x - ratio;
      visit = 1 / x - (1 - again) * part / again;
      variance = 1 / (x * x) - ratio / (1 - stays);
    }
    double out =
        chainBinomial.taken[variable] + (exitGroup < 0 ? 0 : chainBinomial.firstOut[exitGroup]);
    double in = chainBinomial.arrived[variable];
    double passed = first - out + in - state.v[variable];
    double expectedOut =
        chainBinomial.expectedTaken[variable]
            + (exitGroup < 0 ? 0 : chainBinomial.expectedFirstOut[exitGroup]);
    double expectedPassed =
        exitGroup < 0
            ? 0
            : chainBinomial.expectedOut(exitGroup) - chainBinomial.expectedFirstOut[exitGroup];
    double expected =
        first
            - expectedOut
            + part * (expectedOut + chainBinomial.expectedIn[variable] - expectedPassed)
            + visit * expectedPassed;
    double drawn = first - out + part * (out + in - passed) + visit * passed;
    if (out + in > 0) {
      // When they came and went is chance too. Two points give its variance and stay above zero.
      double spread = Math.min(drawn, Math.sqrt((out + in) * variance));
      drawn += state.draws.bits() < 0 ? spread : -spread;
    }
    return expected > 0 ? drawn / expected : 1;
  }

  @Override
  public void slopes(double time, double[] y, double[] out) {
    System.arraycopy(y, 0, slots, 0, size);
    process.network().evaluateResponse(slots);
    field.slopes(slots, out);
    for (int i = 0; i < size; i++) {
      out[i] -= baseline[i];
    }
  }

  @Override
  public double slopeCost() {
    return process.network().ratesCost() + field.cost();
  }

  @Override
  public LinearSolver linearSolver() {
    if (jacobian == null) {
      jacobian = new Jacobian(field, size, () -> slots, null);
    }
    return jacobian;
  }
}
