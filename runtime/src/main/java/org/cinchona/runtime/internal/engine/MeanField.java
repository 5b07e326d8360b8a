package org.cinchona.runtime.internal.engine;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.Wiring;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.Faults;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.Equations;

/** The mean-field equations of a whole network, its tallies included. */
final class MeanField implements Equations {
  private final Network network;
  private final Wiring wiring;
  private final Slots slots;
  private final Faults faults;
  private final Accruals accruals;
  private final double[] v;
  private final double[] scratch;
  private final int[] tallyEntry;
  private final int[] tallyChannel;

  MeanField(Network network, double[] v, Faults faults) {
    this.network = network;
    this.v = v;
    this.faults = faults;
    accruals = new Accruals(network);
    wiring = network.model().wiring();
    slots = network.model().slots();
    scratch = new double[slots.active() + wiring.discrete()];
    IntStream.Builder entries = IntStream.builder();
    IntStream.Builder channels = IntStream.builder();
    for (int channel : network.channels()) {
      for (int entry = wiring.firstEntry()[channel];
          entry < wiring.firstEntry()[channel + 1];
          entry++) {
        if (wiring.entryVariable()[entry] >= slots.active() && network.weights()[entry] != 0) {
          entries.add(entry);
          channels.add(channel);
        }
      }
    }
    tallyEntry = entries.build().toArray();
    tallyChannel = channels.build().toArray();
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
    network.continuousSlopes(v, scratch);
    network.discreteSlopes(v, network.weights(), scratch);
    System.arraycopy(scratch, 0, out, 0, active);
    Arrays.fill(out, active, slots.variables(), 0);
    for (int i = 0; i < tallyEntry.length; i++) {
      out[wiring.entryVariable()[tallyEntry[i]]] +=
          network.weights()[tallyEntry[i]] * scratch[active + tallyChannel[i]];
    }
    if (!accruals.isEmpty()) {
      accruals.slopes(time, v, out);
    }
  }

  @Override
  public void accepted(double time) {
    faults.check(v);
  }
}
