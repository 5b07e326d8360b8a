package org.cinchona.runtime.internal.delay;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.network.Network;

/**
 * The rates at which each individual in a fixed stay takes each passage, and what they do in time.
 */
final class PassageRates {
  /** No more than this is taken from a rate that only a ratio gives, in one step. */
  private static final double MOST = 30;

  /** A hazard above this is that of a flux from a state that is all but empty. */
  private static final double UNBOUNDED = 1e3;

  /** The share that may take a passage in a step of {@link #addSurvivors}, for an error of 1e-7. */
  private static final double SHARE_IN_A_STEP = 0.05;

  private final FixedStay stay;
  private final int[] from;
  private final int[] to;
  private final boolean carries;

  /** The timed transitions along each passage. */
  private final int[][] transitions;

  /** Whether the end of another fixed stay takes a passage. */
  private final boolean[] byExit;

  private final Network network;
  private final double[] leaving;
  private final double[] term;
  private final double[] next;

  /**
   * {@code counted} gives the transitions that add to a counter, and {@code exits} the counters
   * that exits add to.
   */
  PassageRates(FixedStay stay, Network network, int[][] counted, BitSet exits) {
    this.stay = stay;
    this.network = network;
    List<DelayTables.Passage> passages = stay.table.passages();
    from = passages.stream().mapToInt(DelayTables.Passage::from).toArray();
    to = passages.stream().mapToInt(DelayTables.Passage::to).toArray();
    carries = Arrays.stream(to).anyMatch(state -> state >= 0);
    transitions = passages.stream().map(way -> counted[way.counter()]).toArray(int[][]::new);
    byExit = new boolean[from.length];
    IntStream.range(0, from.length)
        .forEach(way -> byExit[way] = exits.get(passages.get(way).counter()));
    leaving = new double[stay.size];
    term = new double[stay.size];
    next = new double[stay.size];
  }

  /** Writes the rates that the drivers give, and leaves those of other stays' ends as they are. */
  void read(double[] v, double[] rates) {
    int[] drivers = network.model().transitions().driver();
    for (int way = 0; way < rates.length; way++) {
      if (!byExit[way]) {
        rates[way] = 0;
        for (int transition : transitions[way]) {
          rates[way] += network.coefficient(transition) * Functions.usable(v[drivers[transition]]);
        }
      }
    }
  }

  /** Writes all the rates, given the slopes. Another stay's end falls on everyone alike. */
  void read(double[] v, double[] slopes, double[] rates) {
    read(v, rates);
    for (int way = 0; way < rates.length; way++) {
      if (byExit[way]) {
        rates[way] =
            Functions.usable(
                slopes[stay.table.passages().get(way).counter()]
                    / v[stay.table.states()[from[way]]]);
      }
    }
  }

  /**
   * Prepares to carry amounts through a time, given each rate's integral over it. Returns the
   * pieces that takes.
   */
  int prepare(double[] hazards) {
    double heaviest = heaviest(hazards);
    if (!carries) {
      Arrays.setAll(leaving, state -> Math.exp(-leaving[state]));
    }
    return (int) Math.ceil(heaviest);
  }

  /** Caps some hazards, and returns the largest sum of those out of one state. */
  private double heaviest(double[] hazards) {
    Arrays.fill(leaving, 0);
    for (int way = 0; way < hazards.length; way++) {
      hazards[way] = byExit[way] ? Math.min(MOST, hazards[way]) : hazards[way];
      leaving[from[way]] += hazards[way];
    }
    for (int way = 0; way < hazards.length; way++) {
      hazards[way] *= leaving[from[way]] > UNBOUNDED ? MOST / leaving[from[way]] : 1;
    }
    double heaviest = 0;
    for (int state = 0; state < leaving.length; state++) {
      leaving[state] = leaving[state] > UNBOUNDED ? MOST : leaving[state];
      heaviest = Math.max(heaviest, Math.abs(leaving[state]));
    }
    return heaviest;
  }

  /** Multiplies amounts by the exponential of the hazards' matrix, by its Taylor series. */
  void carry(double[] amounts, double[] hazards, int pieces) {
    for (int state = 0; !carries && state < amounts.length; state++) {
      amounts[state] *= leaving[state];
    }
    for (int piece = 0; carries && piece < pieces; piece++) {
      System.arraycopy(amounts, 0, term, 0, term.length);
      double size = 1;
      for (int order = 1; size > 0; order++) {
        move(term, hazards, 1.0 / pieces / order, next);
        double total = 0;
        size = 0;
        for (int state = 0; state < term.length; state++) {
          term[state] = next[state];
          amounts[state] += next[state];
          size += Math.abs(next[state]);
          total += Math.abs(amounts[state]);
        }
        size = size > 1e-13 * total ? size : 0;
      }
    }
  }

  /** Returns the highest rate at which any state is left, but for the ends of other stays. */
  double fastest(double[] rates) {
    Arrays.fill(leaving, 0);
    double fastest = 0;
    for (int way = 0; way < rates.length; way++) {
      leaving[from[way]] += byExit[way] ? 0 : rates[way];
      fastest = Math.max(fastest, leaving[from[way]]);
    }
    return fastest;
  }

  /**
   * Adds what is left, at the end of a time, of those who arrived in it. The flows in and the rates
   * are given at its start, middle and end, and it takes classical Runge-Kutta steps through them.
   */
  void addSurvivors(double[][] inflows, double[][] rates, double length, double[] into) {
    if (Arrays.stream(inflows).flatMapToDouble(Arrays::stream).allMatch(flow -> flow == 0)) {
      return;
    }
    double[][] hazards = new double[3][from.length];
    int pieces = 1;
    for (int when = 0; when < 3; when++) {
      double[] own = rates[when];
      Arrays.setAll(hazards[when], way -> length * own[way]);
      pieces = Math.max(pieces, (int) Math.ceil(heaviest(hazards[when]) / SHARE_IN_A_STEP));
    }
    double[] left = new double[into.length];
    double[] stage = new double[into.length];
    double[] sum = new double[into.length];
    double[] shares = new double[from.length];
    for (int piece = 0; piece < pieces; piece++) {
      System.arraycopy(left, 0, stage, 0, left.length);
      Arrays.fill(sum, 0);
      for (int k = 0; k < 4; k++) {
        double at = (piece + (k == 0 ? 0 : k < 3 ? 0.5 : 1)) / pieces;
        Arrays.setAll(shares, way -> parabola(hazards, way, at));
        move(stage, shares, 1.0 / pieces, next);
        for (int state = 0; state < left.length; state++) {
          double change = next[state] + parabola(inflows, state, at) * length / pieces;
          sum[state] += k % 3 == 0 ? change : 2 * change;
          stage[state] = left[state] + (k < 2 ? change / 2 : change);
        }
      }
      Arrays.setAll(left, state -> left[state] + sum[state] / 6);
    }
    Arrays.setAll(into, state -> into[state] + left[state]);
  }

  private static double parabola(double[][] values, int column, double at) {
    double first = values[0][column];
    double middle = values[1][column] - first;
    double last = values[2][column] - first;
    return Math.max(0, first + at * (4 * middle - last + at * (2 * last - 4 * middle)));
  }

  /** Writes the net change of amounts when a share, times a scale, takes each passage at once. */
  void move(double[] amounts, double[] shares, double scale, double[] change) {
    Arrays.fill(change, 0);
    for (int way = 0; way < shares.length; way++) {
      double moved = scale * shares[way] * amounts[from[way]];
      change[from[way]] -= moved;
      if (to[way] >= 0) {
        change[to[way]] += moved;
      }
    }
  }
}
