package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;

/**
 * Draws candidates from tables that follow every event: a tree picks the exit group, and a scan its
 * transition. A driver that many transitions read is given some room, so that a small change in it
 * leaves the tables as they are.
 */
final class TreeCandidates implements Candidates {
  /** With so few readers, following a driver exactly is cheaper than thinning. */
  private static final int FEW_READERS = 3;

  /**
   * A driver's ceiling over its value. More room means fewer updates and more rejected candidates.
   */
  private static final double ROOM = 1.04;

  /** The value of each driver that the tables hold. */
  final double[] ceiling;

  private final int[] driverOf;

  private final JumpTable jumpTable;
  private final double[] v;
  private final int[] exitGroupAt;
  private final int[] leafOfExitGroup;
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
    exitGroupAt =
        Buckets.heaviestFirst(
            IntStream.range(0, jumpTable.size()).toArray(),
            exitGroup -> jumpTable.flow()[exitGroup]);
    leafOfExitGroup = new int[jumpTable.size()];
    for (int leaf = 0; leaf < exitGroupAt.length; leaf++) {
      leafOfExitGroup[exitGroupAt[leaf]] = leaf;
    }
    leafOfVariable =
        Arrays.stream(jumpTable.byVariable(process.slots().active()))
            .map(exitGroup -> exitGroup < 0 ? -1 : leafOfExitGroup[exitGroup])
            .toArray();
    firstRow =
        Arrays.stream(exitGroupAt)
            .map(exitGroup -> jumpTable.firstTransition()[jumpTable.firstJump()[exitGroup]])
            .toArray();
    endRow =
        Arrays.stream(exitGroupAt)
            .map(exitGroup -> jumpTable.firstTransition()[jumpTable.firstJump()[exitGroup + 1]])
            .toArray();
    driverOf = rows.driver();
    leavesOf =
        Buckets.invert(
            propensityBounds.drivers(),
            exitGroupAt.length,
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
    hazard = new double[exitGroupAt.length];
    tree = new WeightTree(exitGroupAt.length);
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
    int source = jumpTable.source()[exitGroupAt[leaf]];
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
    regate(exitGroupAt[leaf]);
  }

  @Override
  public void regate(int exitGroup) {
    int leaf = leafOfExitGroup[exitGroup];
    int source = jumpTable.source()[exitGroup];
    tree.set(
        leaf,
        source >= 0
            ? v[source] * hazard[leaf]
            : TransitionTable.areMet(jumpTable.needs()[exitGroup], v) ? hazard[leaf] : 0);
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
