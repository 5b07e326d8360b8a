package org.cinchona.runtime.internal.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.time.Instants;

/**
 * Those whose stay has a length that changes, or no end. Later arrivals may leave first, and the
 * flow out is then unbounded, so no density will do. Time is cut into short cells instead. A cell's
 * arrivals are a cohort, and those who are due in a cell leave at an even rate. The error is of
 * second order in the cell.
 */
final class ExitCells {
  private final FixedStay stay;
  private final PassageRates passages;
  private final List<Cohort> cohorts;

  /** The place among the stay's lengths of the first that is kept here. */
  private final int first;

  /** For each length, what is left of the open cell's arrivals, and the length when it opened. */
  private final double[][] arrived;

  private final double[] openingLengths;

  /** When the flow out jumps, since the flow in has. */
  private final PriorityQueue<Double> jumps = new PriorityQueue<>();

  /** Those who are due in the open cell, as if none had left yet. */
  private Cohort due;

  final double[] flow;

  ExitCells(FixedStay stay, PassageRates passages, int first, List<Cohort> cohorts) {
    this.stay = stay;
    this.passages = passages;
    this.first = first;
    this.cohorts = cohorts;
    arrived = new double[stay.lengths.length - first][stay.size];
    openingLengths = new double[stay.lengths.length];
    flow = new double[stay.size];
    due = new Cohort(0, 0, flow.clone());
  }

  void begin(double now) {
    forEachRow(row -> Arrays.fill(row, 0));
    Arrays.fill(flow, 0);
    due = new Cohort(now, now, flow.clone());
    jumps.clear();
    System.arraycopy(stay.lengths, 0, openingLengths, 0, openingLengths.length);
  }

  double[] newest(int length) {
    return arrived[length - first];
  }

  void forEachRow(Consumer<double[]> change) {
    for (double[] row : arrived) {
      change.accept(row);
    }
    change.accept(due.amounts);
  }

  /**
   * Returns copies of those whom the open cell holds, as the cohorts that closing it would give.
   */
  List<Cohort> inOpenCell(double now) {
    List<Cohort> open = new ArrayList<>();
    if (due.to > now + Instants.DATED.slack(now)) {
      double left = (due.to - now) / (due.to - due.from);
      open.add(
          new Cohort(
              now, due.to, Arrays.stream(due.amounts).map(amount -> left * amount).toArray()));
    }
    for (int length = first; length < openingLengths.length; length++) {
      open.add(
          Cohort.between(
              due.from + openingLengths[length],
              now + stay.lengths[length],
              newest(length).clone()));
    }
    open.removeIf(cohort -> Arrays.stream(cohort.amounts).allMatch(amount -> amount == 0));
    return open;
  }

  /**
   * Closes the open cell, and measures the lengths anew. {@code jumped} if the flow in may have.
   */
  void close(double now, double[] v, boolean jumped) {
    cohorts.addAll(inOpenCell(now));
    forEachRow(row -> Arrays.fill(row, 0));
    for (int side = 0; side < 2; side++) {
      for (int length = stay.firstChanging; jumped && length < openingLengths.length; length++) {
        jumps.add(now + stay.lengths[length]);
      }
      stay.measure(v);
    }
    while (!jumps.isEmpty() && jumps.element() <= now + Instants.DATED.slack(now)) {
      jumps.remove();
    }
  }

  /** Returns the latest end of the next cell, with so many in a stay. */
  double latestEnd(double now, int cells) {
    double end = jumps.isEmpty() ? Double.POSITIVE_INFINITY : jumps.element();
    for (int length = stay.firstChanging; length < openingLengths.length; length++) {
      end = Math.min(end, now + stay.lengths[length] / cells);
    }
    return end;
  }

  /** Opens a cell, in which the passages have some rates. */
  void open(double now, double end, double[] rates) {
    System.arraycopy(stay.lengths, 0, openingLengths, 0, openingLengths.length);
    due = new Cohort(now, end, new double[stay.size]);
    cohorts.removeIf(cohort -> !cohort.isPulse() && takeDue(cohort));
    Arrays.setAll(flow, state -> due.amounts[state] / (end - now));
    double[] hazards =
        Arrays.stream(rates).map(rate -> Functions.finite(rate * (end - now) / 2)).toArray();
    passages.carry(flow, hazards, passages.prepare(hazards));
  }

  /** Tells whether nobody is left in the cohort. */
  private boolean takeDue(Cohort cohort) {
    double share = cohort.shareDueBy(due.to);
    for (int state = 0; share > 0 && state < stay.size; state++) {
      due.amounts[state] += share * cohort.amounts[state];
      cohort.amounts[state] *= 1 - share;
    }
    cohort.from = share > 0 ? due.to : cohort.from;
    return share == 1;
  }
}
