package org.cinchona.runtime.internal.leap;

import org.cinchona.runtime.internal.engine.Coupler;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.field.Jacobian;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.Equations;
import org.cinchona.runtime.internal.ode.Integrator;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.ode.Scheme;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.jspecify.annotations.Nullable;

/**
 * The mean field over one leap, from the present counts and without the critical jumps. Its values
 * are the active variables at the end, then the integral of each discrete channel's flux, then the
 * integral of each active variable.
 */
final class LeapPredictor implements Equations {
  /** A step's error in a count, as a share of that count's Poisson spread. */
  private static final double COUNT_TOLERANCE = 0.06;

  /** A step's relative error in a continuous variable that chance reaches. */
  static final double NOISY_TOLERANCE = 1e-3;

  /** The same where small groups leap, whose chance is then many times as large. */
  private static final double ROUGH_TOLERANCE = 4e-3;

  /** Where the channels' and the variables' integrals start among the values. */
  final int fluxes;

  final int occupancies;

  private final Network network;
  private final RunState state;
  private final double[] weights;
  private final double[] slots;
  private final int timeSlot;
  private final Field field;
  private final Integrator solver;
  private @Nullable Jacobian jacobian;
  private final JumpProcess process;
  private final Tolerance tolerance;
  private boolean rough;
  private boolean faulty;

  LeapPredictor(JumpProcess process, RunState state, double[] weights, double maxStep) {
    this.network = process.network();
    this.state = state;
    this.weights = weights;

    slots = network.start().clone();
    timeSlot = process.slots().time();
    field = Field.counting(network);
    fluxes = process.slots().active();
    double[] channelWeight = process.channelWeight();
    occupancies = fluxes + channelWeight.length;
    this.process = process;
    tolerance =
        new Tolerance(process.slots().continuous(), occupancies - process.slots().continuous());
    Coupler.setTolerances(process, tolerance, NOISY_TOLERANCE);
    for (int i = process.slots().continuous(); i < fluxes; i++) {
      tolerance.setForCount(i, COUNT_TOLERANCE, 1);
    }
    for (int channel = 0; channel < channelWeight.length; channel++) {
      tolerance.setForCount(fluxes + channel, COUNT_TOLERANCE, channelWeight[channel]);
    }
    solver =
        new Integrator(
            this,
            new Integrator.Problem(
                fluxes, process.slots().continuous(), occupancies + fluxes, 0, maxStep, false),
            Scheme.coarse(tolerance));
  }

  void setRough(boolean wanted) {
    if (rough != wanted) {
      rough = wanted;
      Coupler.setTolerances(process, tolerance, rough ? ROUGH_TOLERANCE : NOISY_TOLERANCE);
    }
  }

  void reset() {
    solver.reset();
  }

  /** Solves over a length of time from some counts. Returns false if it meets a faulty rate. */
  boolean solve(double[] start, double length) {
    System.arraycopy(
        state.v, timeSlot, slots, timeSlot, network.model().slots().firstParameter() - timeSlot);
    faulty = false;
    field.setWeights(weights, slots);
    solver.restart(state.time, start, length);
    if (!solver.advance(length)) {
      solver.reset();
      return false;
    }
    return !faulty;
  }

  double[] values() {
    return solver.values();
  }

  /** Returns the slopes at the end, laid out as the values are. */
  double[] endSlopes() {
    return solver.slopes();
  }

  /** Returns the slots at the end, with the drivers up to date. */
  double[] endSlots() {
    return slots;
  }

  @Override
  public void slopes(double time, double[] y, double[] out) {
    System.arraycopy(y, 0, slots, 0, fluxes);
    slots[timeSlot] = time;
    network.evaluateRates(slots);
    field.slopes(slots, out);
    System.arraycopy(y, 0, out, occupancies, fluxes);
  }

  @Override
  public void accepted() {
    faulty |= state.faults.find(slots) >= 0;
  }

  @Override
  public double slopeCost() {
    return network.ratesCost() + field.cost();
  }

  @Override
  public LinearSolver linearSolver() {
    if (jacobian == null) {
      jacobian = new Jacobian(field, fluxes, () -> slots, null);
    }
    return jacobian;
  }
}
