package org.cinchona.runtime.internal.adjoint;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.Definitions;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.TransitionTable;

/** Which slots of a model follow some parameters, and which of those a likelihood needs. */
public final class Activity {
  public final LinkedModel model;

  /** The slots whose values can differ with the parameters. */
  public final BitSet varying = new BitSet();

  /** The fixed ones among them, each after those that it reads. */
  final int[] fixed;

  private final Slots slots;
  private final Definitions definitions;

  /** {@code given} are the parameters that take no formula's value, with all that vary. */
  public Activity(LinkedModel model, int scenario, Set<Integer> given, int[] parameters) {
    this.model = model;
    slots = model.slots();
    definitions = new Definitions(model, scenario, given);
    Arrays.stream(parameters).forEach(parameter -> varying.set(slots.firstParameter() + parameter));
    IntStream.Builder following = IntStream.builder();
    for (int slot : definitions.order()) {
      if (anyVaries(inputsOf(slot))) {
        varying.set(slot);
        following.add(slot);
      }
    }
    fixed = following.build().toArray();
    varying.set(0, slots.variables());
    varying.set(slots.firstDelayed(), slots.firstParameter());
    for (int before = -1; before < varying.cardinality(); ) {
      before = varying.cardinality();
      varying.or(slots.withReaders(varying));
      actions(model)
          .filter(action -> action.verb() == EventTables.Verb.ASSIGN)
          .filter(action -> anyVaries(action.values()))
          .forEach(action -> varying.set(action.target()));
      varying.set(slots.time(), !model.eventTables().events().isEmpty() && timesMove());
    }
  }

  int[] inputsOf(int slot) {
    return definitions.inputsOf(slot);
  }

  /** A slot of -1 is none. */
  boolean anyVaries(int... some) {
    for (int slot : some) {
      if (slot >= 0 && varying.get(slot)) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether an edge of a switch, or a set time of an event, varies. */
  boolean timesMove() {
    return model.tables().switches().stream().anyMatch(entry -> anyVaries(entry.times()))
        || model.eventTables().events().stream()
            .anyMatch(event -> anyVaries(event.at().slot(), event.every().slot()));
  }

  static Stream<EventTables.Action> actions(LinkedModel model) {
    return Stream.concat(
            model.eventTables().start().stream(),
            model.eventTables().events().stream()
                .flatMap(
                    event -> Stream.concat(event.triggered().stream(), event.actions().stream())))
        .flatMap(EventTables.Action::all);
  }

  static Stream<EventTables.Group> groups(EventTables.Event event) {
    return event.moves().stream()
        .flatMap(moves -> moves.transitions().stream())
        .flatMap(links -> links.groups().stream());
  }

  /** Returns all that events read or set, and the sources and the lags of delays. */
  private BitSet touchedAtInstants() {
    BitSet read = new BitSet();
    IntConsumer add = slot -> read.set(Math.max(0, slot), slot + 1);
    actions(model)
        .forEach(
            action -> {
              Arrays.stream(action.values()).forEach(add);
              add.accept(action.verb() == EventTables.Verb.CALL ? -1 : action.target());
            });
    for (EventTables.Event event : model.eventTables().events()) {
      add.accept(event.condition());
      Stream.of(event.at(), event.every(), event.delay(), event.priority())
          .forEach(value -> add.accept(value.slot()));
      groups(event)
          .forEach(
              group -> {
                add.accept(group.source());
                Arrays.stream(group.weights()).forEach(add);
                Arrays.stream(Buckets.firsts(group.needs())).forEach(add);
              });
    }
    model.tables().switches().forEach(entry -> Arrays.stream(entry.times()).forEach(add));
    for (DelayTables.Delay delay : model.tables().delayTables().delays()) {
      IntStream.of(delay.source(), delay.lag()).forEach(add);
    }
    return slots.withInputs(read);
  }

  /** Returns the transitions that can fire at some values of the parameters. */
  int[] possible(double[] v) {
    int[][] factors = model.transitions().factors();
    return IntStream.range(0, factors.length)
        .filter(
            transition ->
                anyVaries(factors[transition])
                    || TransitionTable.coefficient(factors[transition], v) > 0)
        .toArray();
  }

  /** Returns the slots on which some others depend, at the same time or later. */
  BitSet needed(BitSet roots, double[] v) {
    int[] possible = possible(v);
    TransitionTable transitions = model.transitions();
    int[][] changing =
        Buckets.invert(
            slots.variables(),
            possible.length,
            i -> Buckets.firsts(transitions.changesOf(possible[i])));
    BitSet needed = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>();
    roots.stream().forEach(pending::push);
    touchedAtInstants().stream().forEach(pending::push);
    while (!pending.isEmpty()) {
      int slot = pending.pop();
      if (slot >= 0 && !needed.get(slot)) {
        needed.set(slot);
        Arrays.stream(inputsOf(slot)).forEach(pending::push);
        for (int i : slot < slots.variables() ? changing[slot] : new int[0]) {
          pending.push(transitions.source()[possible[i]]);
          pending.push(transitions.driver()[possible[i]]);
          Arrays.stream(transitions.factors()[possible[i]]).forEach(pending::push);
        }
      }
    }
    return needed;
  }

  /** Returns the formulas of those varying fixed slots that are wanted. */
  FormulaGraph.Builder fixedGraph(IntPredicate wanted, BitSet cells) {
    FormulaGraph.Builder graph = new FormulaGraph.Builder(model, cells);
    for (int slot : fixed) {
      if (wanted.test(slot) && slot < slots.firstLiteral()) {
        graph.add(Slots.COUNT, slot, inputsOf(slot));
      } else if (wanted.test(slot)) {
        graph.addLike(slot, slot, inputsOf(slot));
      }
    }
    return graph;
  }

  /** Returns the formulas by which some fixed slots follow the parameters. */
  public FormulaGraph graphOf(int[] roots) {
    return fixedGraph(under(roots)::get, (BitSet) varying.clone()).build();
  }

  /** Returns some fixed slots, and all that they read by way of varying ones. */
  BitSet under(int[] roots) {
    BitSet read = new BitSet();
    Arrays.stream(roots).forEach(read::set);
    for (int i = fixed.length - 1; i >= 0; i--) {
      if (read.get(fixed[i])) {
        Arrays.stream(inputsOf(fixed[i])).forEach(read::set);
      }
    }
    return read;
  }

  /** Returns the slots with 1 for each that varies, so that no transition is left out by chance. */
  public double[] structure(double[] values) {
    double[] structure = values.clone();
    varying.stream()
        .filter(slot -> slot < slots.variables() || !model.isDynamic(slot))
        .forEach(slot -> structure[slot] = 1);
    return structure;
  }
}
