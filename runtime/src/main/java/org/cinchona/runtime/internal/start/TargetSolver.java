package org.cinchona.runtime.internal.start;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.cinchona.runtime.internal.model.Functions;

/**
 * Finds values within their ranges at which as many misses are 0. Several are found by Broyden's
 * method. One alone, or each in turn where that fails, is bracketed from its first value outwards.
 */
public final class TargetSolver {
  /** Each sweep brackets every value in turn, which is dear. Loosely coupled targets need few. */
  private static final int MAX_SWEEPS = 8;

  /** Broyden's method converges in far fewer where it converges at all. */
  private static final int MAX_STEPS = 60;

  /** A slope is taken over this stretch of a logarithmic scale, which no solver's error blurs. */
  private static final double PROBE = 0.02;

  /** A range with no end is searched so far, on a logarithmic scale. */
  private static final double REACH = 30;

  /**
   * A value's range and first guess.
   *
   * @param slope about how much its miss grows with its logarithm, or NaN
   */
  public record Unknown(double low, double high, double guess, double slope) {
    public Unknown(double low, double high, double guess) {
      this(low, high, guess, Double.NaN);
    }

    /**
     * A positive value is searched by its logarithm, and any other by one that passes through 0.
     */
    private double unit() {
      double width = Double.isFinite(high - low) ? (high - low) / 100 : 1;
      return low > 0 || (guess > 0 && low == Double.NEGATIVE_INFINITY)
          ? 0
          : guess != 0 ? Math.abs(guess) / 10 : width;
    }

    private double place(double value) {
      double x = unit() == 0 ? value : value / unit();
      return unit() == 0 ? Math.log(x) : Math.copySign(Math.log(Math.abs(x) + Math.hypot(x, 1)), x);
    }

    private double value(double place) {
      return Math.max(
          low, Math.min(high, unit() == 0 ? Math.exp(place) : unit() * Math.sinh(place)));
    }

    private double first() {
      return place(Math.max(low, Math.min(high, guess)));
    }

    private double end(int direction) {
      double end = place(direction < 0 ? low : high);
      return Double.isFinite(end) ? end : first() + direction * REACH;
    }
  }

  private final List<Unknown> unknowns;
  private final UnaryOperator<double[]> model;
  private final double tolerance;

  /**
   * Whether a search that finds no change of sign goes straight to the ends of the range, and no
   * further.
   */
  private boolean hasty;

  private double[] places;
  private double[] misses;

  /**
   * {@code model} gives the relative misses at some values, which are NaN if it cannot be run
   * there.
   */
  public TargetSolver(List<Unknown> unknowns, UnaryOperator<double[]> model, double tolerance) {
    this.unknowns = unknowns;
    this.model = model;
    this.tolerance = tolerance;
    places = unknowns.stream().mapToDouble(Unknown::first).toArray();
    misses = at(places);
  }

  private double[] values(double[] at) {
    return IntStream.range(0, at.length).mapToDouble(i -> unknowns.get(i).value(at[i])).toArray();
  }

  private double[] at(double[] trial) {
    return model.apply(values(trial));
  }

  /** Is for runs so dear that a target out of reach must show in a few. */
  public TargetSolver hasty() {
    hasty = true;
    return this;
  }

  public boolean isMet(int target) {
    return Math.abs(misses[target]) <= tolerance;
  }

  /** Tells whether every miss is larger than a size, or unknown. */
  public boolean missesAllBy(double size) {
    return Arrays.stream(misses).noneMatch(miss -> Math.abs(miss) <= size);
  }

  /** Returns how much each miss changes when a value changes by about its own size. */
  public double[] slopes() {
    double[] slopes = new double[misses.length];
    for (int i = 0; i < places.length; i++) {
      double nudge = places[i] + PROBE < unknowns.get(i).end(1) ? PROBE : -PROBE;
      double[] nudged = at(moved(i, places[i] + nudge));
      Arrays.setAll(
          slopes,
          k -> Math.max(slopes[k], Functions.finite(Math.abs(nudged[k] - misses[k]) / PROBE)));
    }
    return slopes;
  }

  public boolean allAreMet() {
    return IntStream.range(0, misses.length).allMatch(this::isMet);
  }

  /** Returns the values that meet the targets, or else come nearest. */
  public double[] solve() {
    for (int sweep = 0; sweep < (places.length == 1 ? 1 : MAX_SWEEPS) && !allAreMet(); sweep++) {
      double[] before = places;
      if (places.length > 1) {
        broyden();
      }
      for (int i = 0; i < places.length && !allAreMet(); i++) {
        new Search(i).run();
      }
      double[] after = places;
      if (IntStream.range(0, after.length).allMatch(i -> Math.abs(after[i] - before[i]) < 1e-7)) {
        break;
      }
    }
    return values(places);
  }

  private double[] moved(int unknown, double place) {
    double[] trial = places.clone();
    trial[unknown] = place;
    return trial;
  }

  private RealMatrix differences() {
    RealMatrix jacobian = new Array2DRowRealMatrix(places.length, places.length);
    for (int i = 0; i < places.length; i++) {
      double nudge = Math.sqrt(tolerance) * (places[i] + 0.1 < unknowns.get(i).end(1) ? 1 : -1);
      jacobian.setColumnVector(
          i,
          new ArrayRealVector(at(moved(i, places[i] + nudge)))
              .subtract(new ArrayRealVector(misses))
              .mapDivide(nudge));
    }
    return jacobian;
  }

  private void broyden() {
    RealMatrix jacobian = differences();
    boolean fresh = true;
    for (int step = 0;
        step < MAX_STEPS && !allAreMet() && Double.isFinite(jacobian.getFrobeniusNorm());
        step++) {
      RealVector before = new ArrayRealVector(misses);
      RealVector from = new ArrayRealVector(places);
      RealVector move =
          new SingularValueDecomposition(jacobian).getSolver().solve(before).mapMultiply(-1);
      if (improves(move.mapDivide(Math.max(1, move.getLInfNorm())), fresh ? 6 : 2)) {
        RealVector taken = new ArrayRealVector(places).subtract(from);
        RealVector surprise =
            new ArrayRealVector(misses).subtract(before).subtract(jacobian.operate(taken));
        jacobian = jacobian.add(surprise.outerProduct(taken.mapDivide(taken.dotProduct(taken))));
        fresh = false;
      } else if (fresh) {
        return;
      } else {
        jacobian = differences();
        fresh = true;
      }
    }
  }

  /** Takes a move, or the first of its halves that comes clearly nearer. */
  private boolean improves(RealVector move, int tries) {
    for (int halved = 0; halved < tries; halved++) {
      double share = Math.scalb(1.0, -halved);
      double[] trial =
          IntStream.range(0, places.length)
              .mapToDouble(
                  i ->
                      Math.max(
                          unknowns.get(i).end(-1),
                          Math.min(unknowns.get(i).end(1), places[i] + share * move.getEntry(i))))
              .toArray();
      double[] found = at(trial);
      if (new ArrayRealVector(found).getNorm() < 0.99 * new ArrayRealVector(misses).getNorm()) {
        places = trial;
        misses = found;
        return true;
      }
    }
    return false;
  }

  /**
   * The search along one unknown. Each run is dear, so it goes by interpolation wherever it can.
   */
  private final class Search {
    private final int own;
    private final NavigableMap<Double, Double> tried = new TreeMap<>();

    Search(int own) {
      this.own = own;
      tried.put(places[own], misses[own]);
    }

    private void tryAt(double place) {
      double[] trial = moved(own, place);
      double[] found = at(trial);
      tried.put(place, found[own]);
      if (Math.abs(found[own]) < Math.abs(misses[own])
          || (Double.isNaN(misses[own]) && !Double.isNaN(found[own]))) {
        places = trial;
        misses = found;
      }
    }

    void run() {
      double width = Double.POSITIVE_INFINITY;
      for (int step = 0, slow = 0; step < 2 * MAX_STEPS && !isMet(own); step++) {
        double[] bracket = bracket();
        double next = interpolated();
        if (bracket.length > 0 && tried.subMap(bracket[0], bracket[1]).size() > 1) {
          next = besideFailures(bracket);
        } else if (bracket.length > 0) {
          slow = bracket[1] - bracket[0] > width / 2 ? slow + 1 : 0;
          width = slow == 0 ? bracket[1] - bracket[0] : width;
          next =
              slow < 4 && next > bracket[0] && next < bracket[1]
                  ? next
                  : (bracket[0] + bracket[1]) / 2;
        } else {
          next = outwards(next, step);
        }
        if (Double.isNaN(next) || tried.containsKey(next) || width < 1e-12) {
          return;
        }
        tryAt(next);
      }
    }

    /**
     * Returns the tries with a change of sign that are nearest to the best, or nothing. Only failed
     * tries lie between them.
     */
    private double[] bracket() {
      List<Map.Entry<Double, Double>> known =
          tried.entrySet().stream().filter(entry -> !entry.getValue().isNaN()).toList();
      return IntStream.range(1, known.size())
          .filter(i -> known.get(i - 1).getValue() * known.get(i).getValue() < 0)
          .mapToObj(i -> new double[] {known.get(i - 1).getKey(), known.get(i).getKey()})
          .min(Comparator.comparingDouble(pair -> Math.abs((pair[0] + pair[1]) / 2 - places[own])))
          .orElse(new double[0]);
    }

    /**
     * Runs fail together, as near a threshold, so it halves the wider stretch outside those that
     * have.
     */
    private double besideFailures(double[] bracket) {
      double first = Objects.requireNonNull(tried.higherKey(bracket[0]));
      double last = Objects.requireNonNull(tried.lowerKey(bracket[1]));
      double lower = first - bracket[0];
      double upper = bracket[1] - last;
      return Math.max(lower, upper) < PROBE / 4
          ? Double.NaN
          : lower > upper ? first - lower / 2 : last + upper / 2;
    }

    /** Inverse interpolation through the three best tries. */
    private double interpolated() {
      Unknown unknown = unknowns.get(own);
      if (tried.size() == 1 && unknown.value(places[own]) > 0 && unknown.slope() != 0) {
        return unknown.place(unknown.value(places[own]) * Math.exp(-misses[own] / unknown.slope()));
      }
      List<Map.Entry<Double, Double>> best =
          tried.entrySet().stream()
              .filter(entry -> !entry.getValue().isNaN())
              .sorted(Comparator.comparingDouble(entry -> Math.abs(entry.getValue())))
              .limit(3)
              .toList();
      double place = best.size() < 2 ? Double.NaN : 0;
      for (int i = 0; i < best.size(); i++) {
        double term = best.get(i).getKey();
        for (int j = 0; j < best.size(); j++) {
          term *=
              i == j
                  ? 1
                  : best.get(j).getValue() / (best.get(j).getValue() - best.get(i).getValue());
        }
        place += term;
      }
      return place;
    }

    /**
     * With no bracket yet, it follows the trend, then widens both ways, and last looks between its
     * tries.
     */
    private double outwards(double trend, int step) {
      Unknown unknown = unknowns.get(own);
      double low = tried.firstKey();
      double high = tried.lastKey();
      double stride =
          hasty && step > 1
              ? 2 * REACH
              : Math.max(step == 0 && !Double.isFinite(trend) ? 0.3 : 1.5, high - low);
      boolean down = low > unknown.end(-1);
      boolean up = high < unknown.end(1);
      if (Double.isFinite(trend)
          && step < (hasty ? 5 : 10)
          && ((trend < low && down) || (trend > high && up))) {
        return Math.max(
            Math.max(unknown.end(-1), low - stride),
            Math.min(Math.min(unknown.end(1), high + stride), trend));
      }
      if (down || up) {
        boolean rises =
            !down
                || (up
                    && (step == 0
                        ? !(misses[own] > 0)
                        : high - unknown.first() <= unknown.first() - low));
        return rises
            ? Math.min(unknown.end(1), high + stride)
            : Math.max(unknown.end(-1), low - stride);
      }
      return hasty && (places[own] == low || places[own] == high) ? Double.NaN : between();
    }

    /** A miss that is least inside the range may still reach 0 beside its best try. */
    private double between() {
      double best = places[own];
      Double below = tried.lowerKey(best);
      Double above = tried.higherKey(best);
      double lower = below == null ? 0 : best - below;
      double upper = above == null ? 0 : above - best;
      return Math.max(lower, upper) < (below == null || above == null ? 0.2 : 1e-3)
          ? Double.NaN
          : lower > upper ? best - lower / 2 : best + upper / 2;
    }
  }
}
