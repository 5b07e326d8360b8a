package org.cinchona.runtime.internal.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.jspecify.annotations.Nullable;

/** Keeps what {@code delayed} reads, as far back as the longest lag, and puts it in its slots. */
final class History {
  /** The delays with one lag. One that moves has no reader, and is computed at each reading. */
  private record Lag(
      @Nullable LaggedReader reader,
      List<DelayTables.Delay> delays,
      int[] program,
      int[] values,
      int[] columns) {}

  final Knots knots;
  private final LinkedModel model;
  private final int[] sources;
  private final FormulaGraph program;
  private final List<Lag> lags = new ArrayList<>();
  private final List<LaggedReader> readers = new ArrayList<>();
  private final Knots.Stencil stencil = new Knots.Stencil();
  private final double[] present;
  private final double longest;

  /** Whether each source is a total since the start. */
  private final boolean[] isTotal;

  private double longestMoving;

  /** Null if every source is a sum of variables, which the solver's own steps follow. */
  final @Nullable Sharpness sharpness;

  /** For each delay, the weight of its source's present value in the last reading. */
  final double[] immediacy;

  History(LinkedModel model, double[] fixed) {
    this.model = model;
    List<DelayTables.Delay> delays = model.tables().delayTables().delays();
    BitSet roots = new BitSet();
    delays.forEach(delay -> roots.set(delay.source()));
    sources = roots.stream().toArray();
    program = FormulaGraph.of(model, model.program(roots));
    knots = new Knots(sources.length);
    sharpness =
        Arrays.stream(model.program(roots)).allMatch(slot -> model.slots().is(Slots.COUNT, slot))
            ? null
            : new Sharpness(sources.length);
    present = new double[sources.length];
    immediacy = new double[delays.size()];
    isTotal = new boolean[sources.length];
    Arrays.stream(model.tables().startTables().totals())
        .filter(roots::get)
        .forEach(total -> isTotal[Arrays.binarySearch(sources, total)] = true);
    Map<Double, List<DelayTables.Delay>> byLength = new TreeMap<>();
    Map<Integer, List<DelayTables.Delay>> moving = new LinkedHashMap<>();
    for (DelayTables.Delay delay : delays) {
      (model.isDynamic(delay.lag())
              ? moving.computeIfAbsent(delay.lag(), key -> new ArrayList<>())
              : byLength.computeIfAbsent(fixed[delay.lag()], key -> new ArrayList<>()))
          .add(delay);
    }
    byLength.forEach(
        (length, alike) -> {
          readers.add(new LaggedReader(knots, length));
          add(readers.get(readers.size() - 1), alike);
        });
    moving.values().forEach(alike -> add(null, alike));
    longest =
        moving.isEmpty()
            ? readers.stream().mapToDouble(reader -> reader.lag).max().orElse(0)
            : Double.POSITIVE_INFINITY;
  }

  private void add(@Nullable LaggedReader reader, List<DelayTables.Delay> delays) {
    BitSet lag = new BitSet();
    lag.set(delays.get(0).lag());
    lags.add(
        new Lag(
            reader,
            delays,
            model.program(lag),
            delays.stream().mapToInt(DelayTables.Delay::value).toArray(),
            delays.stream()
                .mapToInt(delay -> Arrays.binarySearch(sources, delay.source()))
                .toArray()));
  }

  List<LaggedReader> readers() {
    return readers;
  }

  /** Returns the longest lag that has been read. */
  double longestLag() {
    return readers.stream().mapToDouble(reader -> reader.lag).reduce(longestMoving, Math::max);
  }

  boolean hasMovingLag() {
    return readers.size() < lags.size();
  }

  /** Computes the sources at some slots. The array is valid until the next call. */
  double[] sample(double[] v) {
    program.forward(v);
    for (int i = 0; i < sources.length; i++) {
      present[i] = v[sources[i]];
    }
    return present;
  }

  void begin(double time, double[] v) {
    knots.clear();
    longestMoving = 0;
    if (sharpness != null) {
      sharpness.reset();
    }
    readers.forEach(LaggedReader::reset);
    knots.add(time, sample(v));
  }

  /** Drops the knots that no lag reaches from a time on. */
  void forget(double time, Knots kept) {
    kept.forgetBefore(time - longest);
  }

  void record(double time, double[] v) {
    knots.add(time, sample(v));
    forget(time, knots);
  }

  /**
   * Takes over another history, and any of its means. Where the state has been moved since, its
   * past is moved alike.
   */
  void restore(Knots saved, double shift, double[] v, Knots... means) {
    knots.take(saved, shift);
    double[] last = saved.row(saved.size() - 1);
    sample(v);
    for (Knots moved : Stream.concat(Stream.of(knots), Arrays.stream(means)).toList()) {
      for (int column = 0; column < last.length; column++) {
        double change = present[column] - last[column];
        boolean scales = !isTotal[column] && present[column] >= 0 && last[column] > 0;
        for (int knot = 0; change != 0 && Double.isFinite(change) && knot < moved.size(); knot++) {
          double[] row = moved.row(knot);
          row[column] =
              scales ? row[column] * (present[column] / last[column]) : row[column] + change;
        }
      }
    }
  }

  void emptyTiny(double tiny, double[] v) {
    sample(v);
    for (Lag lag : lags) {
      for (int j = 0; j < lag.values().length; j++) {
        if (present[lag.columns()[j]] == 0 && Math.abs(v[lag.values()[j]]) < tiny) {
          v[lag.values()[j]] = 0;
        }
      }
    }
  }

  /** Writes each delayed value's mean between two times, from the means between the knots. */
  void fillMeans(double from, double to, Knots means, double[] v) {
    for (Lag lag : lags) {
      double length = lag.reader() != null ? lag.reader().lag : length(lag, v);
      for (int j = 0; j < lag.values().length; j++) {
        double mean =
            means.mean(
                from - length,
                to - length,
                lag.columns()[j],
                knots.row(knots.size() - 1)[lag.columns()[j]]);
        v[lag.values()[j]] = Double.isFinite(mean) ? mean : v[lag.values()[j]];
      }
    }
  }

  /** Writes each delayed value for a time. The slots hold the state at the time {@code now}. */
  void fill(double time, double now, int points, double[] v) {
    for (int i = 0; i < lags.size(); i++) {
      Lag lag = lags.get(i);
      if (lag.reader() != null) {
        lag.reader().weigh(time, now, points, stencil);
      } else {
        double at = time - length(lag, v);
        knots.weigh(at, at, now, points, stencil);
      }
      int newest = Math.min(1, stencil.size - 1);
      boolean immediate = stencil.knots[newest] == knots.size();
      if (immediate) {
        sample(v);
      }
      for (int j = 0; j < lag.values().length; j++) {
        v[lag.values()[j]] = knots.value(stencil, lag.columns()[j], present);
        immediacy[lag.values()[j] - model.slots().firstDelayed()] =
            immediate ? stencil.weights[newest] : 0;
      }
    }
  }

  private double length(Lag lag, double[] v) {
    DelayTables.Delay delay = lag.delays().get(0);
    model.evaluate(lag.program(), v);
    if (v[delay.lag()] < -1e-6) {
      throw delay
          .site()
          .fault(
              Code.BAD_VALUE,
              "this lag is "
                  + Numbers.brief(v[delay.lag()])
                  + " at time "
                  + Numbers.brief(model.axis().shown(v[model.slots().time()])),
              "a lag cannot be negative; write max(0, ...)");
    }
    longestMoving = Math.max(longestMoving, Functions.finite(v[delay.lag()]));
    return v[delay.lag()];
  }
}
