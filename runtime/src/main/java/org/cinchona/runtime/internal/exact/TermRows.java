package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import org.cinchona.runtime.internal.network.Clocks;
import org.cinchona.runtime.internal.network.JumpProcess;

/**
 * The terms of the clocks, with what an event needs to know of each.
 *
 * @param source each row's variable, or -1 for a total
 */
record TermRows(int[] driver, int[] jump, int[] source) {
  static TermRows of(JumpProcess process, Envelope envelope) {
    Clocks clocks = process.clocks();
    int[] jump = clocks.jumpOf();
    return new TermRows(
        Arrays.stream(clocks.term()).map(envelope::driverOfTerm).toArray(),
        jump,
        Arrays.stream(jump).map(j -> clocks.source()[process.clockOfJump()[j]]).toArray());
  }

  int size() {
    return jump.length;
  }
}
