package org.cinchona.runtime.internal.model;

import java.util.List;

/**
 * Makes a model's tables those of a block: each slot and rule stands for one instance for each
 * member of its {@link Home}. Nothing here depends on how many members there are.
 *
 * @param set the set that stays an index
 * @param slotHomes each slot's place among the homes, as the next three are for their lists
 * @param data the literals that {@link MemberTables#values} gives
 * @param startPlaces for each start, the place of the index among its sets, or -1
 */
public record BlockTables(
    String set,
    List<Home> homes,
    int[] slotHomes,
    int[] outputHomes,
    int[] observationHomes,
    int[] eventHomes,
    List<IndexedName> events,
    @Slot int zero,
    @Slot int one,
    @Slot int[] data,
    List<Crossing> crossings,
    int[] startPlaces) {
  /**
   * A slot that reads its input at other members, or sums the product of its inputs over a class.
   *
   * @param subscripts those of a reading; none for a sum
   * @param index the index that a sum runs over, and then its class
   * @param standIn for a fixed value, the parameter that gives it to members who are run apart;
   *     else -1
   * @param read whether any rule reads it
   * @param gates fixed values that the rules multiply it by
   */
  public record Crossing(
      @Slot int slot,
      List<Subscript> subscripts,
      int index,
      int over,
      @Slot int standIn,
      boolean read,
      @Slot int[] gates) {
    public boolean isSum() {
      return subscripts.isEmpty();
    }

    /** Tells whether it reads members beyond those of its reader. */
    public boolean reachesOut() {
      return isSum() || !subscripts.stream().allMatch(Subscript::isPlain);
    }
  }
}
