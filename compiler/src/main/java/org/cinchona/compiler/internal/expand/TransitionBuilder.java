package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.runtime.internal.model.Subscript;
import org.jspecify.annotations.Nullable;

/** Writes out the transitions of one population, from each joint state that it reaches. */
final class TransitionBuilder {
  /** What the transitions of one clock from one joint state share. */
  private record Firing(
      Elaborated.DeclaredTransition clock,
      @Nullable Variable source,
      Choices choices,
      Node rate,
      Set<String> interactions,
      Map<List<Object>, Expanded.Effect> effects) {}

  private final ReachableStates reachable;
  private final StateSearch search;
  private final StateVariables stateVariables;
  private final Nodes nodes;
  private final Node applies;
  private final List<Expanded.Transition> transitions;
  private final String population;
  private final FixedStays stays;
  private final IdentityHashMap<Elaborated.DeclaredTransition, Expanded.Origin> origins =
      new IdentityHashMap<>();
  private final IdentityHashMap<Partners, List<Node>> classCounts = new IdentityHashMap<>();
  private final IdentityHashMap<Partners, Node> met = new IdentityHashMap<>();

  /** {@code applies} is 1 in the scenarios whose interactions are the explorer's, else 0. */
  TransitionBuilder(
      ReachableStates reachable,
      StateSearch search,
      StateVariables stateVariables,
      FixedStays stays,
      Nodes nodes,
      Node applies,
      List<Expanded.Transition> transitions) {
    this.stays = stays;
    this.reachable = reachable;
    this.search = search;
    this.stateVariables = stateVariables;
    this.nodes = nodes;
    this.applies = applies;
    this.transitions = transitions;
    population = reachable.space.population.name();
  }

  void build() {

    reachable.clocks().stream()
        .filter(Elaborated.DeclaredTransition::birth)
        .forEach(clock -> add(clock, null, reachable.choicesAtBirth(clock.stratum())));
    for (long joint : new TreeSet<>(reachable.states)) {
      Choices choices = reachable.choicesAt(joint);
      reachable
          .clocksAt(joint)
          .forEach(
              number ->
                  add(
                      reachable.clocks().get(number),
                      stateVariables.state(population, joint),
                      choices));
    }
  }

  private void add(
      Elaborated.DeclaredTransition clock, @Nullable Variable source, Choices choices) {
    Node rate = stateVariables.resolve(choices.read(clock.rate()));
    if (rate == nodes.zero) {
      return;
    }
    if (clock.cue().exact() && source != null) {
      stays.setRate(clock, source, rate);
    }
    Firing firing =
        new Firing(
            clock, source, choices, rate, choices.interactionsIn(clock.rate()), new HashMap<>());
    List<Elaborated.Move> moves = choices.movesOf(clock);
    if (clock.partner().isEmpty()) {
      choices.combine(
          choices.of(moves, node -> node),
          clock.birth(),
          (drawn, target) -> land(firing, drawn, target, null));
    } else {
      meet(firing, moves);
    }
  }

  private void meet(Firing firing, List<Elaborated.Move> moves) {
    Partners partners = search.partnersOf(firing.clock());
    List<Node> counts =
        classCounts.computeIfAbsent(
            partners,
            key ->
                key.classes.stream()
                    .map(
                        joints ->
                            stateVariables.count(
                                firing.clock().partner(),
                                joints,
                                firing.clock().reach().partners()))
                    .toList());
    Node everyone =
        met.computeIfAbsent(
            partners,
            key ->
                stateVariables.count(
                    firing.clock().partner(),
                    stateVariables.meeting(firing.clock().partner(), firing.clock().among()),
                    firing.clock().reach().partners()));
    Map<List<List<Choices.Choice>>, List<Node>> alike = new LinkedHashMap<>();
    IntStream.range(0, counts.size())
        .boxed()
        .sorted(Comparator.comparing(number -> Collections.min(partners.classes.get(number))))
        .forEach(
            number ->
                alike
                    .computeIfAbsent(
                        firing.choices().of(moves, partners.settling(number)),
                        key -> new ArrayList<>())
                    .add(counts.get(number)));
    Map<List<Integer>, Integer> contacts = new HashMap<>();
    alike.forEach(
        (axes, classes) -> {
          Node needed = classes.size() == counts.size() ? everyone : nodes.count(classes);
          firing
              .choices()
              .combine(
                  axes,
                  false,
                  (drawn, target) ->
                      land(
                          firing,
                          drawn,
                          target,
                          new Expanded.Meeting(needed, everyone, contact(drawn, contacts))));
        });
  }

  /**
   * The partners who can cause one outcome on one axis act as a group. An outcome on several axes
   * needs no group of its own, unless none of them can stay as it is.
   */
  private int contact(Choices.Choice[] drawn, Map<List<Integer>, Integer> contacts) {
    List<Choices.Choice> moved = new ArrayList<>();
    boolean certain = true;
    for (Choices.Choice choice : drawn) {
      if (choice.target() != Elaborated.Branch.STAY) {
        moved.add(choice);
      }
      certain &= choice.probability() == nodes.one;
    }
    return moved.size() > 1 && !certain
        ? -1
        : contacts.computeIfAbsent(
            List.of(moved.get(0).axis(), moved.get(0).target()), key -> transitions.size());
  }

  private void land(
      Firing firing, Choices.Choice[] drawn, long target, Expanded.@Nullable Meeting meeting) {
    Elaborated.DeclaredTransition clock = firing.clock();
    List<Variable> counters = new ArrayList<>();
    for (String transition :
        clock.name().equals(Elaborated.STAGE) ? List.<String>of() : List.of(clock.name(), "")) {
      stateVariables
          .countersOf(population, transition, clock.stratum())
          .forEach(
              (events, counter) -> {
                if (isCounted(events, drawn)
                    && (events.where() == nodes.one
                        || (firing.source() != null
                            && firing.choices().read(events.where()) == nodes.one))) {
                  counters.add(counter);
                }
              });
    }
    Expanded.Origin origin =
        origins.computeIfAbsent(
            clock,
            key ->
                new Expanded.Origin(
                    key.label(),
                    reachable.space.population.continuous(),
                    key.cue(),
                    moved(key),
                    key.span()));
    for (ImmediateTransitions.Landing landing : reachable.immediate.settle(target)) {
      Variable end =
          landing.joint() == JointStateSpace.GONE
              ? null
              : stateVariables.state(population, landing.joint());
      List<Variable> counted = stays.withCounters(counters, clock, firing.source(), drawn, end);
      Expanded.Effect effect =
          firing
              .effects()
              .computeIfAbsent(
                  List.of(landing.joint(), counted),
                  key ->
                      effect(
                          firing.source(),
                          end == null ? null : end.at(clock.reach().destination()),
                          counted));
      if (!clock.reach().destination().equals(Subscript.UNUSED)
          && !landing.probability().indices().isEmpty()) {
        throw new Unlike(
            clock.span(),
            "an interaction's move follows it, with the chances of the place that it leads to");
      }
      List<Node> probabilities = new ArrayList<>(drawn.length + 2);
      Set<String> interactions =
          ImmediateTransitions.union(firing.interactions(), landing.interactions());
      for (Choices.Choice choice : drawn) {
        probabilities.add(stateVariables.resolve(choice.probability()));
        interactions = ImmediateTransitions.union(interactions, choice.interactions());
      }
      probabilities.add(stateVariables.resolve(landing.probability()));
      probabilities.add(applies);
      probabilities.removeIf(probability -> probability == nodes.one);
      if (!effect.changes().isEmpty()) {
        transitions.add(
            new Expanded.Transition(
                origin,
                firing.source(),
                firing.rate(),
                List.copyOf(probabilities),
                meeting,
                effect,
                interactions));
        if (clock.cue().exact() && firing.source() != null) {
          stays.addExit(clock, firing.source(), transitions.get(transitions.size() - 1));
        }
      }
    }
  }

  private Expanded.Moved moved(Elaborated.DeclaredTransition clock) {
    JointStateSpace space = reachable.space;
    List<Integer> from = space.membersOf(clock.stratum());
    Set<Integer> axes = new TreeSet<>();
    Set<Integer> sets = new TreeSet<>();
    if (!clock.reach().destination().equals(Subscript.UNUSED)) {
      sets.add(space.population.division().place());
    }
    for (Elaborated.Move move : clock.moves()) {
      if (move.axis() < space.axes()) {
        axes.add(move.axis());
        continue;
      }
      move.branches().stream()
          .filter(branch -> branch.target() >= 0)
          .map(branch -> space.membersOf(branch.target()))
          .forEach(
              to ->
                  IntStream.range(0, to.size())
                      .filter(set -> !to.get(set).equals(from.get(set)))
                      .forEach(sets::add));
    }
    return new Expanded.Moved(population, clock.birth(), axes, sets);
  }

  private boolean isCounted(Elaborated.Events events, Choices.Choice[] drawn) {
    for (Choices.Choice choice : drawn) {
      if (choice.target() != Elaborated.Branch.STAY
          && (events.axis() < 0 || events.axis() == choice.axis())
          && (events.to().isEmpty()
              || events.to().contains(reachable.space.stateName(choice.axis(), choice.target())))) {
        return true;
      }
    }
    // A birth is an event even if every axis takes its first state.
    return events.axis() < 0 && events.to().isEmpty();
  }

  private Expanded.Effect effect(
      @Nullable Variable source, @Nullable Variable target, List<Variable> counters) {
    Map<Variable, Integer> changes = new LinkedHashMap<>(4);
    if (source != null) {
      changes.put(source, -1);
    }
    if (target != null) {
      changes.merge(target, 1, (out, in) -> null);
    }
    counters.forEach(counter -> changes.put(counter, 1));
    return new Expanded.Effect(changes, Map.of());
  }
}
