package org.cinchona.runtime.internal.leap;

import java.util.Arrays;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.Wiring;
import org.cinchona.runtime.internal.network.Clocks;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Watch;

/**
 * Measures how far a leap strains its one approximation: that within it, rates follow the forecast
 * and not the draws. Each measure grows in step with the leap's length, and 1 is its limit.
 * docs/engines.md gives the reason for each.
 */
final class Strain {
  private static final double NOISE = 0.04;
  private static final double CHANGE = 0.3;
  private static final double TURNOVER = 0.15;
  private static final double RATE_CHANGE = 0.4;

  private static final double RETURNS = 0.25;
  private static final double CHAIN_EXPOSURE = 0.7;
  private static final double CHAIN_LENGTH = 3.5;

  private final JumpProcess process;
  private final Clocks clocks;
  private final Wiring wiring;
  private final Forecast forecast;
  private final Walk walk;
  private final int[] sensitive;
  private final double[] depth;
  private final boolean[] enteredInGroups;

  Strain(JumpProcess process, Forecast forecast, Walk walk) {
    this.process = process;
    this.forecast = forecast;
    this.walk = walk;
    clocks = process.clocks();
    wiring = process.model().wiring();
    sensitive = process.sensitiveChannels();
    depth = new double[process.slots().active()];
    enteredInGroups = new boolean[depth.length];
    for (int[] arrivals : clocks.arrivals()) {
      for (int i = 0; i < arrivals.length; i += 2) {
        enteredInGroups[arrivals[i]] |= arrivals.length > 2 || arrivals[i + 1] > 1;
      }
    }
  }

  /** Measures the groups that rates read, from the channels' fluxes or their integrals. */
  double ofGroups(double[] v, double[] channels, int offset) {
    double worst = 0;
    for (Watch watch : process.watches()) {
      double size = watch.size(v);
      if (size >= Watch.SCARCE) {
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

  /** Measures the forecast from the slots {@code v}, before anything is drawn. */
  double ofForecast(double[] v) {
    double[] values = forecast.values();
    double worst = ofGroups(v, values, forecast.fluxes);
    for (int channel : sensitive) {
      double events = process.channelWeight()[channel] * values[forecast.fluxes + channel];
      if (events > 1) {
        double before = Functions.usable(v[wiring.driver()[channel]]);
        double after = Functions.usable(forecast.endSlots()[wiring.driver()[channel]]);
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
    for (int clock = clocks.totals(); clock < clocks.size(); clock++) {
      int source = clocks.source()[clock];
      double exits = walk.expectedOut(clock);
      double incoming = walk.expectedIn[source];
      if (exits < 1) {
        continue;
      }
      double returns = (incoming - walk.expectedEarly[source]) * walk.leavesAgain[clock] / exits;
      worst = Math.max(worst, returns / RETURNS);
      double quick = Math.min(1, walk.exposure[clock] / CHAIN_EXPOSURE);
      double chain = 1 + (incoming > 0 ? depth[source] / incoming : 0);
      if (chain > CHAIN_LENGTH || enteredInGroups[source]) {
        worst = Math.max(worst, walk.exposure[clock] / CHAIN_EXPOSURE);
      }
      for (int jump = clocks.firstJump()[clock]; jump < clocks.firstJump()[clock + 1]; jump++) {
        int[] arrivals = clocks.arrivals()[jump];
        if (arrivals.length > 0) {
          depth[arrivals[0]] += walk.expected[jump] * chain * quick;
        }
      }
    }
    return worst;
  }

  /** Returns the exit rate of the state that a typical event leaves. */
  double typicalHazard(double[] v, double[] fluxes) {
    double events = Double.MIN_NORMAL;
    double weighted = 0;
    for (int clock = clocks.totals(); clock < clocks.size(); clock++) {
      double count = v[clocks.source()[clock]];
      double rate = 0;
      for (int jump = clocks.firstJump()[clock];
          count > 0 && jump < clocks.firstJump()[clock + 1];
          jump++) {
        rate += clocks.amount(jump, fluxes, 0);
      }
      events += rate;
      weighted += count > 0 ? rate * rate / count : 0;
    }
    return weighted / events;
  }
}
