package org.cinchona.runtime.internal.engine;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.field.Jacobian;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.Equations;
import org.cinchona.runtime.internal.ode.Integrator;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.ode.Scheme;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.jspecify.annotations.Nullable;

/** Advances the continuous variables while the discrete ones are held at given values. */
public final class Coupler implements Equations {
  /** The relative error in a step of a variable that chance does not reach. */
  private static final double QUIET = 1e-8;

  /** Below a thousandth of an individual, an error is absolute. */
  private static final double FLOOR = 1e-3;

  private final Network network;
  private final RunState state;
  private final int size;
  private final int timeSlot;
  private final double[] slots;
  private final Field field;
  private final Integrator solver;
  private @Nullable Jacobian jacobian;

  /** What moves while the counts are held, unless straight-line code does all rates as cheaply. */
  private final @Nullable FormulaGraph moving;

  public Coupler(JumpProcess process, RunState state, double noisyTolerance, double maxStep) {
    this.network = process.network();
    this.state = state;

    size = process.slots().continuous();
    timeSlot = process.slots().time();
    slots = network.start().clone();
    field = Field.continuous(network);
    moving = process.model().kernel().isStraightLine() ? null : moving(process.model());
    Tolerance tolerance = new Tolerance(size, 0);
    setTolerances(process, tolerance, noisyTolerance);
    solver =
        new Integrator(
            this,
            new Integrator.Problem(
                size, size, state.needsMeans ? 2 * size : size, 0, maxStep, false),
            Scheme.lowOrder(tolerance));
  }

  private static FormulaGraph moving(LinkedModel model) {
    Slots slots = model.slots();
    int[] drivers = model.stoichiometry().driver();
    BitSet roots = new BitSet();
    Arrays.stream(drivers, model.stoichiometry().discrete(), drivers.length).forEach(roots::set);
    BitSet moving = slots.withReaders(0, slots.continuous());
    moving.or(slots.withReaders(slots.time(), slots.time() + 1));
    return FormulaGraph.of(model, slots.program(roots, moving));
  }

  /** Sets the tolerances of the continuous variables; those that chance reaches need less. */
  public static void setTolerances(JumpProcess process, Tolerance tolerance, double noisy) {
    for (int i = 0; i < process.slots().continuous(); i++) {
      tolerance.setForAmount(i, FLOOR, process.noisy().get(i) ? noisy : QUIET);
    }
  }

  public void reset() {
    solver.reset();
  }

  /**
   * Starts a window at the run's present, with the discrete variables at the values in {@code
   * held}.
   */
  public void start(double[] held, double length) {
    System.arraycopy(held, size, slots, size, timeSlot - size);
    System.arraycopy(
        state.v, timeSlot, slots, timeSlot, network.model().slots().firstParameter() - timeSlot);
    if (moving != null) {
      System.arraycopy(state.v, 0, slots, 0, size);
      slots[timeSlot] = state.time;
      network.evaluateRates(slots);
    }
    solver.restart(state.time, state.v, length);
  }

  /** Goes on by some length, and writes the continuous variables to {@code out}. */
  public void advance(double length, double[] out) {
    if (!solver.advance(length)) {
      System.arraycopy(solver.values(), 0, slots, 0, size);
      throw state.faults.stuck(slots, solver.time());
    }
    for (int i = 0; i < size; i++) {
      out[i] = network.model().floor(i, solver.values()[i]);
    }
  }

  @Override
  public void slopes(double time, double[] y, double[] out) {
    System.arraycopy(y, 0, slots, 0, size);
    slots[timeSlot] = time;
    if (moving == null) {
      network.evaluateRates(slots);
    } else {
      moving.forward(slots);
    }
    field.slopes(slots, out);
    System.arraycopy(y, 0, out, size, out.length - size);
  }

  /** Writes the continuous variables' means since the start, where the run needs them. */
  public void means(double length, double[] out) {
    for (int i = size; i < solver.values().length; i++) {
      out[i - size] = solver.values()[i] / length;
    }
  }

  @Override
  public void accepted() {
    int transition = state.faults.find(slots);
    if (transition >= 0 && !network.isDiscrete(transition)) {
      state.faults.check(slots);
    }
  }

  @Override
  public double slopeCost() {
    return network.ratesCost() + field.cost();
  }

  @Override
  public LinearSolver linearSolver() {
    if (jacobian == null) {
      jacobian = new Jacobian(field, size, () -> slots, null);
    }
    return jacobian;
  }
}
