package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.model.TransitionTable;

/**
 * A network as a random process: what both stochastic engines work from. Threads share it.
 *
 * @param span the length of the run
 * @param jumpsByVariable for each active variable, the jumps that change it
 * @param exitGroupOfJump each jump's exit group
 * @param channelWeight the sum of the coefficients on each discrete channel
 * @param noisy the continuous variables that chance reaches
 */
public record JumpProcess(
    Network network,
    double span,
    JumpTable jumpTable,
    int[][] jumpsByVariable,
    int[] exitGroupOfJump,
    CountGroup[] watches,
    double[] channelWeight,
    BitSet noisy) {
  /** A rate that reads the time is looked at in at least this many steps of a run. */
  public static final int LEAST_STEPS = 512;

  public static JumpProcess of(Network network, double span) {
    JumpTable jumpTable = JumpTable.of(network, span);
    int[][] jumpsByVariable =
        Buckets.invert(
            network.model().slots().active(),
            jumpTable.jumpCount(),
            jump -> Buckets.firsts(jumpTable.changes()[jump]));
    int[] exitGroupOfJump = new int[jumpTable.jumpCount()];
    for (int exitGroup = 0; exitGroup < jumpTable.size(); exitGroup++) {
      Arrays.fill(
          exitGroupOfJump,
          jumpTable.firstJump()[exitGroup],
          jumpTable.firstJump()[exitGroup + 1],
          exitGroup);
    }
    double[] channelWeight = new double[network.model().stoichiometry().discrete()];
    for (int row = 0; row < jumpTable.transition().length; row++) {
      channelWeight[jumpTable.channel()[row]] += jumpTable.coefficient()[row];
    }
    return new JumpProcess(
        network,
        span,
        jumpTable,
        jumpsByVariable,
        exitGroupOfJump,
        CountGroup.findAll(network, jumpTable, jumpsByVariable),
        channelWeight,
        noisy(network));
  }

  /** Returns the longest step for a solver, which cannot see a pulse that it steps over. */
  public static double longestStep(Network network, double span) {
    return network.reads(network.model().slots().time())
        ? span / LEAST_STEPS
        : Double.POSITIVE_INFINITY;
  }

  private static BitSet noisy(Network network) {
    TransitionTable transitions = network.model().transitions();
    Slots slots = network.model().slots();
    int[] continuous =
        Arrays.stream(network.live())
            .filter(transition -> !network.isDiscrete(transition))
            .toArray();
    BitSet noisy = new BitSet();
    noisy.set(slots.continuous(), slots.active());
    for (int before = -1; before != noisy.cardinality(); ) {
      before = noisy.cardinality();
      BitSet readers = slots.withReaders(noisy);
      for (int transition : continuous) {
        int source = transitions.source()[transition];
        if (readers.get(transitions.driver()[transition]) || (source >= 0 && noisy.get(source))) {
          Arrays.stream(Buckets.firsts(transitions.changesOf(transition))).forEach(noisy::set);
        }
      }
    }
    return noisy.get(0, slots.continuous());
  }

  /** Returns the live discrete channels whose drivers read a variable. */
  public int[] sensitiveChannels() {
    StoichiometryMatrix stoichiometry = model().stoichiometry();
    BitSet readsVariables = slots().withReaders(0, slots().active());
    return Arrays.stream(network.channels())
        .filter(
            channel ->
                channel < stoichiometry.discrete()
                    && readsVariables.get(stoichiometry.driver()[channel]))
        .toArray();
  }

  public LinkedModel model() {
    return network.model();
  }

  public Slots slots() {
    return network.model().slots();
  }
}
