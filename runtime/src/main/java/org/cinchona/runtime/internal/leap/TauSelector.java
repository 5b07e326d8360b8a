package org.cinchona.runtime.internal.leap;

import java.util.Arrays;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.CountGroup;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;

/**
 * Measures how far a leap is from its one assumption: that within it, rates follow the prediction
 * and not the draws. Each measure grows in step with the leap's length, and 1 is its limit. A
 * larger limit gives longer leaps and a larger error. LeapAgainstExactTest holds them all to the
 * promised 1% in means and 15% in spreads.
 */
final class TauSelector {
  /**
   * The chance in a group that a rate reads, as a share of it. Its square biases a curved rate's
   * mean.
   */
  private static final double MAX_NOISE = 0.04;

  /**
   * The net change in such a group, as a share of it. It bounds growth, and the way to scarcity.
   */
  private static final double MAX_NET_CHANGE = 0.3;

  /**
   * The share of such a group that may come or go. Feedback within the leap is missing from the
   * spread.
   */
  private static final double MAX_TURNOVER = 0.4;

  /** The relative change in a rate for each individual, so that a threshold is not leapt over. */
  private static final double MAX_RATE_CHANGE = 0.4;

  /**
   * The share of exits by those who have come round a cycle, whose counts of events spread too far.
   */
  private static final double MAX_RETURNS = 0.25;

  /** An exit rate times the leap, where the time of arrival matters. The walk forgets that time. */
  private static final double MAX_EXPOSURE = 0.7;

  /** It matters from about the fourth quick state in a row. */
  private static final double LONG_CHAIN = 3.5;

  private final JumpProcess process;
  private final JumpTable jumpTable;
  private final StoichiometryMatrix stoichiometry;
  private final LeapPredictor predictor;
  private final ChainBinomial chainBinomial;
  private final FeedbackBound feedback;
  private final int[] sensitive;
  private final double[] depth;
  private final boolean[] enteredInGroups;

  TauSelector(
      JumpProcess process,
      LeapPredictor predictor,
      ChainBinomial chainBinomial,
      FeedbackBound feedback) {
    this.feedback = feedback;
    this.process = process;
    this.predictor = predictor;
    this.chainBinomial = chainBinomial;
    jumpTable = process.jumpTable();
    stoichiometry = process.model().stoichiometry();
    sensitive = process.sensitiveChannels();
    depth = new double[process.slots().active()];
    enteredInGroups = new boolean[depth.length];
    for (int[] arrivals : jumpTable.arrivals()) {
      for (int i = 0; i < arrivals.length; i += 2) {
        enteredInGroups[arrivals[i]] |= arrivals.length > 2 || arrivals[i + 1] > 1;
      }
    }
  }

  /** Measures the groups that rates read, from the channels' fluxes or their integrals. */
  double ofGroups(double[] v, double[] channels, int offset) {
    double worst = 0;
    for (CountGroup watch : process.watches()) {
      double size = watch.size(v);
      if (feedback.applies && watch.linear()) {
        double change = Math.abs(watch.weigh(watch.net(), channels, offset));
        worst = Math.max(worst, change / (MAX_NET_CHANGE * Math.max(size, CountGroup.SCARCE)));
      } else if (size >= CountGroup.SCARCE) {
        worst =
            Math.max(
                worst,
                watch.weigh(watch.square(), channels, offset)
                    / (MAX_NOISE * MAX_NOISE * size * size));
        worst =
            Math.max(
                worst,
                Math.abs(watch.weigh(watch.net(), channels, offset)) / (MAX_NET_CHANGE * size));
        worst =
            Math.max(
                worst,
                watch.direct()
                    ? watch.weigh(watch.gross(), channels, offset) / (MAX_TURNOVER * size)
                    : 0);
      }
    }
    return worst;
  }

  /** Measures the prediction from the slots {@code v}, before anything is drawn. */
  double ofForecast(double[] v) {
    double[] values = predictor.values();
    double worst = ofGroups(v, values, predictor.fluxes);
    for (int channel : sensitive) {
      double events = process.channelWeight()[channel] * values[predictor.fluxes + channel];
      if (events > 1) {
        double before = Functions.usable(v[stoichiometry.driver()[channel]]);
        double after = Functions.usable(predictor.endSlots()[stoichiometry.driver()[channel]]);
        double change =
            Math.abs(after - before) / Math.max(Math.max(before, after), Double.MIN_NORMAL);
        worst = Math.max(worst, change / MAX_RATE_CHANGE * events / (events + 4));
      }
    }
    return worst;
  }

  /**
   * Measures the walk, which forgets when an individual arrived: in cycles, in long chains, and
   * where several arrive at once.
   */
  double ofWalk() {
    double worst = 0;
    Arrays.fill(depth, 0);
    for (int exitGroup = jumpTable.totals(); exitGroup < jumpTable.size(); exitGroup++) {
      int source = jumpTable.source()[exitGroup];
      double exits = chainBinomial.expectedOut(exitGroup);
      double incoming = chainBinomial.expectedIn[source];
      if (exits < 1) {
        continue;
      }
      double returns =
          (incoming - chainBinomial.expectedEarly[source])
              * chainBinomial.leavesAgain[exitGroup]
              / exits;
      worst = Math.max(worst, returns / MAX_RETURNS);
      double quick = Math.min(1, chainBinomial.exposure[exitGroup] / MAX_EXPOSURE);
      double chain = 1 + (incoming > 0 ? depth[source] / incoming : 0);
      if (chain > LONG_CHAIN || enteredInGroups[source]) {
        worst = Math.max(worst, chainBinomial.exposure[exitGroup] / MAX_EXPOSURE);
      }
      for (int jump = jumpTable.firstJump()[exitGroup];
          jump < jumpTable.firstJump()[exitGroup + 1];
          jump++) {
        int[] arrivals = jumpTable.arrivals()[jump];
        if (arrivals.length > 0) {
          depth[arrivals[0]] += chainBinomial.expected[jump] * chain * quick;
        }
      }
    }
    return worst;
  }

  /** Returns the exit rate of the state that a typical event leaves. */
  double typicalHazard(double[] v, double[] fluxes) {
    double events = Double.MIN_NORMAL;
    double weighted = 0;
    for (int exitGroup = jumpTable.totals(); exitGroup < jumpTable.size(); exitGroup++) {
      double count = v[jumpTable.source()[exitGroup]];
      double rate = 0;
      for (int jump = jumpTable.firstJump()[exitGroup];
          count > 0 && jump < jumpTable.firstJump()[exitGroup + 1];
          jump++) {
        rate += jumpTable.amount(jump, fluxes, 0);
      }
      events += rate;
      weighted += count > 0 ? rate * rate / count : 0;
    }
    return weighted / events;
  }
}
