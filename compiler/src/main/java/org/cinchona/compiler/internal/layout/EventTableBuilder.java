package org.cinchona.compiler.internal.layout;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.optimise.Timeline;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.StartTables;

/** Lays a model's start, events and fixed steps out as the tables that the runtime reads. */
final class EventTableBuilder {
  private final Timeline timeline;
  private final Dynamics dynamics;
  private final SlotPlan plan;
  private final TableBuilder tables;
  private final Nodes nodes;
  private final Map<String, Integer> eventNumbers = new HashMap<>();

  EventTableBuilder(Timeline timeline, TableBuilder tables, Nodes nodes) {
    this.timeline = timeline;
    this.tables = tables;
    this.nodes = nodes;
    dynamics = timeline.dynamics;
    plan = tables.plan;
    dynamics.events().forEach(event -> eventNumbers.put(event.name(), eventNumbers.size()));
  }

  EventTables eventTables(Expanded expanded) {
    return new EventTables(
        dynamics.isStepped()
            || !dynamics.events().isEmpty()
            || dynamics.steps().findAny().isPresent()
            || !expanded.stays().isEmpty()
            || plan.slots.firstDelayed() < plan.slots.firstParameter()
            || expanded.elaborated().start().kind() != StartTables.Kind.INITIAL,
        dynamics.steps().anyMatch(step -> step.verb() == EventTables.Verb.DRAW)
            || dynamics.events().stream()
                    .filter(event -> event.timing().containsKey("priority"))
                    .count()
                > 1,
        expanded.variables().stream().filter(Variable::signed).mapToInt(tables::slot).toArray(),
        plan.parameters.stream().map(Elaborated.Param::base).toList().indexOf(Dynamics.STOCHASTIC),
        actions(dynamics.start()),
        actions(dynamics.central()),
        dynamics.events().stream().map(this::event).toList(),
        slots(timeline.margins),
        routines(),
        steps(expanded));
  }

  private int[] slots(List<Node> values) {
    return values.stream().mapToInt(node -> plan.has(node) ? plan.of(node) : -1).toArray();
  }

  /** Returns the slots that some values need computed during a run, in order. */
  private int[] program(Collection<Node> roots) {
    return Rewriter.allUnder(roots, node -> !node.isFixed()).stream()
        .filter(plan::has)
        .mapToInt(plan::of)
        .filter(slot -> slot >= plan.slots.firstComputed())
        .sorted()
        .toArray();
  }

  private int[][] routines() {
    int[] triggers =
        program(Stream.concat(timeline.conditions.stream(), timeline.margins.stream()).toList());
    if (!dynamics.isStepped()) {
      return new int[][] {{}, triggers, {}, {}};
    }
    int[] links = program(timeline.linkWeights().toList());
    int[] advance = program(timeline.step.next);
    int[] coefficients =
        program(
            timeline.step.linear.stream().flatMap(part -> part.coefficients().stream()).toList());
    IntPredicate steady = slot -> plan.nodesBySlot.get(slot).isSteady();
    return new int[][] {
      Stream.of(triggers, links, advance, coefficients)
          .flatMapToInt(Arrays::stream)
          .filter(steady)
          .distinct()
          .sorted()
          .toArray(),
      Arrays.stream(triggers).filter(steady.negate()).toArray(),
      Arrays.stream(links).filter(steady.negate()).toArray(),
      Arrays.stream(advance)
          .filter(steady.negate())
          .filter(slot -> Arrays.binarySearch(links, slot) < 0)
          .toArray()
    };
  }

  private List<EventTables.Action> actions(List<Dynamics.Step> steps) {
    return steps.stream()
        .map(
            step ->
                new EventTables.Action(
                    step.verb(),
                    step.target() != null
                        ? plan.of(step.target())
                        : eventNumbers.getOrDefault(step.name(), -1),
                    step.name(),
                    step.distribution(),
                    slots(step.values()),
                    program(step.values()),
                    actions(step.body()),
                    actions(step.otherwise()),
                    tables.site(step.span())))
        .toList();
  }

  private EventTables.Event event(Dynamics.Event event) {
    Function<String, EventTables.Value> clause =
        word ->
            Optional.ofNullable(event.timing().get(word))
                .map(node -> new EventTables.Value(plan.of(node), program(List.of(node))))
                .orElse(new EventTables.Value(-1, new int[0]));
    return new EventTables.Event(
        event.name(),
        clause.apply("at"),
        clause.apply("every"),
        clause.apply("when").slot(),
        clause.apply("after"),
        clause.apply("priority"),
        event.initially(),
        event.lapses(),
        actions(event.triggered()),
        actions(event.actions()),
        timeline.moves.getOrDefault(event.name(), List.of()).stream()
            .map(onAxis -> new EventTables.Moves(onAxis.stream().map(this::links).toList()))
            .toList(),
        tables.site(event.span()));
  }

  EventTables.Links links(List<Timeline.Group> groups) {
    Map<Expanded.Origin, Integer> origins = new LinkedHashMap<>();
    List<EventTables.Group> laidOut =
        groups.stream()
            .map(
                group ->
                    new EventTables.Group(
                        group.sharing(),
                        group.source() == null ? -1 : tables.slot(group.source()),
                        group.transitions().get(0).origin().continuous(),
                        tables.pairs(group.needs()),
                        slots(group.weights()),
                        group.transitions().stream()
                            .map(transition -> tables.pairs(transition.effect().changes()))
                            .toArray(int[][]::new),
                        group.transitions().stream()
                            .mapToInt(
                                transition ->
                                    origins.computeIfAbsent(
                                        transition.origin(), key -> origins.size()))
                            .toArray()))
            .toList();
    return new EventTables.Links(
        laidOut,
        origins.keySet().stream().map(tables::declaration).toList(),
        program(groups.stream().flatMap(group -> group.weights().stream()).toList()));
  }

  private EventTables.Steps steps(Expanded expanded) {
    List<Dynamics.Equation> equations = dynamics.isStepped() ? dynamics.equations() : List.of();
    Map<String, Variable> byName =
        expanded.variables().stream()
            .collect(
                Collectors.toMap(Variable::name, variable -> variable, (first, second) -> first));
    return new EventTables.Steps(
        dynamics.isStepped(),
        slots(List.of(nodes.held(Dynamics.STEP)))[0],
        slots(equations.stream().map(Dynamics.Equation::variable).toList()),
        slots(timeline.step.next),
        equations.stream().map(equation -> tables.site(equation.span())).toList(),
        timeline.step.linear.stream()
            .map(
                part ->
                    new EventTables.Linear(
                        part.size(),
                        slots(part.coefficients()),
                        slots(part.half()),
                        slots(part.whole())))
            .toList(),
        links(timeline.links),
        plan.nodesBySlot.stream()
            .filter(node -> node.op() == Op.FLOW)
            .flatMapToInt(
                growth ->
                    IntStream.of(
                        plan.of(growth),
                        tables.slot(
                            Objects.requireNonNull(
                                byName.get(growth.detail(Elaborated.Events.class).label())))))
            .toArray());
  }
}
