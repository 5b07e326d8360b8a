package org.cinchona.benchmarks.internal;

import java.util.Arrays;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.JumpTable;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * The baseline's method for any model: steps of one day, a chain of binomial draws out of each
 * state, and the midpoint rule for continuous variables. It stands in for hand-written code where
 * there is none, and has the product's generated rates and samplers on its side.
 */
final class PlainLeap {
  private final Network network;
  private final JumpTable exitGroups;
  private final Slots slots;
  private final double until;
  private final Field field;
  private final double[] fluxes;
  private final double[] change;
  private final double[] slopes;
  private final double[] half;

  PlainLeap(Setup setup) {
    network = setup.network();
    field = Field.continuous(network);
    until = setup.options().until();
    exitGroups = JumpTable.of(network, until);
    slots = network.model().slots();
    fluxes = new double[network.model().stoichiometry().discrete()];
    change = new double[slots.active()];
    slopes = new double[slots.active()];
    half = network.start().clone();
  }

  double[] run(int number) {
    RandomStream draws = new RandomStream(1, number);
    double[] v = network.start().clone();
    for (int day = 0; day < until; day++) {
      v[slots.time()] = day;
      network.evaluateRates(v);
      Arrays.setAll(fluxes, channel -> network.model().stoichiometry().flux(channel, v));
      Arrays.fill(change, 0);
      for (int exitGroup = 0; exitGroup < exitGroups.size(); exitGroup++) {
        draw(exitGroup, v, draws);
      }
      if (slots.continuous() > 0) {
        advanceContinuous(v);
      }
      for (int i = slots.continuous(); i < change.length; i++) {
        v[i] += change[i];
      }
    }
    return v;
  }

  private void draw(int exitGroup, double[] v, RandomStream draws) {
    int source = exitGroups.source()[exitGroup];
    double rate = 0;
    for (int jump = exitGroups.firstJump()[exitGroup];
        jump < exitGroups.firstJump()[exitGroup + 1] && (source < 0 || v[source] > 0);
        jump++) {
      rate += exitGroups.amount(jump, fluxes, 0);
    }
    double left = source < 0 ? draws.poisson(rate) : draws.binomial(v[source], rate / v[source]);
    for (int jump = exitGroups.firstJump()[exitGroup]; left > 0; jump++) {
      double share = exitGroups.amount(jump, fluxes, 0);
      double count =
          jump + 1 == exitGroups.firstJump()[exitGroup + 1]
              ? left
              : draws.binomial(left, share / rate);
      int[] changes = exitGroups.changes()[jump];
      for (int i = 0; i < changes.length; i += 2) {
        change[changes[i]] += count * changes[i + 1];
      }
      left -= count;
      rate -= share;
    }
  }

  private void advanceContinuous(double[] v) {
    field.slopes(v, slopes);
    System.arraycopy(v, 0, half, 0, slots.firstParameter());
    for (int i = 0; i < slots.continuous(); i++) {
      half[i] += slopes[i] / 2;
    }
    half[slots.time()] += 0.5;
    network.evaluateRates(half);
    field.slopes(half, slopes);
    for (int i = 0; i < slots.continuous(); i++) {
      v[i] += slopes[i];
    }
  }
}
