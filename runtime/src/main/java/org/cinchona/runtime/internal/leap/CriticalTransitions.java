package org.cinchona.runtime.internal.leap;

import java.util.Arrays;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.model.SlopeWeights;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.CountGroup;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;
import org.cinchona.runtime.internal.network.Network;

/**
 * Finds the critical jumps, which fire one at a time: those that touch a scarce group that some
 * rate reads, or the scarce source of another critical jump.
 */
final class CriticalTransitions {
  /** Whether each jump is critical. */
  final boolean[] critical;

  /** The slopes' weights, without the critical jumps. */
  final double[] weights;

  private final JumpProcess process;
  private final JumpTable jumpTable;
  private final boolean[] marked;
  private final boolean[] wasMarked;
  private final int[] pending;
  private final double[] criticalWeight;
  private int count;
  private int waiting;

  CriticalTransitions(JumpProcess process) {
    this.process = process;
    jumpTable = process.jumpTable();
    critical = new boolean[jumpTable.jumpCount()];
    weights = process.network().weights().clone();
    marked = new boolean[process.slots().active()];
    wasMarked = new boolean[marked.length];
    pending = new int[marked.length];
    criticalWeight = new double[process.channelWeight().length];
  }

  boolean any() {
    return count > 0;
  }

  /** Sorts the jumps for the present counts. With {@code curvedOnly}, no linear group is scarce. */
  void classify(double[] v, boolean curvedOnly) {
    if (count > 0) {
      Arrays.fill(critical, false);
      Arrays.fill(marked, false);
      count = 0;
    }
    for (CountGroup watch : process.watches()) {
      if (!(curvedOnly && watch.linear()) && watch.size(v) < CountGroup.SCARCE) {
        for (int member : watch.members()) {
          mark(member);
        }
      }
    }
    while (waiting > 0) {
      for (int jump : process.jumpsByVariable()[pending[--waiting]]) {
        count += critical[jump] ? 0 : 1;
        critical[jump] = true;
        int source = jumpTable.source()[process.exitGroupOfJump()[jump]];
        if (source >= 0 && v[source] < CountGroup.SCARCE) {
          mark(source);
        }
      }
    }
    if (!Arrays.equals(marked, wasMarked)) {
      reweigh();
    }
  }

  private void mark(int variable) {
    if (!marked[variable]) {
      marked[variable] = true;
      pending[waiting++] = variable;
    }
  }

  private void reweigh() {
    System.arraycopy(marked, 0, wasMarked, 0, marked.length);
    Network network = process.network();
    SlopeWeights layout = process.model().weights();
    Arrays.fill(criticalWeight, 0);
    System.arraycopy(network.weights(), 0, weights, 0, weights.length);
    if (count == 0) {
      return;
    }
    Arrays.fill(weights, 0, layout.first(process.model().stoichiometry().discrete()), 0);
    for (int jump = 0; jump < critical.length; jump++) {
      for (int row = jumpTable.firstTransition()[jump];
          row < jumpTable.firstTransition()[jump + 1];
          row++) {
        if (critical[jump]) {
          criticalWeight[jumpTable.channel()[row]] += jumpTable.coefficient()[row];
        } else {
          layout.add(jumpTable.transition()[row], jumpTable.coefficient()[row], weights);
        }
      }
    }
  }

  /** Returns the critical jumps' rate or expected firings, from the channels' at an offset. */
  double criticalAmount(double[] channels, int offset) {
    double sum = 0;
    for (int channel = 0; count > 0 && channel < criticalWeight.length; channel++) {
      sum += criticalWeight[channel] * channels[offset + channel];
    }
    return sum;
  }

  /** Fires one critical jump, chosen by the channels' present fluxes. */
  void fireOne(RunState state, double[] fluxes) {
    double total = 0;
    for (int jump = 0; jump < critical.length; jump++) {
      total += rate(jump, state.v, fluxes);
    }
    double rest = total > 0 ? state.draws.uniform() * total : 0;
    for (int jump = 0; jump < critical.length; jump++) {
      rest -= rate(jump, state.v, fluxes);
      if (rest < 0) {
        int[] changes = jumpTable.changes()[jump];
        int source = jumpTable.source()[process.exitGroupOfJump()[jump]];
        if (state.tracker != null && source >= 0) {
          state.tracker.event(source, state.v[source], changes, state.time);
        }
        for (int i = 0; i < changes.length; i += 2) {
          state.v[changes[i]] += changes[i + 1];
        }
        state.fired[jump]++;
        return;
      }
    }
  }

  private double rate(int jump, double[] v, double[] fluxes) {
    return critical[jump] && TransitionTable.areMet(jumpTable.needs()[jump], v)
        ? jumpTable.amount(jump, fluxes, 0)
        : 0;
  }
}
