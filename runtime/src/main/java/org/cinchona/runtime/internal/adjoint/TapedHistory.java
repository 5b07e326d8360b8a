package org.cinchona.runtime.internal.adjoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.delay.Knots;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.time.Instants;
import org.jspecify.annotations.Nullable;

/** What {@code delayed} reads in a taped run: its sources at the ends of steps, with adjoints. */
final class TapedHistory {
  /** The knots of one interpolation. Its order is then above that of the taped steps. */
  private static final int POINTS = 6;

  /** The solver stops where a jump or a kink arrives. */
  private static final int TRACKED = 1;

  /** The delays with one lag: their slots, their cells in the field, and their sources' columns. */
  private record Lag(int slot, int[] values, int[] cells, int[] columns) {}

  /** When a break arrives, after the lag in a slot. */
  record Arrival(double time, int lag, Knots.Break of) {}

  private final TapedField field;
  private final Tape tape;
  private final int[] sources;
  private final List<Lag> lags;
  private final Knots knots;
  private final List<double[]> adjoints = new ArrayList<>();

  TapedHistory(LinkedModel model, TapedField field, Tape tape) {
    this.field = field;
    this.tape = tape;
    List<DelayTables.Delay> delays = model.tables().delayTables().delays();
    sources =
        delays.stream()
            .mapToInt(delay -> field.cellOf[delay.source()])
            .distinct()
            .sorted()
            .toArray();
    knots = new Knots(sources.length);
    lags =
        delays.stream()
            .collect(
                Collectors.groupingBy(DelayTables.Delay::lag, TreeMap::new, Collectors.toList()))
            .entrySet()
            .stream()
            .map(
                alike ->
                    new Lag(
                        alike.getKey(),
                        alike.getValue().stream().mapToInt(DelayTables.Delay::value).toArray(),
                        alike.getValue().stream()
                            .mapToInt(delay -> field.cellOf[delay.value()])
                            .toArray(),
                        alike.getValue().stream()
                            .mapToInt(
                                delay -> Arrays.binarySearch(sources, field.cellOf[delay.source()]))
                            .toArray()))
            .toList();
  }

  void clear() {
    knots.clear();
    adjoints.clear();
  }

  double shortestLag() {
    return lags.stream().mapToDouble(lag -> tape.v[lag.slot()]).min().orElseThrow();
  }

  /**
   * Adds a knot at the field's present values. With {@code cut}, no interpolation crosses it.
   *
   * @param state the adjoints of the field's variables, which the knot's are added to
   */
  void record(double time, boolean cut, double[] state) {
    field.sources.forward(field.u);
    double[] row = Arrays.stream(sources).mapToDouble(cell -> field.u[cell]).toArray();
    if (cut) {
      knots.cut(row, TRACKED, TRACKED);
    } else {
      knots.add(time, row);
    }
    if (adjoints.size() < knots.size()) {
      adjoints.add(new double[sources.length]);
    }
    double[] own = adjoints.get(knots.size() - 1);
    int place = field.keep();
    tape.add(
        () -> {
          field.restore(place);
          for (int i = 0; i < own.length; i++) {
            field.b[sources[i]] += own[i];
            own[i] = 0;
          }
          field.sources.reverse(field.u, field.b);
          for (int i = 0; i < field.unknowns; i++) {
            state[i] += field.b[i];
            field.b[i] = 0;
          }
        });
  }

  /** Empties each of the field's delayed values that is below a size. */
  void emptyTiny(double tiny) {
    for (int i = 0; tiny > 0 && i < lags.size(); i++) {
      for (int cell : lags.get(i).cells()) {
        field.u[cell] = Math.abs(field.u[cell]) < tiny ? 0 : field.u[cell];
      }
    }
  }

  /** Returns the first break that arrives after a time. */
  @Nullable Arrival nextArrival(double time) {
    Arrival next = null;
    for (Lag lag : lags) {
      for (Knots.Break each : knots.breaks) {
        double at = each.time() + tape.v[lag.slot()];
        if (at > time + Instants.DATED.slack(time) && (next == null || at < next.time())) {
          next = new Arrival(at, lag.slot(), each);
        }
      }
    }
    return next;
  }

  /**
   * Writes the delayed values at a time, and returns what takes their adjoints back.
   *
   * @param side a time beside it, which says on which side of an arrival it is meant to be
   * @param inField whether they go to the field's cells, or to the slots
   */
  Runnable fill(double time, double side, boolean inField) {
    Knots.Stencil[] stencils = new Knots.Stencil[lags.size()];
    for (int i = 0; i < stencils.length; i++) {
      Lag lag = lags.get(i);
      stencils[i] = new Knots.Stencil();
      knots.weigh(
          time - tape.v[lag.slot()], side - tape.v[lag.slot()], Double.NaN, POINTS, stencils[i]);
      for (int j = 0; j < lag.columns().length; j++) {
        double value = knots.value(stencils[i], lag.columns()[j], field.u);
        (inField ? field.u : tape.v)[(inField ? lag.cells() : lag.values())[j]] = value;
      }
    }
    return () -> {
      for (int i = 0; i < stencils.length; i++) {
        Lag lag = lags.get(i);
        reverse(
            lag,
            stencils[i],
            time,
            inField ? lag.cells() : lag.values(),
            inField ? field.b : tape.a);
      }
    };
  }

  private void reverse(Lag lag, Knots.Stencil stencil, double time, int[] cells, double[] a) {
    for (int k = 0; k < stencil.size; k++) {
      double[] row = knots.row(stencil.knots[k]);
      double[] own = adjoints.get(stencil.knots[k]);
      double byTime = slopeOfWeight(stencil, k, time - tape.v[lag.slot()]);
      for (int j = 0; j < cells.length; j++) {
        own[lag.columns()[j]] += stencil.weights[k] * a[cells[j]];
        tape.a[lag.slot()] -= Functions.finite(byTime * row[lag.columns()[j]] * a[cells[j]]);
      }
    }
    for (int cell : cells) {
      a[cell] = 0;
    }
  }

  /** Returns the derivative of one knot's Lagrange polynomial. */
  private double slopeOfWeight(Knots.Stencil stencil, int k, double at) {
    double value = 1;
    double slope = 0;
    for (int j = 0; j < stencil.size; j++) {
      if (j != k) {
        double other = knots.time(stencil.knots[j]);
        double over = 1 / (knots.time(stencil.knots[k]) - other);
        slope = (slope * (at - other) + value) * over;
        value *= (at - other) * over;
      }
    }
    return slope;
  }
}
