package org.cinchona.runtime.internal.meanfield;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.delay.MeanFieldPast;
import org.cinchona.runtime.internal.field.Jacobian;
import org.cinchona.runtime.internal.field.SparseProduct;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.SlopeWeights;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.Faults;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.Linearised;
import org.jspecify.annotations.Nullable;

/**
 * The mean-field equations of a whole network, its tallies included. What generated code does not
 * cover is a sparse matrix times the variables and the fluxes. A channel whose driver is fixed is
 * part of the matrix.
 */
final class MeanField implements Linearised {
  private final Network network;
  private final Slots slots;
  private final Faults faults;
  private final Accruals accruals;
  private final boolean straight;
  private final double[] v;
  private final double[] byEntry;

  /** The active variables, or their slopes in straight-line code; then fluxes; and last, 1. */
  private final double[] x;

  private final SparseProduct matrix;

  /** The driver and the source of each flux that changes with more than its source. */
  private final int[] drivers;

  private final int[] sources;
  private final double slopeCost;
  private @Nullable Jacobian jacobian;
  private @Nullable Forcing forcing;

  /** The variables whose slopes come once more, after all the others. */
  int[] repeated = {};

  /** Whether the last accepted step ended with a rate that may not be valid. */
  boolean suspect;

  /** Whether such a rate ends the run at once, with no look for an event earlier in the step. */
  boolean checksEachStep;

  /** The time that the rates read, whatever the solver's; or NaN. */
  double heldTime = Double.NaN;

  /** Whether a step can be longer than a lag, so that delayed values move with the state. */
  boolean coupled;

  private final @Nullable MeanFieldPast past;

  MeanField(Network network, double[] v, Faults faults, @Nullable MeanFieldPast past) {
    this.past = past;
    this.network = network;
    this.v = v;
    this.faults = faults;
    LinkedModel model = network.model();
    StoichiometryMatrix stoichiometry = model.stoichiometry();
    accruals = new Accruals(network);
    slots = model.slots();
    straight = model.kernel().isStraightLine();
    byEntry = network.weightsIn(SlopeWeights.byEntry(model.transitions(), stoichiometry));
    int[] changing =
        Arrays.stream(network.channels())
            .filter(channel -> !straight && model.isDynamic(stoichiometry.driver()[channel]))
            .toArray();
    x = new double[slots.active() + (straight ? stoichiometry.channels() : changing.length) + 1];
    x[x.length - 1] = 1;
    IntUnaryOperator sourceOf =
        channel ->
            stoichiometry.source()[channel] < 0 ? x.length - 1 : stoichiometry.source()[channel];
    drivers = Arrays.stream(changing).map(channel -> stoichiometry.driver()[channel]).toArray();
    sources = Arrays.stream(changing).map(sourceOf).toArray();
    IntStream.Builder rows = IntStream.builder();
    IntStream.Builder columns = IntStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    int entries = 0;
    for (int channel : network.channels()) {
      int flux = straight ? channel : Arrays.binarySearch(changing, channel);
      for (int entry = stoichiometry.firstEntry()[channel];
          entry < stoichiometry.firstEntry()[channel + 1];
          entry++, entries++) {
        if (byEntry[entry] != 0
            && (!straight || stoichiometry.entryVariable()[entry] >= slots.active())) {
          rows.add(stoichiometry.entryVariable()[entry]);
          columns.add(flux >= 0 ? slots.active() + flux : sourceOf.applyAsInt(channel));
          weights.add(
              flux >= 0
                  ? byEntry[entry]
                  : byEntry[entry]
                      * Functions.usable(network.start()[stoichiometry.driver()[channel]]));
        }
      }
    }
    matrix =
        new SparseProduct(
            slots.variables(),
            rows.build().toArray(),
            columns.build().toArray(),
            weights.build().toArray());
    slopeCost =
        50
            + (straight ? 0.5 * entries : 2 * changing.length)
            + matrix.size()
            + 4.0 * network.drivers().length
            + 3.0 * network.formulas();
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
    int active = slots.active();
    evaluateRates(time, y, tiny);
    if (straight) {
      network.continuousSlopes(v, x);
      network.discreteSlopes(v, network.weights(), x);
      System.arraycopy(x, 0, out, 0, active);
    } else {
      System.arraycopy(y, 0, x, 0, active);
      for (int i = 0; i < drivers.length; i++) {
        x[active + i] = Functions.usable(v[drivers[i]]) * x[sources[i]];
      }
    }
    Arrays.fill(out, straight ? active : 0, slots.variables(), 0);
    matrix.addTo(x, out);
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
  public void accepted(double time) {
    suspect = faults.isSuspect(v);
    if (suspect && checksEachStep) {
      faults.check(v);
    }
  }

  private Jacobian jacobian() {
    if (jacobian == null) {
      jacobian = new Jacobian(network, byEntry, coupled);
    }
    return jacobian;
  }

  @Override
  public void factor(double c) {
    jacobian().factor(jacobian().terms(v, c, past == null ? x : past.immediacy()));
  }

  @Override
  public void solve(double[] b) {
    int size = slots.variables();
    for (int i = 0; i < repeated.length; i++) {
      b[size + i] -= b[repeated[i]];
    }
    jacobian().solve(b, false);
    for (int i = 0; i < repeated.length; i++) {
      b[size + i] += b[repeated[i]];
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
    return slopeCost;
  }

  @Override
  public double solveCost() {
    return jacobian().solveCost();
  }
}
