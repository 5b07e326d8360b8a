package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;

/**
 * Draws candidates from one table for a whole window, by Walker's alias method. Counts and drivers
 * are given room to rise, so an event updates nothing and costs the same in a model of any size. It
 * pays where a window holds several events for each transition.
 */
final class AliasCandidates implements Candidates {
  /**
   * A driver's ceiling over its value. More room means rarer tables and more rejected candidates.
   */
  private static final double DRIVER_ROOM = 1.02;

  /** The same for a count, beside four deviations of its chance. */
  private static final double COUNT_ROOM = 1.01;

  /** The most of each variable that the table allows for. */
  final double[] limit;

  /** Each row's bound on its driver times its source's count. */
  final double[] bound;

  private final JumpTable jumpTable;
  private final TransitionRows rows;
  private final double[] v;
  private final double[] room;
  private final double[] ceiling;
  private final double[] flow;
  private final double[] weight;

  /** For each column: its own row, its alias, and the share of it that is its own. */
  private final int[] pairs;

  private final long[] cut;
  private final int[] work;
  private int columns;
  private double total;
  private int budget;

  AliasCandidates(
      JumpProcess process, TransitionRows rows, PropensityBounds propensityBounds, double[] v) {
    this.jumpTable = process.jumpTable();
    this.rows = rows;
    this.v = v;
    room =
        IntStream.range(0, propensityBounds.drivers())
            .mapToDouble(driver -> propensityBounds.followsCounts(driver) ? DRIVER_ROOM : 1)
            .toArray();
    ceiling = new double[room.length];
    limit = new double[process.slots().active()];
    Arrays.fill(limit, ParameterValues.MAX_COUNT / 2);
    flow = new double[limit.length];
    bound = new double[rows.size()];
    weight = new double[rows.size()];
    pairs = new int[2 * rows.size()];
    cut = new long[rows.size()];
    work = new int[rows.size()];
  }

  double total() {
    return total;
  }

  /** Returns how many candidates the table is good for. */
  int budget() {
    return budget;
  }

  /** Returns how many events make a table worth building. */
  int worthwhile() {
    return columns + 32;
  }

  /** Builds the table for a window, unless it would hold too few events or too many misses. */
  boolean build(double[] high, double length, int most) {
    double[] coefficient = jumpTable.coefficient();
    Arrays.fill(flow, 0);
    double rate = 0;
    columns = 0;
    for (int row = 0; row < bound.length; row++) {
      double each = coefficient[row] * high[rows.driver()[row]];
      int source = rows.source()[row];
      if (source >= 0) {
        flow[source] += each * v[source];
      }
      rate +=
          source >= 0
              ? each * v[source]
              : TransitionTable.areMet(jumpTable.needs()[rows.jump()[row]], v) ? each : 0;
      if (each > 0) {
        pairs[2 * columns++] = row;
      }
    }
    budget = Math.min(most, 32 * worthwhile());
    double expected = Math.min(budget, rate * length);
    if (!(expected >= 2 * worthwhile())) {
      return false;
    }
    for (int exitGroup = jumpTable.totals(); exitGroup < jumpTable.size(); exitGroup++) {
      int source = jumpTable.source()[exitGroup];
      limit[source] =
          Math.min(
              ParameterValues.MAX_COUNT - 2,
              COUNT_ROOM * v[source] + 4 + 4 * Math.sqrt(expected * flow[source] / rate));
    }
    for (int driver = 0; driver < ceiling.length; driver++) {
      ceiling[driver] = high[driver] * room[driver];
    }
    total = 0;
    for (int column = 0; column < columns; column++) {
      int row = pairs[2 * column];
      bound[row] =
          ceiling[rows.driver()[row]] * (rows.source()[row] < 0 ? 1 : limit[rows.source()[row]]);
      weight[column] = coefficient[row] * bound[row];
      total += weight[column];
    }
    if (!(total < 2 * rate)) {
      return false;
    }
    pairUp();
    return true;
  }

  /** Fills each light column up from a heavy one. Light ones stack from the left of the array. */
  private void pairUp() {
    double scale = columns / total;
    int light = 0;
    int heavy = columns;
    for (int column = 0; column < columns; column++) {
      weight[column] *= scale;
      pairs[2 * column + 1] = pairs[2 * column];
      work[weight[column] < 1 ? light++ : --heavy] = column;
    }
    while (light > 0 && heavy < columns) {
      int small = work[--light];
      int large = work[heavy];
      cut[small] = (long) (weight[small] * 0x1p63);
      pairs[2 * small + 1] = pairs[2 * large];
      weight[large] -= 1 - weight[small];
      if (weight[large] < 1) {
        heavy++;
        work[light++] = large;
      }
    }
  }

  /** Returns a row. The whole part of one product picks a column, and its fraction a side. */
  int pick(long bits) {
    long fraction = bits >>> 1;
    int column = (int) Math.multiplyHigh(fraction, 2L * columns);
    long within = (fraction * columns) & Long.MAX_VALUE;
    return pairs[2 * column + (int) ((cut[column] - within - 1) >>> 63)];
  }

  @Override
  public boolean recount(int variable, double count) {
    return count <= limit[variable];
  }

  @Override
  public boolean cover(int driver, double high) {
    return high <= ceiling[driver];
  }

  /** A total is in the table with or without its reactants, and is checked when it is drawn. */
  @Override
  public void regate(int exitGroup) {}
}
