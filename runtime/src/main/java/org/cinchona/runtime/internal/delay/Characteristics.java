package org.cinchona.runtime.internal.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.time.Instants;

/**
 * A fixed stay in the mean field, by the method of characteristics. It follows each time's arrivals
 * as they move and leave. Those who arrive all at once are a pulse.
 *
 * <p>The solver has each count as its flow in less its flow out, and in that difference an error
 * would stay for ever. So the counts are compared with the timers, and the two are made to agree.
 */
final class Characteristics {
  /** Knots are so close that this share takes a passage between two, for an error of 1e-10. */
  private static final double SHARE_BETWEEN_KNOTS = 0.1;

  /** Beyond so many knots in a stay, too few last it out for their error to matter. */
  private static final int MAX_KNOTS = 160;

  /**
   * A count that has not halved is left alone within this share, which is above the timers' error.
   */
  private static final double AGREEMENT = 1e-6;

  /**
   * Where the timers have fallen below this share of the count's peak, the count is mostly error.
   */
  private static final double EMPTIED = 0.01;

  final FixedStay stay;
  final ExitCells cells;
  private final List<ArrivalDensity> densities = new ArrayList<>();

  /** The pulses, and the cohorts of the cells. */
  private final List<Cohort> cohorts = new ArrayList<>();

  private final PassageRates passages;

  /** The rates at the last knot, to which all amounts have been carried, half way on, and next. */
  private final double[][] rates;

  /** The flow into each state at the same three times. */
  private final double[][] inflows;

  private final double[] hazards;
  private final double[] amounts;

  /** Since the last comparison: each count's peak, and whether any stay has ended in its state. */
  private final double[] peaks;

  private final boolean[] drained;

  /** What each count is to be set to, or NaN. */
  private final double[] corrected;

  private double compared;
  private double time;

  Characteristics(FixedStay stay, PassageRates passages) {
    this.stay = stay;
    this.passages = passages;
    Arrays.stream(stay.lengths, 0, stay.firstChanging)
        .filter(Double::isFinite)
        .forEach(length -> densities.add(new ArrivalDensity(stay.size, length)));
    cells = new ExitCells(stay, passages, densities.size(), cohorts);
    hazards = new double[stay.table.passages().size()];
    rates = new double[3][hazards.length];
    inflows = new double[3][stay.size];
    amounts = new double[stay.size];
    peaks = new double[stay.size];
    drained = new boolean[stay.size];
    corrected = new double[stay.size];
  }

  Stream<LaggedReader> readers() {
    return densities.stream().map(density -> density.reader);
  }

  void begin(double now, double[] v) {
    time = now;
    compared = now;
    Arrays.fill(rates[0], 0);
    Arrays.fill(inflows[0], 0);
    Arrays.fill(drained, false);
    Arrays.fill(corrected, Double.NaN);
    densities.forEach(density -> density.begin(now));
    stay.measure(v);
    cells.begin(now);
    cohorts.clear();
    stay.markStart(v);
    stay.addArrivals(v, now, now, stay.lengths, stay.lengths, cohorts);
    stay.mark(v);
    System.arraycopy(stay.counts, 0, peaks, 0, stay.size);
  }

  SavedPast.Stay save() {
    return new SavedPast.Stay(
        stay.counts.clone(),
        densities.stream().map(density -> density.knots.shifted(0)).toList(),
        densities.stream().map(ArrivalDensity::copyOfBlocks).toList(),
        Stream.concat(
                cohorts.stream().map(cohort -> cohort.shifted(0)), cells.inOpenCell(time).stream())
            .toList(),
        false);
  }

  /** Follows {@link #begin}. Where a count has been moved since the save, its timers are scaled. */
  void restore(SavedPast.Stay saved, double shift) {
    List<Cohort> fresh = List.copyOf(cohorts);
    for (int length = 0; length < densities.size(); length++) {
      densities
          .get(length)
          .restore(saved.densities().get(length), saved.blocks().get(length), shift);
    }
    cohorts.clear();
    saved.cohorts().forEach(cohort -> cohorts.add(cohort.shifted(shift)));
    double[] before = saved.counts();
    forEachRow(
        row ->
            Arrays.setAll(
                row,
                state ->
                    before[state] > 0
                        ? row[state] * (stay.counts[state] / before[state])
                        : row[state]));
    for (Cohort pulse : fresh) {
      Arrays.setAll(pulse.amounts, state -> before[state] > 0 ? 0 : pulse.amounts[state]);
      if (Arrays.stream(pulse.amounts).anyMatch(amount -> amount > 0)) {
        cohorts.add(pulse);
      }
    }
  }

  private void forEachRow(Consumer<double[]> change) {
    densities.forEach(density -> density.forEachRow(change));
    cells.forEachRow(change);
    cohorts.forEach(cohort -> change.accept(cohort.amounts));
  }

  /** Adds the ends of stays to the slopes. The drivers are up to date. */
  void addSlopes(double now, double[] v, double tiny, double[] out) {
    Arrays.fill(amounts, 0);
    for (int length = 0; length < densities.size(); length++) {
      densities.get(length).addFlow(now, amounts);
    }
    System.arraycopy(rates[0], 0, hazards, 0, hazards.length);
    passages.read(v, hazards);
    for (int way = 0; way < hazards.length; way++) {
      hazards[way] = (now - time) * (hazards[way] + rates[0][way]) / 2;
    }
    passages.carry(amounts, hazards, passages.prepare(hazards));
    for (int state = 0; state < amounts.length; state++) {
      amounts[state] += cells.flow[state];
      drained[state] |= amounts[state] > 0;
      amounts[state] = tiny > 0 && v[stay.table.states()[state]] == 0 ? 0 : amounts[state];
    }
    stay.end(amounts, v, out, null);
  }

  /** Returns the longest time between knots in which the passages bend the densities little. */
  double knotSpacing() {
    return densities.isEmpty()
        ? Double.POSITIVE_INFINITY
        : Math.max(
            SHARE_BETWEEN_KNOTS / passages.fastest(rates[0]),
            densities.get(0).reader.lag / MAX_KNOTS);
  }

  private void look(int when, double[] v, double[] slopes) {
    passages.read(v, slopes, rates[when]);
    Arrays.setAll(inflows[when], state -> slopes[stay.table.entries()[state]]);
  }

  /** Takes the slots and the slopes half way to the next knot. */
  void lookHalfWay(double[] v, double[] slopes) {
    look(1, v, slopes);
  }

  /** Carries all amounts to a new knot, by Simpson's rule, and adds those who have arrived. */
  void record(double now, double[] v, double[] slopes) {
    look(2, v, slopes);
    stay.measure(v);
    for (int way = 0; way < hazards.length; way++) {
      hazards[way] = (now - time) * (rates[0][way] + 4 * rates[1][way] + rates[2][way]) / 6;
    }
    int pieces = passages.prepare(hazards);
    forEachRow(row -> passages.carry(row, hazards, pieces));
    for (int length = 0; length < stay.lengths.length; length++) {
      double[][] own = {arrivals(length, 0), arrivals(length, 1), arrivals(length, 2)};
      boolean isDensity = length < densities.size();
      passages.addSurvivors(
          own,
          rates,
          now - time,
          isDensity ? densities.get(length).newest() : cells.newest(length));
      if (isDensity) {
        densities.get(length).record(now, own[2]);
      }
    }
    time = now;
    look(0, v, slopes);
  }

  private double[] arrivals(int length, int when) {
    double[] arrivals = new double[stay.size];
    Arrays.setAll(arrivals, state -> stay.lengthOf[state] == length ? inflows[when][state] : 0);
    return arrivals;
  }

  /** Opens a cell, given the slots and the slopes at its start. */
  void openCell(double end, double[] v, double[] slopes) {
    look(0, v, slopes);
    cells.open(time, end, rates[0]);
  }

  /** Takes the slopes after a stop, which may not be those before it. */
  void cut(double[] v, double[] slopes, int order, int tracked) {
    look(0, v, slopes);
    for (int length = 0; length < densities.size(); length++) {
      densities.get(length).knots.cut(arrivals(length, 0), order, tracked);
    }
  }

  /**
   * Compares the counts at the last knot with the timers, once in a stay and whenever one has
   * halved, unless it is {@code forced} to. As a rule it scales the timers. Tells whether a count
   * is to be {@link #correct}ed instead.
   */
  boolean compare(double[] v, boolean forced) {
    boolean halved = forced;
    for (int state = 0; state < stay.size; state++) {
      double count = Math.max(0, v[stay.table.states()[state]]);
      halved |= count < peaks[state] / 2;
      peaks[state] = Math.max(peaks[state], count);
    }
    if (!halved && time < compared + stay.shortest()) {
      return false;
    }
    compared = time;
    double[] held = held();
    double[] factors = new double[stay.size];
    boolean wrong = false;
    for (int state = 0; state < stay.size; state++) {
      double count = v[stay.table.states()[state]];
      double gap = Math.abs(count - held[state]);
      boolean corrects =
          drained[state] && (gap > held[state] / 2 || held[state] < EMPTIED * peaks[state]);
      boolean scales =
          !corrects && count > 0 && held[state] > 0 && (halved || gap > AGREEMENT * count);
      factors[state] = scales ? count / held[state] : 1;
      corrected[state] = corrects ? held[state] : corrected[state];
      peaks[state] = corrects ? held[state] : Math.max(0, count);
      drained[state] = false;
      wrong |= corrects;
    }
    if (Arrays.stream(factors).anyMatch(factor -> factor != 1)) {
      forEachRow(row -> Arrays.setAll(row, state -> row[state] * factors[state]));
    }
    return wrong;
  }

  private double[] held() {
    double[] held = new double[stay.size];
    densities.forEach(density -> density.addHeld(time, held));
    Stream.concat(cohorts.stream(), cells.inOpenCell(time).stream())
        .forEach(cohort -> Arrays.setAll(held, state -> held[state] + cohort.amounts[state]));
    return held;
  }

  /**
   * Sets the counts that {@link #compare} has found wrong, and tells whether there were any. The
   * error goes where those who have just left went, so that nobody is lost.
   *
   * @param solved the solver's values, which may have dipped below the slots' floor of 0
   */
  boolean correct(double[] v, double[] solved) {
    boolean any = false;
    for (int state = 0; state < stay.size; state++) {
      int slot = stay.table.states()[state];
      if (!Double.isNaN(corrected[state])) {
        double error = (v[slot] > 0 ? v[slot] : Math.min(0, solved[slot])) - corrected[state];
        double[] change = new double[solved.length];
        Arrays.fill(amounts, 0);
        amounts[state] = Math.abs(error);
        stay.end(amounts, v, change, null);
        for (int i = 0; i < change.length; i++) {
          v[i] = change[i] == 0 ? v[i] : Math.max(0, v[i] + Math.signum(error) * change[i]);
        }
        v[slot] = corrected[state];
        corrected[state] = Double.NaN;
        any = true;
      }
    }
    return any;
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
    // The open cell keeps the lengths from before the jump until it is closed.
    double[] before = stay.lengths.clone();
    stay.measure(v);
    stay.addArrivals(v, time, time, stay.lengths, stay.lengths, cohorts);
    System.arraycopy(before, 0, stay.lengths, 0, before.length);
    stay.mark(v);
  }

  double nextPulse() {
    double next = Double.POSITIVE_INFINITY;
    for (Cohort cohort : cohorts) {
      next = cohort.isPulse() ? Math.min(next, cohort.to) : next;
    }
    return next;
  }

  /** Ends the stay of the pulses that are due, and tells whether any were. */
  boolean release(double[] v) {
    if (nextPulse() > time + Instants.DATED.slack(time)) {
      return false;
    }
    Arrays.fill(amounts, 0);
    cohorts.removeIf(
        cohort -> {
          boolean due = cohort.isPulse() && cohort.shareDueBy(time) == 1;
          Arrays.setAll(amounts, state -> amounts[state] + (due ? cohort.amounts[state] : 0));
          return due;
        });
    stay.limit(amounts, v);
    for (int state = 0; state < stay.size; state++) {
      drained[state] |= amounts[state] > 0;
    }
    stay.end(amounts, v, v, null);
    return true;
  }
}
