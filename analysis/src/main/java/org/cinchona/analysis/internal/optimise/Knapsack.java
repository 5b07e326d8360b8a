package org.cinchona.analysis.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The multiple-choice knapsack problem with any number of limits: one option from each group, for
 * the least sum. It starts from the Lagrangian relaxation, and widens a core of groups by dynamic
 * programming with reduced costs as bounds, much as Pisinger (1995) does.
 */
public final class Knapsack {
  /** With more partial plans than this, the least promising are dropped and the bound says so. */
  private static final int MAX_STATES = 4000;

  /** A gain below this share of all that can be gained is not sought. */
  private static final double GAP = 1e-7;

  /** A price is sought within this factor of the ratio of the objective's spread to the use's. */
  private static final double PRICE_RANGE = 1e10;

  /**
   * The options chosen, which break the limits only if no others were found.
   *
   * @param bound what no choice can beat
   * @param prices the multiplier of each limit
   */
  public record Solution(int[] options, boolean feasible, double bound, double[] prices) {}

  /** The relaxation's choice with some changes. {@code sums} are the objective and the uses. */
  private record State(
      @Nullable State before, int group, int option, double reduced, double[] sums) {}

  private final double[][][] table;
  private final double[] limits;
  private final double[] prices;
  private final int[] relaxed;

  private Knapsack(double[][][] table, double[] limits) {
    this.table = table;
    this.limits = limits;
    prices = new double[limits.length];
    relaxed = new int[table.length];
  }

  /**
   * {@code table} has, for each option of each group, its objective and then its use of each limit.
   */
  public static Solution solve(double[][][] table, double[] limits) {
    Knapsack problem = new Knapsack(table, limits);
    problem.findPrices();
    return problem.search();
  }

  /**
   * Returns how far the relaxation's least sum falls for one more unit of the first limit, or NaN
   * if the limits leave no room to tell.
   */
  static double lastUnit(double[][][] table, double[] limits) {
    Knapsack problem = new Knapsack(table, limits.clone());
    // Just past the limit, since the options chosen may use it up exactly.
    problem.limits[0] += 1e-9 * problem.spread(1);
    problem.findPrices();
    double share = problem.prices[0] * problem.spread(1) / Math.max(problem.spread(0), 1e-100);
    return share > PRICE_RANGE / 10 ? Double.NaN : share < 10 / PRICE_RANGE ? 0 : problem.prices[0];
  }

  private void findPrices() {
    for (int sweep = 0; sweep < (limits.length > 1 ? 25 : 1); sweep++) {
      IntStream.range(0, limits.length).forEach(this::price);
    }
  }

  private double cost(double[] option) {
    double cost = option[0];
    for (int k = 0; k < prices.length; k++) {
      cost += prices[k] * option[k + 1];
    }
    return cost;
  }

  /** Takes each group's cheapest option at the prices, and returns their sums. */
  private double[] relax() {
    double[] sums = new double[limits.length + 1];
    for (int group = 0; group < table.length; group++) {
      double least = Double.POSITIVE_INFINITY;
      for (int option = 0; option < table[group].length; option++) {
        double cost = cost(table[group][option]);
        relaxed[group] = cost < least ? option : relaxed[group];
        least = Math.min(least, cost);
      }
      for (int k = 0; k < sums.length; k++) {
        sums[k] += table[group][relaxed[group]][k];
      }
    }
    return sums;
  }

  private double spread(int column) {
    return Arrays.stream(table)
        .map(
            options ->
                Arrays.stream(options).mapToDouble(option -> option[column]).summaryStatistics())
        .mapToDouble(all -> all.getMax() - all.getMin())
        .sum();
  }

  /** Finds the least price at which a limit holds. */
  private void price(int k) {
    prices[k] = 0;
    if (relax()[k + 1] > limits[k] && spread(k + 1) > 0) {
      double usual = Math.max(spread(0), 1e-100) / spread(k + 1);
      double low = usual / PRICE_RANGE;
      double high = usual * PRICE_RANGE;
      for (int i = 0; i < 36; i++) {
        prices[k] = Math.sqrt(low * high);
        boolean holds = relax()[k + 1] <= limits[k];
        low = holds ? low : prices[k];
        high = holds ? prices[k] : high;
      }
      prices[k] = high;
    }
  }

  private double excess(State state) {
    double excess = 0;
    for (int k = 0; k < limits.length; k++) {
      excess +=
          Math.max(0, state.sums()[k + 1] - limits[k]) / Math.max(Math.abs(limits[k]), 1e-100);
    }
    return excess;
  }

  /** Returns what a state's unused or overdrawn amounts are worth. */
  private double imbalance(State state) {
    double worth = 0;
    for (int k = 0; k < limits.length; k++) {
      worth += prices[k] * Math.abs(state.sums()[k + 1] - limits[k]);
    }
    return worth;
  }

  private Solution search() {
    State best = new State(null, -1, -1, 0, relax());
    double[] first = best.sums();
    double relaxation =
        first[0]
            + IntStream.range(0, limits.length)
                .mapToDouble(k -> prices[k] * (first[k + 1] - limits[k]))
                .sum();
    double slack = GAP * spread(0);
    double[] cheapest =
        IntStream.range(0, table.length)
            .mapToDouble(
                group ->
                    IntStream.range(0, table[group].length)
                        .filter(option -> option != relaxed[group])
                        .mapToDouble(option -> reduced(group, option))
                        .min()
                        .orElse(Double.POSITIVE_INFINITY))
            .toArray();
    Comparator<State> better =
        Comparator.comparingDouble(this::excess).thenComparingDouble(state -> state.sums()[0]);
    List<State> states = List.of(best);
    double dropped = Double.POSITIVE_INFINITY;
    for (int group :
        IntStream.range(0, table.length)
            .boxed()
            .sorted(Comparator.comparingDouble(each -> cheapest[each]))
            .toList()) {
      double room = excess(best) > 0 ? Double.MAX_VALUE : best.sums()[0] - relaxation - slack;
      List<State> next =
          new ArrayList<>(
              states.stream().filter(state -> state.reduced() + cheapest[group] < room).toList());
      for (int i = next.size() - 1; i >= 0; i--) {
        widen(next.get(i), group, room, next);
      }
      for (State state : next) {
        best = better.compare(state, best) < 0 ? state : best;
      }
      states = undominated(next);
      if (states.size() > MAX_STATES) {
        states.sort(Comparator.comparingDouble(state -> state.reduced() + 0.05 * imbalance(state)));
        dropped =
            states.subList(MAX_STATES, states.size()).stream()
                .mapToDouble(State::reduced)
                .reduce(dropped, Math::min);
        states = states.subList(0, MAX_STATES);
      }
    }
    int[] options = relaxed.clone();
    for (State state = best; state != null && state.group() >= 0; state = state.before()) {
      options[state.group()] = state.option();
    }
    return new Solution(
        options, excess(best) == 0, Math.min(best.sums()[0], relaxation + dropped), prices);
  }

  private double reduced(int group, int option) {
    return cost(table[group][option]) - cost(table[group][relaxed[group]]);
  }

  private void widen(State state, int group, double room, List<State> into) {
    double[] old = table[group][relaxed[group]];
    for (int option = 0; option < table[group].length; option++) {
      double reduced = state.reduced() + reduced(group, option);
      if (option != relaxed[group] && reduced < room) {
        double[] taken = table[group][option];
        double[] sums = new double[old.length];
        Arrays.setAll(sums, k -> state.sums()[k] + (taken[k] - old[k]));
        into.add(new State(state, group, option, reduced, sums));
      }
    }
  }

  /**
   * Drops each state that the best one before it beats in every sum. With one limit that is all
   * such.
   */
  private List<State> undominated(List<State> states) {
    states.sort(
        Comparator.<State>comparingDouble(state -> state.sums()[limits.length > 0 ? 1 : 0])
            .thenComparingDouble(state -> state.sums()[0]));
    List<State> kept = new ArrayList<>();
    double[] leader = {};
    for (State state : states) {
      boolean beaten = leader.length > 0;
      for (int k = 0; k < leader.length; k++) {
        beaten &= leader[k] <= state.sums()[k];
      }
      if (!beaten) {
        kept.add(state);
        leader = leader.length == 0 || state.sums()[0] < leader[0] ? state.sums() : leader;
      }
    }
    return kept;
  }
}
