package org.cinchona.runtime.internal.link;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;

/**
 * Divides the formulas of the outputs between the members, who compute what is their own, and the
 * whole, which joins that.
 */
final class Exports {
  /** The slots whose value at each row a part hands over. */
  final BitSet given = new BitSet();

  /** The slots that are computed from those. */
  final BitSet joined = new BitSet();

  Exports(Block block) {
    Slots slots = block.slots;
    BitSet crossings = new BitSet();
    block.shape.crossings().forEach(crossing -> crossings.set(crossing.slot()));
    BitSet overAny = slots.withReaders(crossings);
    crossings.and(block.dynamic);
    BitSet overMoving = slots.withReaders(crossings);
    BitSet needed = new BitSet();
    BitSet overCounts = new BitSet();
    for (ModelTables.Output output : block.tables.outputs()) {
      needed.set(output.slot());
      Arrays.stream(output.counts()).forEach(needed::set);
      markOverCounts(
          slots,
          output.slot(),
          Arrays.stream(output.counts()).boxed().collect(Collectors.toSet()),
          new BitSet(),
          overCounts);
    }
    for (int slot = needed.length() - 1; slot >= 0; slot = needed.previousSetBit(slot - 1)) {
      Home home = block.homeOf(slot);
      boolean divides =
          home.other() != Home.NONE
              || overCounts.get(slot)
              || (home.isNational() ? overAny : overMoving).get(slot);
      if (block.dynamic.get(slot)
          && divides
          && slot >= slots.firstComputed()
          && !slots.is(Slots.ROW_MEAN, slot)) {
        joined.set(slot);
        Arrays.stream(slots.inputsOf(slot)).forEach(needed::set);
      } else if (block.dynamic.get(slot)) {
        given.set(slot);
      }
    }
  }

  /**
   * The whole finds when an output fell to 0 from the counts that it is made of, so it computes the
   * formulas over those.
   */
  private static boolean markOverCounts(
      Slots slots, int slot, Set<Integer> counts, BitSet seen, BitSet over) {
    if (counts.contains(slot)) {
      return true;
    }
    if (!counts.isEmpty() && !seen.get(slot)) {
      seen.set(slot);
      for (int input : slots.inputsOf(slot)) {
        if (markOverCounts(slots, input, counts, seen, over)) {
          over.set(slot);
        }
      }
    }
    return over.get(slot);
  }
}
