package org.cinchona.runtime.internal.link;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Slots;

/**
 * What passes between a part and the model of all members: its parameters and its start, and the
 * values of its rows.
 */
public final class Handover {
  private final Placement part;
  private final Block block;

  public Handover(Placement part) {
    this.part = part;
    block = part.block;
  }

  /** Returns where another placement has the part's instances of some of the block's slots. */
  private int[] placesIn(Placement other, IntStream slots) {
    return slots
        .flatMap(slot -> part.instancesOf(slot).stream().mapToInt(at -> other.placeOf(slot, at)))
        .toArray();
  }

  /**
   * Returns the places of the values that the part hands over at each row. The first part gives the
   * national ones.
   */
  public int[] exportsIn(Placement other) {
    return placesIn(
        other,
        block.exports.given.stream()
            .filter(slot -> part.members[0] == 0 || !block.homeOf(slot).isNational()));
  }

  public int[] variablesIn(Placement other) {
    return placesIn(other, IntStream.range(0, block.slots.variables()));
  }

  /** Returns another's number for each of the part's parameters. */
  public int[] parametersIn(Placement other) {
    Slots slots = block.slots;
    int[] own = placesIn(part, IntStream.range(slots.firstParameter(), slots.firstLiteral()));
    int[] theirs = placesIn(other, IntStream.range(slots.firstParameter(), slots.firstLiteral()));
    int[] numbers = new int[own.length];
    for (int i = 0; i < own.length; i++) {
      numbers[own[i] - part.first(slots.firstParameter())] =
          theirs[i] - other.first(slots.firstParameter());
    }
    return numbers;
  }

  /** Returns another's numbers of the parameters among some of the block's slots. */
  public int[] parametersIn(Placement other, BitSet some) {
    Slots slots = block.slots;
    return Arrays.stream(
            placesIn(
                other,
                IntStream.range(slots.firstParameter(), slots.firstLiteral()).filter(some::get)))
        .map(slot -> slot - other.first(slots.firstParameter()))
        .toArray();
  }

  /**
   * Returns, for each parameter that stands in for a fixed value of other members, that value's
   * place in the whole.
   */
  public Map<Integer, Integer> importsFrom(Placement whole) {
    Map<Integer, Integer> imports = new HashMap<>();
    for (BlockTables.Crossing crossing :
        part.hasAll() ? List.<BlockTables.Crossing>of() : block.shape.crossings()) {
      if (crossing.standIn() >= 0) {
        part.instancesOf(crossing.slot())
            .forEach(
                at ->
                    imports.put(
                        part.parameterAt(crossing.standIn() - block.slots.firstParameter(), at),
                        whole.placeOf(crossing.slot(), at)));
      }
    }
    return imports;
  }

  /**
   * Returns what the outputs need computed in a model of all members, once the parts' values are in
   * their places.
   */
  public static int[] joinIn(Placement whole) {
    return new Handover(whole).placesIn(whole, whole.block.exports.joined.stream());
  }
}
