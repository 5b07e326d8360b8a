package org.cinchona.cli.internal.crossed;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.cli.internal.crossed.Channels.Channel;

/**
 * Solves a design's mean field by small Runge-Kutta steps. Those who start a fixed stay in a step
 * are a cohort, which leaves in the middle of a later one. That has an error of second order, which
 * Richardson's extrapolation takes out.
 */
public final class MeanOracle {
  private final Channels channels;
  private final double step;
  private final int pieces;
  private final double[] y;
  private final int[] clocked;

  /** Those whose stay ends at each time, and those who have arrived since the last cohort. */
  private final NavigableMap<Double, double[]> cohorts = new TreeMap<>();

  private final double[] arrived;

  /** The counts just before and just after each time. */
  private final NavigableMap<Double, double[][][]> history = new TreeMap<>();

  private MeanOracle(Design design, double step, int pieces) {
    channels = new Channels(design);
    this.step = step;
    this.pieces = pieces;
    y = channels.start();
    arrived = new double[channels.cells];
    clocked =
        IntStream.range(0, channels.timed.size())
            .filter(i -> channels.hasClock(channels.timed.get(i).from()))
            .toArray();
  }

  /** Returns the last row, by steps that are so many times shorter than its usual ones. */
  public static double[] of(Design design, int finer) {
    if (!design.hasStay()) {
      return new MeanOracle(design, 0.25, 50 * finer).run();
    }
    double[] coarse = new MeanOracle(design, 1.0 / 16 / finer, 2).run();
    double[] fine = new MeanOracle(design, 1.0 / 32 / finer, 1).run();
    return IntStream.range(0, fine.length)
        .mapToDouble(i -> (4 * fine[i] - coarse[i]) / 3)
        .toArray();
  }

  private double[] run() {
    NavigableSet<Double> edges = channels.edges(step / 2);
    Arrays.stream(channels.design.lags())
        .forEach(
            lag -> Stream.of(1, 4, 7).forEach(round -> edges.add(round + Channels.ROUND + lag)));
    remember(0);
    Arrays.setAll(arrived, cell -> channels.hasClock(cell) ? y[cell] : 0);
    startClocks(0, arrived);
    for (double time = 0; time < Design.UNTIL; ) {
      double end =
          Math.min(edges.higher(time), cohorts.isEmpty() ? Design.UNTIL : cohorts.firstKey());
      // A round can feed itself, and is then too quick for one step.
      int count = time % 3 == 1 ? Math.max(pieces, 8) : pieces;
      for (int piece = 0; piece < count; piece++) {
        double to = piece + 1 == count ? end : time + (end - time) * (piece + 1) / count;
        solve(time + (end - time) * piece / count, to);
        remember(to);
      }
      time = end;
      if (time % 3 == 1 + Channels.ROUND) {
        startClocks(time - Channels.ROUND / 2, arrived);
      } else if (time % step == 0) {
        closeStep(time - step / 2);
      }
      if (cohorts.containsKey(time)) {
        boolean isMiddle = time % step == step / 2;
        double[] again = isMiddle ? arrived : new double[channels.cells];
        release(cohorts.remove(time), again);
        startClocks(time, isMiddle ? new double[0] : again);
      }
      if (channels.isBirthday(time)) {
        birthday(time);
      }
      remember(time);
    }
    return channels.columns(y);
  }

  private void remember(double time) {
    double[][] counts = channels.counts(y);
    history.computeIfAbsent(time, key -> new double[][][] {counts, counts})[1] = counts;
  }

  private double[][] countsAt(double time) {
    Map.Entry<Double, double[][][]> before = history.floorEntry(Math.max(0, time));
    Map.Entry<Double, double[][][]> after = history.higherEntry(Math.max(0, time));
    double share =
        (Math.max(0, time) - before.getKey())
            / (after == null ? 1 : after.getKey() - before.getKey());
    double[][] low = before.getValue()[1];
    double[][] high = after == null ? low : after.getValue()[0];
    return IntStream.range(0, low.length)
        .mapToObj(
            age ->
                IntStream.range(0, low[age].length)
                    .mapToDouble(
                        state -> low[age][state] + share * (high[age][state] - low[age][state]))
                    .toArray())
        .toArray(double[][]::new);
  }

  /** Gives some amounts, which it empties, the clock of one time. */
  private void startClocks(double time, double[] amounts) {
    if (channels.design.hasStay()) {
      addCohort(time + channels.stayAt(time), 1, amounts);
      Arrays.fill(amounts, 0);
    }
  }

  /**
   * Shares a step's arrivals between the two middles of steps that lie round the end of their stay.
   */
  private void closeStep(double middle) {
    if (channels.design.hasStay()) {
      double steps = channels.stayAt(middle) / step;
      addCohort(middle + step * Math.floor(steps), 1 - steps % 1, arrived);
      addCohort(middle + step * Math.ceil(steps), steps % 1, arrived);
      Arrays.fill(arrived, 0);
    }
  }

  private void addCohort(double end, double share, double[] amounts) {
    if (share > 0 && Arrays.stream(amounts).anyMatch(amount -> amount > 0)) {
      double[] cohort = cohorts.computeIfAbsent(end, key -> new double[channels.cells]);
      Arrays.setAll(cohort, cell -> cohort[cell] + share * amounts[cell]);
    }
  }

  private void release(double[] cohort, double[] again) {
    for (int cell = 0; cell < cohort.length; cell++) {
      for (Channel exit : channels.exits.get(cell)) {
        Channels.fire(exit, exit.rate() * cohort[cell], y);
        again[exit.to()] += channels.hasClock(exit.to()) ? exit.rate() * cohort[cell] : 0;
      }
    }
  }

  private void birthday(double time) {
    double[] fresh = new double[channels.cells];
    for (double[] amounts : Stream.concat(Stream.of(y), cohorts.values().stream()).toList()) {
      double[] before = amounts.clone();
      for (int cell = 0; cell < channels.cells; cell++) {
        for (Channel move : channels.birthday(cell)) {
          double moved = move.rate() * before[cell];
          amounts[cell] -= moved;
          amounts[move.to()] += amounts == y || channels.hasClock(move.to()) ? moved : 0;
          fresh[move.to()] += amounts == y && channels.startsClock(move) ? moved : 0;
        }
      }
    }
    startClocks(time, fresh);
  }

  /** Takes one step of everyone, the new arrivals and each cohort. */
  private void solve(double from, double to) {
    double[][] z =
        Stream.concat(Stream.of(y, arrived), cohorts.values().stream()).toArray(double[][]::new);
    double h = to - from;
    double middle = (from + to) / 2;
    double[][] k1 = slopes(z, z, 0, from, middle);
    double[][] k2 = slopes(z, k1, h / 2, middle, middle);
    double[][] k3 = slopes(z, k2, h / 2, middle, middle);
    double[][] k4 = slopes(z, k3, h, to, middle);
    for (int row = 0; row < z.length; row++) {
      for (int i = 0; i < z[row].length; i++) {
        z[row][i] += h / 6 * (k1[row][i] + 2 * k2[row][i] + 2 * k3[row][i] + k4[row][i]);
      }
    }
  }

  private double[][] slopes(
      double[][] z, double[][] along, double length, double time, double middle) {
    double[] at = new double[y.length];
    Arrays.setAll(at, i -> z[0][i] + length * along[0][i]);
    double[][] now = channels.counts(at);
    // The past is read a hair towards the middle, on the step's own side of any jump.
    double[] rates =
        channels.rates(lag -> lag == 0 ? now : countsAt(time + 1e-7 * (middle - time) - lag));
    double[] forcings = channels.forcings(time, middle);
    double[][] slopes =
        Arrays.stream(z).map(row -> new double[row.length]).toArray(double[][]::new);
    for (int i = 0; i < rates.length; i++) {
      Channel channel = channels.timed.get(i);
      rates[i] *= forcings[i];
      double flux = rates[i] * (channel.from() < 0 ? 1 : at[channel.from()]);
      Channels.fire(channel, flux, slopes[0]);
      if (channels.startsClock(channel)) {
        slopes[1][channel.to()] += flux;
      }
    }
    for (int i : clocked) {
      Channel channel = channels.timed.get(i);
      boolean carries = channels.hasClock(channel.to()) && !channels.startsClock(channel);
      for (int row = 1; row < z.length; row++) {
        double flux = rates[i] * (z[row][channel.from()] + length * along[row][channel.from()]);
        slopes[row][channel.from()] -= flux;
        slopes[row][carries ? channel.to() : channel.from()] += carries ? flux : 0;
      }
    }
    return slopes;
  }
}
