package org.cinchona.runtime.internal.link;

import java.lang.reflect.RecordComponent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.Records;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slot;
import org.cinchona.runtime.internal.model.Slots;
import org.jspecify.annotations.Nullable;

/**
 * The slots of a block that a member's run reads, in any scenario. A fixed value of other members
 * counts, but not what that reads.
 */
public final class RunInputs {

  private final BitSet read = new BitSet();
  private final Deque<Integer> pending = new ArrayDeque<>();

  private RunInputs() {}

  public static BitSet of(Block block) {
    RunInputs inputs = new RunInputs();
    ModelTables own = block.tables;
    Slots slots = block.slots;
    block.exports.given.stream().forEach(inputs::add);
    IntStream.range(0, own.transitions().size())
        .forEach(transition -> inputs.addAll(own.transitions().row(transition), null));
    inputs.addAll(
        List.of(
            own.switches(),
            own.starts(),
            own.accruals(),
            own.eventTables(),
            own.delayTables(),
            own.startTables().targets()),
        null);
    IntStream.of(own.defaults().step(), own.defaults().discount(), own.startTables().period())
        .forEach(inputs::add);
    Map<Integer, List<Integer>> definitions = new HashMap<>();
    IntStream.range(0, own.definitions().length)
        .forEach(
            i ->
                definitions.put(
                    slots.firstParameter() + i, new ArrayList<>(List.of(own.definitions()[i]))));
    own.scenarios()
        .forEach(
            scenario ->
                IntStream.range(0, scenario.parameters().length)
                    .forEach(
                        i ->
                            definitions
                                .getOrDefault(
                                    slots.firstParameter() + scenario.parameters()[i],
                                    new ArrayList<>())
                                .add(scenario.definitions()[i])));
    while (!inputs.pending.isEmpty()) {
      int slot = inputs.pending.pop();
      BlockTables.Crossing crossing = block.crossingAt(slot);
      if (crossing == null || crossing.standIn() < 0) {
        Arrays.stream(slots.inputsOf(slot)).forEach(inputs::add);
        definitions.getOrDefault(slot, List.of()).forEach(inputs::add);
      }
    }
    return inputs.read;
  }

  /**
   * Tells whether a run reads a fixed value of other members that is among some of the whole's
   * slots.
   */
  public static boolean importAny(Placement whole, BitSet read, BitSet some) {
    return whole.block.shape.crossings().stream()
        .filter(crossing -> crossing.standIn() >= 0 && read.get(crossing.slot()))
        .anyMatch(
            crossing ->
                whole.instancesOf(crossing.slot()).stream()
                    .anyMatch(at -> some.get(whole.placeOf(crossing.slot(), at))));
  }

  private void add(int slot) {
    if (slot >= 0 && !read.get(slot)) {
      read.set(slot);
      pending.push(slot);
    }
  }

  /** {@code mark} is how the numbers within a value are marked. */
  private void addAll(Object value, @Nullable Slot mark) {
    if (value instanceof Record && !(value instanceof Site)) {
      for (RecordComponent component : value.getClass().getRecordComponents()) {
        addAll(Records.read(component, value), component.getAnnotation(Slot.class));
      }
    } else if (value instanceof int[] slots) {
      Arrays.stream(mark == null ? new int[0] : mark.paired() ? Buckets.firsts(slots) : slots)
          .forEach(this::add);
    } else if (value instanceof List<?> || value.getClass().isArray()) {
      Records.items(value).forEach(item -> addAll(item, mark));
    } else if (value instanceof Integer slot && mark != null) {
      add(slot);
    }
  }
}
