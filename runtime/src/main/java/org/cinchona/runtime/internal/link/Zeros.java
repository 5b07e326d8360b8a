package org.cinchona.runtime.internal.link;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.BlockTables;

/**
 * The pattern of a model's contacts: which weights of mixing, rates of travel and gates are 0
 * whatever may yet change.
 *
 * @param bySlot for some of the block's slots, the instances that are 0
 */
public record Zeros(Map<Integer, BitSet> bySlot) {
  public static final Zeros NONE = new Zeros(Map.of());

  /**
   * Reads them from the fixed values of a model with all members. {@code open} are its slots that
   * may change.
   */
  public static Zeros of(Placement placement, double[] fixed, BitSet open) {
    Block block = placement.block;
    Map<Integer, BitSet> bySlot = new HashMap<>();
    telling(block)
        .forEach(
            slot -> {
              BitSet zeros = new BitSet();
              List<int[]> instances = placement.instances(block.homeOf(slot), Placement.NOWHERE);
              for (int i = 0; i < instances.size(); i++) {
                int place = placement.at(slot, instances.get(i));
                zeros.set(i, fixed[place] == 0 && !open.get(place));
              }
              if (!zeros.isEmpty()) {
                bySlot.put(slot, zeros);
              }
            });
    return new Zeros(bySlot);
  }

  /** Returns the block's fixed slots whose zeros make the pattern. */
  static IntStream telling(Block block) {
    Stream<BlockTables.Crossing> read =
        block.shape.crossings().stream()
            .filter(crossing -> block.dynamic.get(crossing.slot()) && crossing.read());
    return IntStream.concat(
            read.flatMapToInt(
                crossing -> {
                  int[] inputs = block.slots.inputsOf(crossing.slot());
                  return IntStream.concat(
                      Arrays.stream(crossing.gates()), Arrays.stream(inputs, 0, inputs.length - 1));
                }),
            IntStream.range(0, block.transitionHomes.length)
                .filter(transition -> Contacts.spans(block, transition))
                .flatMap(
                    transition -> Arrays.stream(block.tables.transitions().factors()[transition])))
        .filter(slot -> !block.dynamic.get(slot) && slot != block.shape.one())
        .distinct();
  }

  /** Tells whether one of a crossing's gates is 0 for every member. */
  boolean closes(Block block, BlockTables.Crossing crossing) {
    return Arrays.stream(crossing.gates())
        .anyMatch(
            gate ->
                bySlot.getOrDefault(gate, new BitSet()).cardinality()
                    == block.members.instances(block.homeOf(gate)));
  }

  private boolean has(int slot, int instance) {
    BitSet zeros = bySlot.get(slot);
    return zeros != null && zeros.get(instance);
  }

  boolean has(Block block, int slot, int[] at) {
    return !bySlot.isEmpty() && has(slot, block.members.instance(block.homeOf(slot), at));
  }

  /** Tells whether an instance of a transition between members can never fire. */
  boolean stops(Block block, int transition, int[] at) {
    for (int factor : block.tables.transitions().factors()[transition]) {
      if (has(block, factor, at)) {
        return true;
      }
    }
    return false;
  }
}
