package org.cinchona.cli.internal.crossed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.cinchona.cli.internal.crossed.Channels.Channel;

/**
 * Makes one random run of a design by the direct method, thinned where a rate follows the time.
 * Each individual in a fixed stay has its own clock, and a lag reads every change of the counts.
 */
public final class ChanceOracle {
  private static final class Clock {
    private int cell;
    private final double end;

    Clock(int cell, double end) {
      this.cell = cell;
      this.end = end;
    }
  }

  private final Channels channels;
  private final SplittableRandom random;
  private final double[] y;
  private final double[] lags;
  private final List<List<Clock>> clocks = new ArrayList<>();
  private final PriorityQueue<Clock> ending =
      new PriorityQueue<>(Comparator.comparingDouble(clock -> clock.end));

  /** For each lag, the counts from each time on as it reads them. */
  private final Map<Double, NavigableMap<Double, double[][]>> delayed = new HashMap<>();

  private double[][] counts;
  private double time;

  private ChanceOracle(Channels channels, SplittableRandom random) {
    this.channels = channels;
    this.random = random;
    y = channels.start();
    lags = channels.design.lags();
    counts = channels.counts(y);
    Arrays.stream(lags).forEach(lag -> delayed.put(lag, new TreeMap<>(Map.of(0.0, counts))));
    for (int cell = 0; cell < channels.cells; cell++) {
      clocks.add(new ArrayList<>());
      for (int i = 0; channels.hasClock(cell) && i < y[cell]; i++) {
        startClock(cell);
      }
    }
  }

  /** Returns the last rows of some runs. */
  public static List<double[]> of(Design design, long seed, int runs) {
    Channels channels = new Channels(design);
    SplittableRandom random = new SplittableRandom(seed);
    return Stream.generate(() -> new ChanceOracle(channels, random).run()).limit(runs).toList();
  }

  private double[] run() {
    for (double edge : channels.edges(0.5)) {
      simulate(edge);
      if (channels.isBirthday(time)) {
        birthday();
      }
    }
    return channels.columns(y);
  }

  private void simulate(double to) {
    double middle = (time + to) / 2;
    double[] first = channels.forcings(time, middle);
    double[] last = channels.forcings(to, middle);
    double[] ceilings = new double[first.length];
    // In half a day, a sine passes the higher of its ends by less than this.
    Arrays.setAll(ceilings, i -> Math.max(first[i], last[i]) + (first[i] == last[i] ? 0 : 0.04));
    while (time < to) {
      double[] rates =
          channels.rates(lag -> lag == 0 ? counts : delayed.get(lag).floorEntry(time).getValue());
      double total = 0;
      for (int i = 0; i < rates.length; i++) {
        int from = channels.timed.get(i).from();
        rates[i] *= ceilings[i] * (from < 0 ? 1 : y[from]);
        total += rates[i];
      }
      double stop = ending.isEmpty() ? to : Math.min(to, ending.element().end);
      for (double lag : lags) {
        stop = Math.min(stop, Objects.requireNonNullElse(delayed.get(lag).higherKey(time), to));
      }
      time = Math.min(stop, time + random.nextExponential() / total);
      if (time == stop) {
        endStays();
        continue;
      }
      int chosen = 0;
      for (double rest = random.nextDouble() * total;
          chosen + 1 < rates.length && rest >= rates[chosen]; ) {
        rest -= rates[chosen++];
      }
      Channel channel = channels.timed.get(chosen);
      if (channel.rule() < 0
          || random.nextDouble() * ceilings[chosen]
              < Channels.forcing(
                  channels.design.transitions().get(channel.rule()).forcing(), time, middle)) {
        List<Clock> there =
            channels.hasClock(channel.from()) ? clocks.get(channel.from()) : List.of();
        move(channel, there.isEmpty() ? null : there.get(random.nextInt(there.size())));
        recount();
      }
    }
  }

  private void startClock(int cell) {
    Clock clock = new Clock(cell, time + channels.stayAt(time));
    clocks.get(cell).add(clock);
    ending.add(clock);
  }

  private void move(Channel channel, Clock clock) {
    Channels.fire(channel, 1, y);
    if (clock != null) {
      clocks.get(clock.cell).remove(clock);
      clock.cell =
          channels.hasClock(channel.to()) && !channels.startsClock(channel)
              ? channel.to()
              : Channels.NOWHERE;
      if (clock.cell >= 0) {
        clocks.get(clock.cell).add(clock);
      }
    }
    if (channels.startsClock(channel)) {
      startClock(channel.to());
    }
  }

  private Channel oneOf(List<Channel> ways) {
    double rest = random.nextDouble();
    for (Channel way : ways) {
      rest -= way.rate();
      if (rest < 0) {
        return way;
      }
    }
    throw new AssertionError("the chances do not add up to 1");
  }

  private void endStays() {
    boolean any = false;
    while (!ending.isEmpty() && ending.element().end <= time) {
      Clock clock = ending.remove();
      if (clock.cell >= 0) {
        move(oneOf(channels.exits.get(clock.cell)), clock);
        any = true;
      }
    }
    if (any) {
      recount();
    }
  }

  private void birthday() {
    double[] before = y.clone();
    List<List<Clock>> had = clocks.stream().map(List::copyOf).toList();
    for (int cell = 0; cell < channels.cells; cell++) {
      for (int i = 0; i < before[cell]; i++) {
        move(oneOf(channels.birthday(cell)), channels.hasClock(cell) ? had.get(cell).get(i) : null);
      }
    }
    recount();
  }

  private void recount() {
    counts = channels.counts(y);
    delayed.forEach((lag, past) -> past.put(time + lag, counts));
  }
}
