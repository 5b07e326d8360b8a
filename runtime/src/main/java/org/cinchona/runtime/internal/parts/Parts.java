package org.cinchona.runtime.internal.parts;

import java.util.BitSet;
import java.util.List;
import org.cinchona.runtime.internal.link.Contacts;
import org.cinchona.runtime.internal.link.Handover;
import org.cinchona.runtime.internal.link.Placement;
import org.cinchona.runtime.internal.link.RunInputs;
import org.cinchona.runtime.internal.link.Zeros;
import org.cinchona.runtime.internal.model.ModelTables;

/**
 * A model's members in groups that do not touch, so that each can be run apart.
 *
 * @param program what the outputs need computed, once the parts' values are in their slots
 * @param kept whether the parts are few and small enough to stay linked
 */
public record Parts(List<Part> all, int[] program, boolean kept) {
  /** Those of a model that is run as it is. */
  public static final Parts NONE = new Parts(List.of(), new int[0], true);

  /**
   * The slots and transitions of all parts that stay linked. Each takes a few hundred bytes, with
   * its engine.
   */
  private static final long MOST_KEPT = 1_000_000;

  /**
   * What the parts follow from. If the members are {@code tied}, they make one part whatever the
   * zeros.
   */
  public record Pattern(Zeros zeros, boolean tied) {}

  /**
   * Returns the pattern at some fixed values.
   *
   * @param open the slots whose values may yet change
   * @param apart those of them that change for one part while others are not run
   */
  public static Pattern patternOf(
      Placement whole, BitSet inputs, double[] fixed, BitSet open, BitSet apart) {
    return new Pattern(Zeros.of(whole, fixed, open), RunInputs.importAny(whole, inputs, apart));
  }

  public static Parts of(Placement whole, BitSet inputs, Pattern pattern) {
    List<int[]> groups =
        pattern.tied() ? List.<int[]>of(whole.members) : Contacts.groups(whole, pattern.zeros());
    if (groups.size() == 1 && whole.view == Placement.View.RUNS) {
      return NONE;
    }
    ModelTables block = whole.block.tables;
    boolean kept =
        groups.size() == 1
            || (long) whole.members.length
                    * (block.slots().size() + block.transitions().size())
                    / whole.block.members.classes()
                <= MOST_KEPT;
    return new Parts(
        groups.stream()
            .map(members -> new Part(whole, pattern.zeros(), members, inputs, kept))
            .toList(),
        Handover.joinIn(whole),
        kept);
  }

  /** Tells whether there is more than one. */
  public boolean areApart() {
    return all.size() > 1;
  }
}
