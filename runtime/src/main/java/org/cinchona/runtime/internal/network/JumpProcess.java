package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.Terms;
import org.cinchona.runtime.internal.model.Wiring;

/**
 * A network as a random process: what both stochastic engines work from. Threads share it.
 *
 * @param span the length of the run
 * @param jumpsByVariable for each active variable, the jumps that change it
 * @param clockOfJump each jump's clock
 * @param channelWeight the sum of the coefficients on each discrete channel
 * @param noisy the continuous variables that chance reaches
 */
public record JumpProcess(
    Network network,
    double span,
    Clocks clocks,
    int[][] jumpsByVariable,
    int[] clockOfJump,
    Watch[] watches,
    double[] channelWeight,
    BitSet noisy) {
  /** A rate that reads the time is looked at in at least this many steps of a run. */
  public static final int LEAST_STEPS = 512;

  public static JumpProcess of(Network network, double span) {
    Clocks clocks = Clocks.of(network, span);
    int[][] jumpsByVariable =
        Buckets.invert(
            network.model().slots().active(),
            clocks.jumpCount(),
            jump -> Buckets.firsts(clocks.changes()[jump]));
    int[] clockOfJump = new int[clocks.jumpCount()];
    for (int clock = 0; clock < clocks.size(); clock++) {
      Arrays.fill(clockOfJump, clocks.firstJump()[clock], clocks.firstJump()[clock + 1], clock);
    }
    double[] channelWeight = new double[network.model().wiring().discrete()];
    for (int row = 0; row < clocks.term().length; row++) {
      channelWeight[clocks.channel()[row]] += clocks.coefficient()[row];
    }
    return new JumpProcess(
        network,
        span,
        clocks,
        jumpsByVariable,
        clockOfJump,
        Watch.findAll(network, clocks, jumpsByVariable),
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
    Terms terms = network.model().terms();
    Slots slots = network.model().slots();
    int[] continuous =
        Arrays.stream(network.live()).filter(term -> !network.isDiscrete(term)).toArray();
    BitSet noisy = new BitSet();
    noisy.set(slots.continuous(), slots.active());
    for (int before = -1; before != noisy.cardinality(); ) {
      before = noisy.cardinality();
      BitSet readers = slots.withReaders(noisy);
      for (int term : continuous) {
        int source = terms.source()[term];
        if (readers.get(terms.driver()[term]) || (source >= 0 && noisy.get(source))) {
          Arrays.stream(Buckets.firsts(terms.changesOf(term))).forEach(noisy::set);
        }
      }
    }
    return noisy.get(0, slots.continuous());
  }

  /** Returns the live discrete channels whose drivers read a variable. */
  public int[] sensitiveChannels() {
    Wiring wiring = model().wiring();
    BitSet readsVariables = slots().withReaders(0, slots().active());
    return Arrays.stream(network.channels())
        .filter(
            channel -> channel < wiring.discrete() && readsVariables.get(wiring.driver()[channel]))
        .toArray();
  }

  public LinkedModel model() {
    return network.model();
  }

  public Slots slots() {
    return network.model().slots();
  }
}
