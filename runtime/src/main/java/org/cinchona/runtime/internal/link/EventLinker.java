package org.cinchona.runtime.internal.link;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;

/** Writes the start, the events and the fixed steps of some members. */
final class EventLinker {
  private static final int[] NONE = {};
  private static final EventTables.Links NO_LINKS =
      new EventTables.Links(List.of(), List.of(), NONE);

  private final Placement placement;
  private final Block block;
  private final EventTables own;
  private final Slots slots;
  private final BitSet dynamic;
  private final List<NameOrder.Instance> events;

  /** Each event's number, by the block's and its member. */
  private final Map<List<Integer>, Integer> numbers = new HashMap<>();

  EventLinker(Placement placement, Slots slots) {
    this.placement = placement;
    this.slots = slots;
    block = placement.block;
    own = block.tables.eventTables();
    boolean runs = placement.view == Placement.View.RUNS;
    dynamic = runs && own.active() ? slots.dynamic() : new BitSet();
    events = runs ? placement.inOrder(block.shape.events(), this::homeOf) : List.of();
    events.forEach(event -> numbers.put(keyOf(event.entry(), event.at()), numbers.size()));
  }

  private Home homeOf(int event) {
    return block.shape.homes().get(block.shape.eventHomes()[event]);
  }

  private List<Integer> keyOf(int event, int[] at) {
    return List.of(event, homeOf(event).isNational() ? -1 : at[0]);
  }

  EventTables tables() {
    int stochastic = placement.parameterAt(own.stochastic(), Placement.NOWHERE);
    if (placement.view != Placement.View.RUNS) {
      return new EventTables(
          own.active(),
          own.draws(),
          placement.view == Placement.View.START ? placement.everywhere(own.signed()) : NONE,
          stochastic,
          List.of(),
          List.of(),
          List.of(),
          NONE,
          new int[own.routines().length][0],
          new EventTables.Steps(
              own.steps().fixed(), -1, NONE, NONE, List.of(), List.of(), NO_LINKS, NONE));
    }
    return new EventTables(
        own.active(),
        own.draws(),
        placement.everywhere(own.signed()),
        stochastic,
        actions(own.start(), Placement.NOWHERE),
        actions(own.central(), Placement.NOWHERE),
        events.stream().map(event -> event(event.entry(), event.at())).toList(),
        placement.everywhere(own.margins()),
        Arrays.stream(own.routines()).map(this::routine).toArray(int[][]::new),
        steps(own.steps()));
  }

  private int[] routine(int[] program) {
    return Arrays.stream(program)
        .flatMap(
            slot ->
                placement.instancesOf(slot).stream().mapToInt(at -> placement.placeOf(slot, at)))
        .toArray();
  }

  /** Returns the slots that some values need computed during a run, in order. */
  private int[] program(int... roots) {
    Set<Integer> found = new TreeSet<>();
    Deque<Integer> pending = new ArrayDeque<>();
    Arrays.stream(roots).forEach(pending::push);
    while (!pending.isEmpty()) {
      int slot = pending.pop();
      if (slot >= slots.firstComputed() && dynamic.get(slot) && found.add(slot)) {
        Arrays.stream(slots.inputsOf(slot)).forEach(pending::push);
      }
    }
    return found.stream().mapToInt(Integer::intValue).toArray();
  }

  private List<EventTables.Action> actions(List<EventTables.Action> actions, int[] bound) {
    List<EventTables.Action> linked = new ArrayList<>();
    for (EventTables.Action action : actions) {
      if (action.verb() == EventTables.Verb.FOR) {
        repeat(action.body(), bound, linked);
      } else if (action.verb() == EventTables.Verb.CALL) {
        linked.add(
            action(
                action,
                Objects.requireNonNull(numbers.get(keyOf(action.target(), bound))),
                homeOf(action.target()),
                bound));
      } else {
        Home home = action.target() < 0 ? Home.NATIONAL : block.homeOf(action.target());
        placement
            .instances(home, bound)
            .forEach(at -> linked.add(action(action, placement.at(action.target(), at), home, at)));
      }
    }
    return linked;
  }

  /** Members take their turns in the order of the set, whatever their classes. */
  private void repeat(
      List<EventTables.Action> byClass, int[] bound, List<EventTables.Action> linked) {
    int index = block.homeOf(byClass.get(0).values()).other() == Home.NONE ? 0 : 1;
    for (int member : placement.members) {
      int[] at = bound.clone();
      at[index] = member;
      linked.addAll(actions(byClass.get(block.members.classOf(member)).body(), at));
    }
  }

  private EventTables.Action action(EventTables.Action action, int target, Home home, int[] at) {
    int[] values = placement.at(action.values(), at);
    return new EventTables.Action(
        action.verb(),
        target,
        placement.named(action.name(), home, at),
        action.distribution(),
        values,
        program(values),
        actions(action.body(), at),
        actions(action.otherwise(), at),
        action.site());
  }

  private EventTables.Value value(EventTables.Value value, int[] at) {
    int slot = placement.at(value.slot(), at);
    return new EventTables.Value(slot, program(slot));
  }

  private EventTables.Event event(int number, int[] at) {
    EventTables.Event event = own.events().get(number);
    return new EventTables.Event(
        placement.named(event.name(), homeOf(number), at),
        value(event.at(), at),
        value(event.every(), at),
        placement.at(event.condition(), at),
        value(event.delay(), at),
        value(event.priority(), at),
        event.initially(),
        event.lapses(),
        actions(event.triggered(), at),
        actions(event.actions(), at),
        event.moves().stream().flatMap(moves -> moves(moves, at)).toList(),
        event.site());
  }

  /**
   * A move to one's own member changes no stratum, so it is only counted, before the others and
   * taking nobody from them.
   */
  private Stream<EventTables.Moves> moves(EventTables.Moves moves, int[] at) {
    return Stream.of(true, false)
        .map(
            idle ->
                new EventTables.Moves(
                    moves.transitions().stream()
                        .map(links -> links(links, at, idle::equals))
                        .toList()))
        .filter(
            linked -> linked.transitions().stream().anyMatch(links -> !links.groups().isEmpty()));
  }

  EventTables.Links links(EventTables.Links links, int[] bound) {
    return links(links, bound, idle -> true);
  }

  /** {@code wanted} is asked whether a link leads to the member that it leaves. */
  private EventTables.Links links(EventTables.Links links, int[] bound, Predicate<Boolean> wanted) {
    Map<ModelTables.Declaration, Integer> origins = new LinkedHashMap<>();
    List<EventTables.Group> groups = new ArrayList<>();
    for (EventTables.Group group : links.groups()) {
      Home home =
          group.sharing() != EventTables.Sharing.TOTAL
              ? block.homeOf(group.source())
              : IntStream.range(0, group.weights().length)
                  .mapToObj(link -> homeOf(group, link))
                  .reduce(Home.NATIONAL, Home::with);
      placement.instances(home, bound).stream()
          .map(at -> group(links, group, at, origins, wanted))
          .filter(linked -> linked.weights().length > 0)
          .forEach(groups::add);
    }
    return new EventTables.Links(
        groups,
        List.copyOf(origins.keySet()),
        program(
            groups.stream()
                .map(EventTables.Group::weights)
                .flatMapToInt(Arrays::stream)
                .toArray()));
  }

  private Home homeOf(EventTables.Group group, int link) {
    return block
        .homeOf(group.source(), group.weights()[link])
        .with(block.homeOf(Buckets.firsts(group.changes()[link])));
  }

  private EventTables.Group group(
      EventTables.Links links,
      EventTables.Group group,
      int[] bound,
      Map<ModelTables.Declaration, Integer> origins,
      Predicate<Boolean> wanted) {
    IntStream.Builder weights = IntStream.builder();
    IntStream.Builder declared = IntStream.builder();
    List<int[]> changes = new ArrayList<>();
    for (int link = 0; link < group.weights().length; link++) {
      Home home = homeOf(group, link);
      ModelTables.Declaration origin = links.origins().get(group.origins()[link]);
      for (int[] at : placement.instances(home, bound)) {
        int[] linked = TransitionLinker.amounts(placement, group.changes()[link], at);
        if ((linked.length > 0 || group.changes()[link].length == 0)
            && wanted.test(linked.length < group.changes()[link].length)) {
          changes.add(linked);
          weights.add(placement.at(group.weights()[link], at));
          declared.add(
              origins.computeIfAbsent(
                  new ModelTables.Declaration(
                      placement.named(origin.name(), home, at), origin.continuous(), origin.site()),
                  key -> origins.size()));
        }
      }
    }
    return new EventTables.Group(
        group.sharing(),
        placement.at(group.source(), bound),
        group.continuous(),
        TransitionLinker.amounts(placement, group.needs(), bound),
        weights.build().toArray(),
        changes.toArray(int[][]::new),
        declared.build().toArray());
  }

  private EventTables.Steps steps(EventTables.Steps steps) {
    List<Integer> equations = IntStream.range(0, steps.variables().length).boxed().toList();
    Function<Integer, Home> home = i -> block.homeOf(steps.variables()[i]);
    List<int[]> flows =
        IntStream.range(0, steps.flows().length / 2)
            .mapToObj(i -> Arrays.copyOfRange(steps.flows(), 2 * i, 2 * i + 2))
            .toList();
    return new EventTables.Steps(
        steps.fixed(),
        placement.at(steps.length(), Placement.NOWHERE),
        placement.each(equations, home, (i, at) -> placement.at(steps.variables()[i], at)).stream()
            .mapToInt(Integer::intValue)
            .toArray(),
        placement.each(equations, home, (i, at) -> placement.at(steps.next()[i], at)).stream()
            .mapToInt(Integer::intValue)
            .toArray(),
        placement.each(equations, home, (i, at) -> steps.sites().get(i)),
        placement.each(
            steps.linear(),
            part -> block.homeOf(part.half()).with(block.homeOf(part.whole())),
            (part, at) ->
                new EventTables.Linear(
                    part.size(),
                    placement.at(part.coefficients(), at),
                    placement.at(part.half(), at),
                    placement.at(part.whole(), at))),
        links(steps.links(), Placement.NOWHERE),
        placement.each(flows, block::homeOf, placement::at).stream()
            .flatMapToInt(Arrays::stream)
            .toArray());
  }
}
