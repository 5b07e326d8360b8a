package org.cinchona.runtime.internal.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.cinchona.runtime.internal.model.Functions;

/**
 * A fixed stay in the mean field, by the method of characteristics. Each knot holds the arrivals
 * for each day at its time, and follows them as they move and leave. What is left of those of one
 * stay ago is the flow out. Those who arrive all at once are a pulse.
 */
final class Characteristics {
  final FixedStay stay;
  final List<LaggedReader> readers = new ArrayList<>();
  private final List<Knots> densities = new ArrayList<>();
  private final List<Cohort> pulses = new ArrayList<>();
  private final PassageRates passages;
  private final Knots.Stencil stencil = new Knots.Stencil();

  /**
   * The rates at the last knot, to which all amounts have been carried, and half way to the next.
   */
  private final double[] rates;

  private final double[] halfWay;
  private final double[] hazards;
  private final double[] amounts;
  private double time;

  Characteristics(FixedStay stay, PassageRates passages) {
    this.stay = stay;
    this.passages = passages;
    for (double length : Arrays.stream(stay.lengths).filter(Double::isFinite).toArray()) {
      densities.add(new Knots(stay.size));
      readers.add(new LaggedReader(densities.get(densities.size() - 1), length));
    }
    rates = new double[stay.table.passages().size()];
    halfWay = rates.clone();
    hazards = rates.clone();
    amounts = new double[stay.size];
  }

  void begin(double now, double[] v) {
    time = now;
    Arrays.fill(amounts, 0);
    Arrays.fill(rates, 0);
    for (Knots knots : densities) {
      knots.clear();
      knots.add(now, amounts);
    }
    readers.forEach(LaggedReader::reset);
    pulses.clear();
    stay.markStart(v);
    stay.addArrivals(v, now, now, stay.lengths, pulses);
    stay.mark(v);
  }

  SavedPast.Stay save() {
    return new SavedPast.Stay(
        stay.counts.clone(),
        densities.stream().map(knots -> knots.shifted(0)).toList(),
        pulses.stream().map(pulse -> pulse.shifted(0)).toList(),
        false);
  }

  /** Where a count has been moved since the save, its clocks are scaled to it. */
  void restore(SavedPast.Stay saved, double shift) {
    for (int length = 0; length < densities.size(); length++) {
      densities.get(length).take(saved.densities().get(length), shift);
    }
    pulses.clear();
    saved.cohorts().forEach(pulse -> pulses.add(pulse.shifted(shift)));
    forEachRow(
        row ->
            Arrays.setAll(
                row,
                state ->
                    saved.counts()[state] > 0
                        ? row[state] * (stay.counts[state] / saved.counts()[state])
                        : row[state]));
  }

  private void forEachRow(Consumer<double[]> change) {
    for (Knots knots : densities) {
      for (int knot = 0; knot < knots.size(); knot++) {
        change.accept(knots.row(knot));
      }
    }
    pulses.forEach(pulse -> change.accept(pulse.amounts));
  }

  /** Adds the ends of stays to the slopes. The drivers are up to date. */
  void addSlopes(double now, double[] v, double[] out) {
    Arrays.fill(amounts, 0);
    for (int length = 0; length < readers.size(); length++) {
      readers.get(length).weigh(now, Double.NaN, Knots.POINTS, stencil);
      for (int state = 0; state < amounts.length; state++) {
        amounts[state] += densities.get(length).value(stencil, state, amounts);
      }
    }
    System.arraycopy(rates, 0, hazards, 0, rates.length);
    passages.read(v, hazards);
    for (int way = 0; way < rates.length; way++) {
      hazards[way] = (now - time) * (hazards[way] + rates[way]) / 2;
    }
    passages.carry(amounts, hazards, passages.prepare(hazards));
    stay.end(amounts, v, out, null);
  }

  /** Takes the slots and the slopes half way to the next knot. */
  void lookHalfWay(double[] v, double[] slopes) {
    passages.read(v, slopes, halfWay);
  }

  /** Carries all amounts to a new knot, by Simpson's rule. */
  void record(double now, double[] v, double[] slopes) {
    System.arraycopy(rates, 0, hazards, 0, rates.length);
    passages.read(v, slopes, rates);
    for (int way = 0; way < rates.length; way++) {
      hazards[way] = (now - time) * (hazards[way] + 4 * halfWay[way] + rates[way]) / 6;
    }
    int pieces = passages.prepare(hazards);
    forEachRow(row -> passages.carry(row, hazards, pieces));
    time = now;
    for (int length = 0; length < densities.size(); length++) {
      densities.get(length).add(now, arrivals(length, slopes));
      densities.get(length).forgetBefore(now - stay.lengths[length]);
    }
  }

  private double[] arrivals(int length, double[] slopes) {
    for (int state = 0; state < amounts.length; state++) {
      amounts[state] = stay.lengthOf[state] == length ? slopes[stay.table.entries()[state]] : 0;
    }
    return amounts;
  }

  /** Takes the slopes after a stop, which may not be those before it. */
  void cut(double[] v, double[] slopes, int order, int tracked) {
    passages.read(v, slopes, rates);
    for (int length = 0; length < densities.size(); length++) {
      densities.get(length).cut(arrivals(length, slopes), order, tracked);
    }
  }

  /** Follows those whom an event has moved since the mark. */
  void followJumps(double[] v) {
    boolean any = false;
    for (int way = 0; way < hazards.length; way++) {
      hazards[way] =
          Math.min(
              1,
              Functions.usable(
                  stay.passed(way, v) / stay.counts[stay.table.passages().get(way).from()]));
      any |= hazards[way] > 0;
    }
    if (any) {
      forEachRow(
          row -> {
            passages.move(row, hazards, 1, amounts);
            Arrays.setAll(row, state -> row[state] + amounts[state]);
          });
    }
    stay.addArrivals(v, time, time, stay.lengths, pulses);
    stay.mark(v);
  }

  double nextPulse() {
    double next = Double.POSITIVE_INFINITY;
    for (Cohort pulse : pulses) {
      next = Math.min(next, pulse.to);
    }
    return next;
  }

  /** Ends the stay of the pulses that are due, and tells whether any were. */
  boolean release(double[] v) {
    if (nextPulse() > time + Knots.slack(time)) {
      return false;
    }
    Arrays.fill(amounts, 0);
    pulses.removeIf(
        pulse -> {
          boolean due = pulse.to <= time + Knots.slack(time);
          Arrays.setAll(amounts, state -> amounts[state] + (due ? pulse.amounts[state] : 0));
          return due;
        });
    stay.limit(amounts, v);
    stay.end(amounts, v, v, null);
    return true;
  }
}
