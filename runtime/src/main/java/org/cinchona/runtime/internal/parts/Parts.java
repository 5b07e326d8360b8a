package org.cinchona.runtime.internal.parts;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;

/**
 * A model divided into parts that do not touch, so that the mean field of each can be solved apart.
 *
 * @param program what the outputs need computed, once the parts' outputs are in their slots
 */
public record Parts(List<Part> all, int[] program) {
  /** Those of a model that is all one. */
  public static final Parts NONE = new Parts(List.of(), new int[0]);

  private static final int MIXED = -2;

  /** What one part has, by the whole model's numbers. */
  static final class Contents {
    final BitSet variables = new BitSet();
    final IntStream.Builder transitions = IntStream.builder();
    final Set<Integer> outputs = new TreeSet<>();
    final List<EventTables.Action> start = new ArrayList<>();
    final List<ModelTables.Accrual> accruals = new ArrayList<>();
    final List<DelayTables.Stay> stays = new ArrayList<>();
    final List<StartTables.Target> targets = new ArrayList<>();
    final Set<EventTables.Event> events = Collections.newSetFromMap(new IdentityHashMap<>());
    final Set<EventTables.Group> links = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Its own terms of each count that spans several parts. */
    final Map<Integer, List<Integer>> counts = new HashMap<>();
  }

  /**
   * Divides a model, or returns no parts if it is all one.
   *
   * @param fewest the least number of variables in a part
   */
  public static Parts of(LinkedModel model, int fewest) {

    return model.slots().variables() < 2 * fewest || !canDivide(model)
        ? NONE
        : of(model, fewest, new SlotGraph(model));
  }

  /**
   * Divides a model as finely as its fixed values allow.
   *
   * @param free the parameters whose values may yet change, by number
   */
  public static Parts at(LinkedModel model, double[] fixed, BitSet free) {
    if (!canDivide(model)) {
      return NONE;
    }
    SlotGraph graph = new SlotGraph(model);
    graph.cutAtZeros(model, fixed, free);
    return of(model, 1, graph);
  }

  private static Parts of(LinkedModel model, int fewest, SlotGraph graph) {
    Division division = new Division(model, fewest, graph);
    return division.contents.size() < 2 ? NONE : division.parts();
  }

  /** Only the loops of generated code work on slots with other numbers. */
  private static boolean canDivide(LinkedModel model) {
    EventTables events = model.eventTables();
    return !events.steps().fixed()
        && !events.draws()
        && events.central().isEmpty()
        && Arrays.stream(model.slots().kinds()).noneMatch(kind -> kind == Slots.FORMULA)
        && events.events().stream()
            .flatMap(event -> event.actions().stream())
            .flatMap(EventTables.Action::all)
            .map(EventTables.Action::verb)
            .noneMatch(
                Set.of(EventTables.Verb.CALL, EventTables.Verb.STOP, EventTables.Verb.REJECT)
                    ::contains);
  }

  private static final class Division {
    private final LinkedModel model;
    private final Slots slots;
    private final Components components;
    private final SlotGraph rules;
    private final Map<Integer, Integer> partOfGroup = new HashMap<>();
    private final List<Contents> contents = new ArrayList<>();

    /** The parts that have each variable. A total may be in many. */
    private final List<List<Integer>> holders = new ArrayList<>();

    Division(LinkedModel model, int fewest, SlotGraph rules) {
      this.rules = rules;
      this.model = model;
      slots = model.slots();
      components = new Components(model, rules);
      Map<Integer, Integer> sizes = new LinkedHashMap<>();
      for (int variable = 0; variable < slots.variables(); variable++) {
        sizes.merge(components.of(variable), 1, Integer::sum);
        holders.add(new ArrayList<>(1));
      }
      sizes.remove(Components.NONE);
      int filled = fewest;
      for (Map.Entry<Integer, Integer> group : sizes.entrySet()) {
        if (filled >= fewest) {
          contents.add(new Contents());
          filled = 0;
        }
        filled += group.getValue();
        partOfGroup.put(group.getKey(), contents.size() - 1);
      }
    }

    /** What belongs to no variable's group goes with the first part. */
    private int partOf(int group) {
      return partOfGroup.getOrDefault(group, 0);
    }

    private void hold(int part, int variable) {
      if (!contents.get(part).variables.get(variable)) {
        contents.get(part).variables.set(variable);
        holders.get(variable).add(part);
      }
    }

    Parts parts() {
      shareOutRules();
      int[] program = shareOutOutputs();
      Restriction restriction = new Restriction(model, rules);
      return new Parts(contents.stream().map(restriction::to).toList(), program);
    }

    private void shareOutRules() {
      IntStream.range(0, slots.variables())
          .filter(variable -> components.of(variable) != Components.NONE)
          .forEach(variable -> hold(partOf(components.of(variable)), variable));
      for (int transition = 0; transition < model.transitions().size(); transition++) {
        if (rules.isIdle(model.transitions(), transition)) {
          continue;
        }
        int part = partOf(components.ofTransition(transition));
        contents.get(part).transitions.add(transition);
        for (int variable : Buckets.firsts(model.transitions().changesOf(transition))) {
          hold(part, variable);
        }
      }
      model
          .eventTables()
          .start()
          .forEach(
              action -> contents.get(partOf(components.of(action.target()))).start.add(action));
      for (EventTables.Event event : model.eventTables().events()) {
        if (!components.isDivisible(event)) {
          contents
              .get(partOf(components.of(Components.slotsOf(event).toArray())))
              .events
              .add(event);
        }
        Components.groupsOf(event).forEach(group -> shareOut(group).events.add(event));
      }
      for (DelayTables.Stay stay : model.tables().delayTables().stays()) {
        contents.get(partOf(components.of(stay.states()))).stays.add(stay);
        stay.exits().groups().forEach(this::shareOut);
      }
      model
          .tables()
          .startTables()
          .targets()
          .forEach(
              target ->
                  contents
                      .get(partOf(components.of(slots.firstParameter() + target.parameter())))
                      .targets
                      .add(target));
      for (ModelTables.Accrual accrual : model.tables().accruals()) {
        for (int part :
            components.isDivisible(accrual)
                ? shareOutCount(accrual.quantity())
                : Set.of(partOf(components.of(accrual.total())))) {
          contents.get(part).accruals.add(accrual);
          hold(part, accrual.total());
        }
      }
      IntStream.range(0, slots.variables())
          .filter(variable -> holders.get(variable).isEmpty())
          .forEach(variable -> hold(0, variable));
    }

    private Contents shareOut(EventTables.Group group) {
      int part = partOf(components.ofLinks(group));
      contents.get(part).links.add(group);
      Arrays.stream(group.changes())
          .map(Buckets::firsts)
          .flatMapToInt(Arrays::stream)
          .forEach(variable -> hold(part, variable));
      return contents.get(part);
    }

    /** Gives each part its terms of a count or a variable, and returns the parts that have any. */
    private Set<Integer> shareOutCount(int count) {
      Map<Integer, List<Integer>> terms = new TreeMap<>();
      Deque<Integer> pending = new ArrayDeque<>(List.of(count));
      while (!pending.isEmpty()) {
        int slot = pending.remove();
        if (slot < slots.variables()) {
          holders
              .get(slot)
              .forEach(part -> terms.computeIfAbsent(part, key -> new ArrayList<>()).add(slot));
        }
        Arrays.stream(slots.inputsOf(slot)).forEach(pending::add);
      }
      if (count >= slots.variables() && terms.size() > 1) {
        terms.forEach((part, own) -> contents.get(part).counts.put(count, own));
      }
      return terms.keySet();
    }

    /** Returns each slot's part, {@link #MIXED}, or {@link Components#NONE}. */
    private int[] owners() {
      int[] owner = new int[slots.size()];
      for (int slot = 0; slot < owner.length; slot++) {
        boolean held = slot > slots.time() && slot < slots.firstParameter();
        owner[slot] =
            slot < slots.variables()
                ? holders.get(slot).size() > 1 ? MIXED : holders.get(slot).get(0)
                : held && components.of(slot) != Components.NONE
                    ? partOf(components.of(slot))
                    : Components.NONE;
        for (int input : slots.inputsOf(slot)) {
          if (owner[input] != Components.NONE) {
            owner[slot] =
                owner[slot] == Components.NONE || owner[slot] == owner[input]
                    ? owner[input]
                    : MIXED;
          }
        }
      }
      return owner;
    }

    private int[] shareOutOutputs() {
      int[] owner = owners();
      BitSet outputs = new BitSet();
      model.tables().outputs().forEach(output -> outputs.set(output.slot()));
      IntPredicate added =
          slot -> owner[slot] == MIXED && (slot < slots.variables() || slots.is(Slots.COUNT, slot));
      SlotGraph graph = new SlotGraph(model);
      BitSet needed =
          SlotGraph.reach(
              outputs,
              slot ->
                  owner[slot] >= 0 || added.test(slot) || !model.isDynamic(slot)
                      ? new int[0]
                      : graph.inputsOf(slot));
      IntStream.Builder program = IntStream.builder();
      needed.stream()
          .forEach(
              slot -> {
                if (owner[slot] >= 0) {
                  contents.get(owner[slot]).outputs.add(slot);
                } else if (added.test(slot)) {
                  shareOutCount(slot).forEach(part -> contents.get(part).outputs.add(slot));
                } else if (slot >= slots.firstComputed() && model.isDynamic(slot)) {
                  program.add(slot);
                }
              });
      return program.build().toArray();
    }
  }
}
