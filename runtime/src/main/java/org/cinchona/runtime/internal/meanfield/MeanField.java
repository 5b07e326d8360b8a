package org.cinchona.runtime.internal.meanfield;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.SlopeWeights;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.Faults;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.Equations;

/**
 * The mean-field equations of a whole network, its tallies included. What generated code does not
 * cover is a sparse matrix, stored without its zeros, times the channels' fluxes.
 */
final class MeanField implements Equations {
  private final Network network;
  private final StoichiometryMatrix stoichiometry;
  private final Slots slots;
  private final Faults faults;
  private final Accruals accruals;
  private final boolean straight;
  private final double[] v;

  /** The slopes of the active variables, and then each channel's flux. */
  private final double[] scratch;

  /** The variables whose slopes come once more, after all the others. */
  int[] repeated = {};

  private final int[] rows;
  private final int[] columns;
  private final double[] weights;

  MeanField(Network network, double[] v, Faults faults) {
    this.network = network;
    this.v = v;
    this.faults = faults;
    accruals = new Accruals(network);
    stoichiometry = network.model().stoichiometry();
    slots = network.model().slots();
    straight = network.model().kernel().isStraightLine();
    scratch = new double[slots.active() + stoichiometry.channels()];
    double[] byEntry =
        network.weightsIn(SlopeWeights.byEntry(network.model().transitions(), stoichiometry));
    int[] channelOf = new int[byEntry.length];
    for (int channel = 0; channel < stoichiometry.channels(); channel++) {
      Arrays.fill(
          channelOf,
          stoichiometry.firstEntry()[channel],
          stoichiometry.firstEntry()[channel + 1],
          channel);
    }
    int firstRow = straight ? slots.active() : 0;
    int[] entries =
        IntStream.range(0, channelOf.length)
            .filter(
                entry -> byEntry[entry] != 0 && stoichiometry.entryVariable()[entry] >= firstRow)
            .toArray();

    rows = Arrays.stream(entries).map(entry -> stoichiometry.entryVariable()[entry]).toArray();
    columns = Arrays.stream(entries).map(entry -> slots.active() + channelOf[entry]).toArray();
    weights = Arrays.stream(entries).mapToDouble(entry -> byEntry[entry]).toArray();
  }

  void evaluateRates(double time, double[] y) {
    System.arraycopy(y, 0, v, 0, slots.active());
    v[slots.time()] = time;
    network.evaluateRates(v);
  }

  @Override
  public void slopes(double time, double[] y, double[] out) {
    int active = slots.active();
    evaluateRates(time, y);
    if (straight) {
      network.continuousSlopes(v, scratch);
      network.discreteSlopes(v, network.weights(), scratch);
      System.arraycopy(scratch, 0, out, 0, active);
    } else {
      for (int channel : network.channels()) {
        scratch[active + channel] = stoichiometry.flux(channel, v);
      }
    }
    Arrays.fill(out, straight ? active : 0, slots.variables(), 0);
    for (int entry = 0; entry < rows.length; entry++) {
      out[rows[entry]] += weights[entry] * scratch[columns[entry]];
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
    faults.check(v);
  }
}
