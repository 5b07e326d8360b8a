package org.cinchona.runtime.internal.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * A fixed stay as cohorts, for the engines that move in windows. The counters say how many took
 * each passage in a window, and those are picked at random from the cohorts.
 */
final class Cohorts {
  /** So few are picked one by one. */
  private static final int FEW = 32;

  final FixedStay stay;

  /** The lengths of stay as the engine keeps them. */
  private final double[] lengths;

  /** The same, at the mark. */
  private final double[] earlier;

  private final DoubleUnaryOperator kept;

  private final List<Cohort> cohorts = new ArrayList<>();
  private final double[] left;
  private final double[] leaving;
  private @Nullable RandomStream draws;
  private boolean backwards;

  Cohorts(FixedStay stay, DoubleUnaryOperator kept) {
    this.stay = stay;
    lengths = Arrays.stream(stay.lengths).map(kept).toArray();
    earlier = lengths.clone();
    this.kept = kept;
    left = new double[stay.table.passages().size()];
    leaving = new double[stay.size];
  }

  /** Without a stream, amounts are shared out exactly. */
  void begin(double time, double[] v, @Nullable RandomStream stream) {
    draws = stay.continuous ? null : stream;
    backwards = false;
    cohorts.clear();
    stay.markStart(v);
    measure(v);
    stay.addArrivals(v, time, time, lengths, lengths, cohorts);
    stay.mark(v);
  }

  private void measure(double[] v) {
    stay.measure(v);
    for (int length = stay.firstChanging; length < lengths.length; length++) {
      earlier[length] = lengths[length];
      lengths[length] = kept.applyAsDouble(stay.lengths[length]);
    }
  }

  SavedPast.Stay save() {
    return new SavedPast.Stay(
        stay.counts.clone(),
        List.of(),
        List.of(),
        cohorts.stream().map(cohort -> cohort.shifted(0)).toList(),
        draws != null);
  }

  /** Follows {@link #begin}. Those who are there get their timers from the saved ones. */
  void restore(SavedPast.Stay saved, double savedAt, double time) {
    List<Cohort> fresh = List.copyOf(cohorts);
    cohorts.clear();
    saved.cohorts().forEach(cohort -> cohorts.add(cohort.shifted(time - savedAt)));
    for (int length = 0; length < saved.densities().size(); length++) {
      addCohorts(saved.densities().get(length), lengths[length] + time - savedAt, time);
    }
    if (saved.whole()
        || (draws == null
            && saved.densities().isEmpty()
            && Arrays.equals(saved.counts(), stay.counts))) {
      return;
    }
    for (int state = 0; state < stay.size; state++) {
      double rest = total(state, 0, cohorts.size());
      double count = stay.counts[state];
      for (int i = 0; rest > 0 && i < fresh.size(); i++) {
        fresh.get(i).amounts[state] = 0;
      }
      for (Cohort cohort : cohorts) {
        double amount = cohort.amounts[state];
        double share = amount > 0 ? amount >= rest * (1 - 1e-9) ? 1 : amount / rest : 0;
        cohort.amounts[state] = portion(count, share);
        count -= cohort.amounts[state];
        rest -= amount;
      }
    }
    cohorts.addAll(fresh);
  }

  /** Turns a mean field's densities into cohorts, by the trapezium rule. */
  private void addCohorts(Knots knots, double shift, double time) {
    for (int knot = 1; knot < knots.size(); knot++) {
      double from = Math.max(time, knots.time(knot - 1) + shift);
      double to = knots.time(knot) + shift;
      double[] early = knots.row(knot - 1);
      double[] late = knots.row(knot);
      if (to > from) {
        double share = (to - from) / (knots.time(knot) - knots.time(knot - 1)) / 2;
        cohorts.add(
            new Cohort(
                from,
                to,
                IntStream.range(0, stay.size)
                    .mapToDouble(
                        state ->
                            Math.max(
                                0,
                                (to - from) * (share * early[state] + (1 - share) * late[state])))
                    .toArray()));
      }
    }
  }

  private double portion(double amount, double share) {
    return draws == null || share <= 0 || share >= 1
        ? amount * share
        : draws.binomial(amount, share);
  }

  private double total(int state, int from, int to) {
    double total = 0;
    for (int i = from; i < to; i++) {
      total += cohorts.get(i).amounts[state];
    }
    return total;
  }

  /**
   * Follows what has happened since the mark.
   *
   * @param exposure how much of that time those who arrived in it were there for
   */
  void follow(double[] v, double from, double to, double exposure) {
    int old = cohorts.size();
    measure(v);
    stay.addArrivals(v, from, to, earlier, lengths, cohorts);
    Arrays.setAll(left, way -> stay.passed(way, v));
    // One may take several passages in a window, in an order that the counters do not tell.
    // Taking them forwards and backwards in turn favours none.
    backwards ^= exposure > 0;
    for (int round = 0, moved = 1; moved > 0 && round < 50; round++) {
      moved = 0;
      for (int i = 0; i < left.length; i++) {
        int way = backwards ? left.length - 1 - i : i;
        DelayTables.Passage passage = stay.table.passages().get(way);
        if (left[way] > 0) {
          double taken = take(passage, left[way], old, exposure);
          left[way] -= taken;
          moved += taken > 0 && passage.to() >= 0 ? 1 : 0;
        }
      }
    }
    stay.mark(v);
  }

  private double take(DelayTables.Passage passage, double wanted, int old, double exposure) {
    double earlier = total(passage.from(), 0, old);
    double later = total(passage.from(), old, cohorts.size());
    double taken = Math.min(wanted, earlier + later);
    double ofLater =
        later > 0 && earlier > 0
            ? portion(taken, exposure * later / (exposure * later + earlier))
            : 0;
    ofLater = Math.max(taken - earlier, Math.min(later, ofLater));
    pick(passage, taken - ofLater, earlier, 0, old);
    pick(passage, ofLater, later, old, cohorts.size());
    return taken;
  }

  private void pick(DelayTables.Passage passage, double number, double among, int from, int to) {
    double wanted = number;
    double rest = among;
    for (int i = from; i < to && wanted > 0; i++) {
      double[] amounts = cohorts.get(i).amounts;
      double own = amounts[passage.from()];
      if (own > 0) {
        double taken =
            draws == null
                ? own * Math.min(1, wanted / Math.max(rest, own))
                : hypergeometric(wanted, own, rest, draws);
        amounts[passage.from()] -= taken;
        if (passage.to() >= 0) {
          amounts[passage.to()] += taken;
        }
        wanted -= taken;
        rest -= own;
      }
    }
  }

  /**
   * Where both numbers are large the lesser is a small share of all, and a binomial draw serves.
   */
  private static double hypergeometric(
      double picked, double marked, double all, RandomStream draws) {
    double few = Math.min(picked, marked);
    double many = Math.max(picked, marked);
    if (few > FEW || many >= all) {
      return many >= all ? few : Math.max(few + many - all, draws.binomial(few, many / all));
    }
    double hits = 0;
    for (int i = 0; i < few; i++) {
      hits += draws.uniform() * (all - i) < many - hits ? 1 : 0;
    }
    return hits;
  }

  double nextPulse() {
    double next = Double.POSITIVE_INFINITY;
    for (Cohort cohort : cohorts) {
      next = cohort.isPulse() ? Math.min(next, cohort.to) : next;
    }
    return next;
  }

  /**
   * Ends the stay of the pulses, or of the others, that are due by a time. Tells whether any were.
   */
  boolean release(double by, boolean pulses, double[] v) {
    Arrays.fill(leaving, 0);
    boolean any = false;
    int held = 0;
    for (Cohort cohort : cohorts) {
      double due = cohort.isPulse() == pulses ? cohort.shareDueBy(by) : 0;
      boolean holds = false;
      for (int state = 0; state < stay.size; state++) {
        double taken = portion(cohort.amounts[state], due);
        cohort.amounts[state] -= taken;
        leaving[state] += taken;
        any |= taken > 0;
        holds |= cohort.amounts[state] > 0;
      }
      cohort.from = due > 0 ? by : cohort.from;
      if (holds) {
        cohorts.set(held++, cohort);
      }
    }
    cohorts.subList(held, cohorts.size()).clear();
    if (any) {
      stay.limit(leaving, v);
      stay.end(leaving, v, v, draws);
    }
    return any;
  }
}
