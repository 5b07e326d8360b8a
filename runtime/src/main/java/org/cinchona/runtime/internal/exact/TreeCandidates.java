package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;

/**
 * Draws candidates from tables that follow every event: a tree picks the clock, and a scan its
 * transition. A driver that many transitions read is given some room, so that a small change in it
 * leaves the tables as they are.
 */
final class TreeCandidates implements Candidates {
  private static final int FEW_READERS = 3;
  private static final double ROOM = 1.04;

  /** The value of each driver that the tables hold. */
  final double[] ceiling;

  private final int[] driverOf;

  private final JumpTable jumpTable;
  private final double[] v;
  private final int[] clockAt;
  private final int[] leafOfClock;
  private final int[] leafOfVariable;
  private final int[] firstRow;
  private final int[] endRow;
  private final int[][] leavesOf;
  private final double[] room;
  private final double[] cumulative;
  private final double[] hazard;
  private final WeightTree tree;

  TreeCandidates(
      JumpProcess process, TransitionRows rows, PropensityBounds propensityBounds, double[] v) {
    this.jumpTable = process.jumpTable();
    this.v = v;
    clockAt =
        Buckets.heaviestFirst(
            IntStream.range(0, jumpTable.size()).toArray(), clock -> jumpTable.flow()[clock]);
    leafOfClock = new int[jumpTable.size()];
    for (int leaf = 0; leaf < clockAt.length; leaf++) {
      leafOfClock[clockAt[leaf]] = leaf;
    }
    leafOfVariable =
        Arrays.stream(jumpTable.byVariable(process.slots().active()))
            .map(clock -> clock < 0 ? -1 : leafOfClock[clock])
            .toArray();
    firstRow =
        Arrays.stream(clockAt)
            .map(clock -> jumpTable.firstTransition()[jumpTable.firstJump()[clock]])
            .toArray();
    endRow =
        Arrays.stream(clockAt)
            .map(clock -> jumpTable.firstTransition()[jumpTable.firstJump()[clock + 1]])
            .toArray();
    driverOf = rows.driver();
    leavesOf =
        Buckets.invert(
            propensityBounds.drivers(),
            clockAt.length,
            leaf -> Arrays.stream(driverOf, firstRow[leaf], endRow[leaf]).distinct().toArray());
    room =
        IntStream.range(0, leavesOf.length)
            .mapToDouble(
                driver ->
                    leavesOf[driver].length > FEW_READERS && propensityBounds.followsCounts(driver)
                        ? ROOM
                        : 1)
            .toArray();
    ceiling = new double[propensityBounds.drivers()];
    cumulative = new double[driverOf.length];
    hazard = new double[clockAt.length];
    tree = new WeightTree(clockAt.length);
  }

  /** Builds every table from the drivers' greatest values. */
  void rebuild(double[] high) {
    for (int driver = 0; driver < high.length; driver++) {
      ceiling[driver] = high[driver] * room[driver];
    }
    for (int leaf = 0; leaf < hazard.length; leaf++) {
      rebuildLeaf(leaf);
    }
    tree.resum();
  }

  @Override
  public boolean cover(int driver, double high) {
    double spare = room[driver];
    if (high > ceiling[driver] || high * spare * spare < ceiling[driver]) {
      ceiling[driver] = high * spare;
      for (int leaf : leavesOf[driver]) {
        rebuildLeaf(leaf);
      }
    }
    return true;
  }

  /** An empty state's table waits until someone enters it. */
  private void rebuildLeaf(int leaf) {
    int source = jumpTable.source()[clockAt[leaf]];
    if (source >= 0 && v[source] == 0) {
      hazard[leaf] = Double.NaN;
      tree.set(leaf, 0);
      return;
    }
    double[] coefficient = jumpTable.coefficient();
    double sum = 0;
    for (int row = firstRow[leaf]; row < endRow[leaf]; row++) {
      sum += coefficient[row] * ceiling[driverOf[row]];
      cumulative[row] = sum;
    }
    hazard[leaf] = sum;
    regate(clockAt[leaf]);
  }

  @Override
  public void regate(int clock) {
    int leaf = leafOfClock[clock];
    int source = jumpTable.source()[clock];
    tree.set(
        leaf,
        source >= 0
            ? v[source] * hazard[leaf]
            : TransitionTable.areMet(jumpTable.needs()[clock], v) ? hazard[leaf] : 0);
  }

  @Override
  public boolean recount(int variable, double count) {
    int leaf = leafOfVariable[variable];
    if (leaf >= 0 && Double.isNaN(hazard[leaf])) {
      rebuildLeaf(leaf);
    } else if (leaf >= 0) {
      tree.set(leaf, count * hazard[leaf]);
    }
    return true;
  }

  double total() {
    return tree.total();
  }

  /** Returns the row of a candidate, or -1 in the gaps that rounding leaves. */
  int pick(double point, double uniform) {
    int leaf = tree.pick(point);
    if (leaf < 0) {
      return -1;
    }
    double within = uniform * hazard[leaf];
    int row = firstRow[leaf];
    int last = endRow[leaf] - 1;
    while (row < last && within >= cumulative[row]) {
      row++;
    }
    return row;
  }
}
