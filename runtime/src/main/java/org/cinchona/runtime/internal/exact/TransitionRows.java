package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;

/**
 * The transitions of the exit groups, with what an event needs to know of each.
 *
 * @param source each row's variable, or -1 for a total
 */
record TransitionRows(int[] driver, int[] jump, int[] source) {
  static TransitionRows of(JumpProcess process, PropensityBounds propensityBounds) {
    JumpTable jumpTable = process.jumpTable();
    int[] jump = jumpTable.jumpOf();
    return new TransitionRows(
        Arrays.stream(jumpTable.transition()).map(propensityBounds::driverOfTerm).toArray(),
        jump,
        Arrays.stream(jump).map(j -> jumpTable.source()[process.exitGroupOfJump()[j]]).toArray());
  }

  int size() {
    return jump.length;
  }
}
