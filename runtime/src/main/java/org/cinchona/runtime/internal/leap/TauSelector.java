package org.cinchona.runtime.internal.leap;

import java.util.Arrays;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.CountGroup;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;

/**
 * Measures how far a leap is from its one assumption: that within it, rates follow the prediction
 * and not the draws. Each measure grows in step with the leap's length, and 1 is its limit.
 * docs/engines.md gives the reason for each.
 */
final class TauSelector {
  private static final double NOISE = 0.04;
  private static final double CHANGE = 0.3;
  private static final double TURNOVER = 0.4;
  private static final double RATE_CHANGE = 0.4;

  private static final double RETURNS = 0.25;
  private static final double CHAIN_EXPOSURE = 0.7;
  private static final double CHAIN_LENGTH = 3.5;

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
        worst = Math.max(worst, change / (CHANGE * Math.max(size, CountGroup.SCARCE)));
      } else if (size >= CountGroup.SCARCE) {
        worst =
            Math.max(
                worst,
                watch.weigh(watch.square(), channels, offset) / (NOISE * NOISE * size * size));
        worst =
            Math.max(worst, Math.abs(watch.weigh(watch.net(), channels, offset)) / (CHANGE * size));
        worst =
            Math.max(
                worst,
                watch.direct()
                    ? watch.weigh(watch.gross(), channels, offset) / (TURNOVER * size)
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
        worst = Math.max(worst, change / RATE_CHANGE * events / (events + 4));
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
    for (int clock = jumpTable.totals(); clock < jumpTable.size(); clock++) {
      int source = jumpTable.source()[clock];
      double exits = chainBinomial.expectedOut(clock);
      double incoming = chainBinomial.expectedIn[source];
      if (exits < 1) {
        continue;
      }
      double returns =
          (incoming - chainBinomial.expectedEarly[source])
              * chainBinomial.leavesAgain[clock]
              / exits;
      worst = Math.max(worst, returns / RETURNS);
      double quick = Math.min(1, chainBinomial.exposure[clock] / CHAIN_EXPOSURE);
      double chain = 1 + (incoming > 0 ? depth[source] / incoming : 0);
      if (chain > CHAIN_LENGTH || enteredInGroups[source]) {
        worst = Math.max(worst, chainBinomial.exposure[clock] / CHAIN_EXPOSURE);
      }
      for (int jump = jumpTable.firstJump()[clock];
          jump < jumpTable.firstJump()[clock + 1];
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
    for (int clock = jumpTable.totals(); clock < jumpTable.size(); clock++) {
      double count = v[jumpTable.source()[clock]];
      double rate = 0;
      for (int jump = jumpTable.firstJump()[clock];
          count > 0 && jump < jumpTable.firstJump()[clock + 1];
          jump++) {
        rate += jumpTable.amount(jump, fluxes, 0);
      }
      events += rate;
      weighted += count > 0 ? rate * rate / count : 0;
    }
    return weighted / events;
  }
}
