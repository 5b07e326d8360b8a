package org.cinchona.runtime.internal.parts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.TransitionTable;

/**
 * Finds the groups of variables that never touch: no transition, rate or event reads or changes
 * those of two groups. A total that nothing reads joins no groups, since each can keep its own.
 */
final class Components {
  /** In no group: a fixed value, or a formula of the time alone. */
  static final int NONE = -1;

  private final ModelTables tables;
  private final Slots slots;
  private final int[] parent;

  /** The slots that belong to some group. */
  private final BitSet joined = new BitSet();

  private final BitSet stateful;

  Components(LinkedModel model, SlotGraph graph) {
    tables = model.tables();
    slots = model.slots();
    parent = IntStream.range(0, slots.size()).toArray();

    // A parameter that is calibrated ties together all that read it, as a variable does.
    BitSet state = new BitSet();
    tables
        .startTables()
        .targets()
        .forEach(target -> state.set(slots.firstParameter() + target.parameter()));
    state.set(0, slots.variables());
    state.set(slots.time() + 1 + tables.switches().size(), slots.firstDelayed());
    stateful = graph.withReaders(state);

    List<int[]> together = new ArrayList<>();
    tables
        .startTables()
        .targets()
        .forEach(target -> together.add(slotsOf(target, slots).toArray()));
    tables.delayTables().delays().forEach(delay -> together.add(new int[] {delay.value()}));
    tables
        .starts()
        .forEach(
            start ->
                IntStream.range(0, start.variables().length)
                    .forEach(
                        i -> together.add(new int[] {start.variables()[i], start.amounts()[i]})));
    tables
        .eventTables()
        .start()
        .forEach(action -> together.add(slotsOf(List.of(action)).toArray()));
    tables.accruals().stream()
        .filter(accrual -> !isDivisible(accrual))
        .forEach(
            accrual ->
                together.add(new int[] {accrual.total(), accrual.price(), accrual.quantity()}));
    List<Touch> touches = new ArrayList<>();
    tables.eventTables().events().forEach(event -> addEvent(event, together, touches));
    for (DelayTables.Stay stay : tables.delayTables().stays()) {
      together.add(slotsOf(stay).toArray());
      stay.exits().groups().forEach(group -> touches.add(touchOf(group)));
    }
    for (int transition = 0; transition < tables.transitions().size(); transition++) {
      if (!graph.isIdle(tables.transitions(), transition)) {
        touches.add(touchOf(transition));
      }
    }

    BitSet read = new BitSet();
    Stream.concat(together.stream(), touches.stream().map(Touch::read))
        .flatMapToInt(Arrays::stream)
        .filter(slot -> slot >= 0)
        .forEach(read::set);
    joined.or(graph.withInputs(read));
    joined.and(stateful);
    joined.stream()
        .forEach(
            slot ->
                Arrays.stream(graph.inputsOf(slot))
                    .filter(joined::get)
                    .forEach(input -> parent[root(input)] = root(slot)));
    together.forEach(this::join);
    touches.forEach(touch -> join(touch.all()));
  }

  /** What something reads, and the variables that it changes. */
  private record Touch(int[] read, int[] changed) {
    int[] all() {
      int[] all = Arrays.copyOf(read, read.length + changed.length);
      System.arraycopy(changed, 0, all, read.length, changed.length);
      return all;
    }
  }

  private Touch touchOf(int transition) {
    TransitionTable table = tables.transitions();
    int[] needs = table.needsOf(transition);
    int[] factors = table.factors()[transition];
    int[] read = Arrays.copyOf(factors, factors.length + 2 + needs.length / 2);
    read[factors.length] = table.source()[transition];
    read[factors.length + 1] = table.driver()[transition];
    System.arraycopy(Buckets.firsts(needs), 0, read, factors.length + 2, needs.length / 2);
    return new Touch(read, Buckets.firsts(table.changesOf(transition)));
  }

  private static Touch touchOf(EventTables.Group group) {
    return new Touch(
        Stream.of(new int[] {group.source()}, Buckets.firsts(group.needs()), group.weights())
            .flatMapToInt(Arrays::stream)
            .toArray(),
        Arrays.stream(group.changes()).map(Buckets::firsts).flatMapToInt(Arrays::stream).toArray());
  }

  /** An event with no actions, at times that no state decides, happens in each group apart. */
  private void addEvent(EventTables.Event event, List<int[]> together, List<Touch> touches) {
    List<Touch> moves = groupsOf(event).map(Components::touchOf).toList();
    touches.addAll(moves);
    if (!isDivisible(event)) {
      together.add(
          IntStream.concat(
                  slotsOf(event), moves.stream().map(Touch::read).flatMapToInt(Arrays::stream))
              .toArray());
      touches.add(
          new Touch(
              slotsOf(event).toArray(),
              moves.stream().map(Touch::changed).flatMapToInt(Arrays::stream).toArray()));
    }
  }

  static Stream<EventTables.Group> groupsOf(EventTables.Event event) {
    return event.moves().stream()
        .flatMap(moves -> moves.transitions().stream())
        .flatMap(links -> links.groups().stream());
  }

  /** Returns what an event's timing and actions read and set. */
  static IntStream slotsOf(EventTables.Event event) {
    return Stream.of(
            IntStream.of(
                event.at().slot(),
                event.every().slot(),
                event.condition(),
                event.delay().slot(),
                event.priority().slot()),
            slotsOf(event.triggered()),
            slotsOf(event.actions()))
        .flatMapToInt(part -> part)
        .filter(slot -> slot >= 0);
  }

  static IntStream slotsOf(List<EventTables.Action> actions) {
    return actions.stream()
        .flatMap(EventTables.Action::all)
        .flatMapToInt(
            action ->
                IntStream.concat(IntStream.of(action.target()), Arrays.stream(action.values())))
        .filter(slot -> slot >= 0);
  }

  static IntStream slotsOf(StartTables.Target target, Slots slots) {
    return IntStream.of(
        slots.firstParameter() + target.parameter(),
        target.low(),
        target.high(),
        target.left(),
        target.right(),
        target.time());
  }

  static IntStream slotsOf(DelayTables.Stay stay) {
    return Stream.of(
            stay.states(),
            stay.lengths(),
            stay.entries(),
            stay.passages().stream().mapToInt(DelayTables.Passage::counter).toArray())
        .flatMapToInt(Arrays::stream);
  }

  boolean isDivisible(EventTables.Event event) {
    return slotsOf(event).noneMatch(stateful::get);
  }

  /** Tells whether each group can price its own part of a count. */
  boolean isDivisible(ModelTables.Accrual accrual) {
    return !stateful.get(accrual.price())
        && (accrual.quantity() < slots.variables() || slots.is(Slots.COUNT, accrual.quantity()));
  }

  private void join(int[] members) {
    int first = NONE;
    for (int slot : members) {
      if (slot >= 0 && joined.get(slot)) {
        first = first == NONE ? root(slot) : first;
        parent[root(slot)] = first;
      }
    }
  }

  private int root(int slot) {
    int at = slot;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  /** Returns the slot that stands for the group of some slots, or {@link #NONE}. */
  int of(int... members) {
    for (int slot : members) {
      if (slot >= 0 && joined.get(slot)) {
        return root(slot);
      }
    }
    return NONE;
  }

  int ofTransition(int transition) {
    return of(touchOf(transition).all());
  }

  int ofLinks(EventTables.Group group) {
    return of(touchOf(group).all());
  }
}
