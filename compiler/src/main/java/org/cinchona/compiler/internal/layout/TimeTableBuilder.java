package org.cinchona.compiler.internal.layout;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.StartTables;

/**
 * Lays a model's delays, fixed stays, start and targets out as the tables that the runtime reads.
 */
final class TimeTableBuilder {
  private final Expanded expanded;
  private final TableBuilder tables;
  private final SlotPlan plan;

  TimeTableBuilder(Expanded expanded, TableBuilder tables) {
    this.expanded = expanded;
    this.tables = tables;
    plan = tables.plan;
  }

  /** Returns the nodes that these tables need in slots. */
  static Stream<Node> roots(Expanded expanded) {
    Elaborated.SteadyStart start = expanded.elaborated().start();
    return Stream.of(
            expanded.targets().stream().flatMap(Elaborated.Target::formulas),
            Stream.of(start.period()).filter(period -> start.kind() == StartTables.Kind.CYCLE))
        .flatMap(part -> part);
  }

  DelayTables delayTables(List<List<Node>> lengths, List<EventTables.Links> exits) {
    return new DelayTables(
        plan.nodesBySlot.subList(plan.slots.firstDelayed(), plan.slots.firstParameter()).stream()
            .map(
                node ->
                    new DelayTables.Delay(
                        plan.of(node),
                        plan.of(node.arg(0)),
                        plan.of(node.arg(1)),
                        tables.site(
                            node.detail(Object.class) instanceof Span span
                                ? span
                                : expanded.elaborated().settings().span())))
            .toList(),
        IntStream.range(0, exits.size())
            .mapToObj(i -> stay(expanded.stays().get(i), lengths.get(i), exits.get(i)))
            .toList());
  }

  private DelayTables.Stay stay(Expanded.Stay stay, List<Node> lengths, EventTables.Links exits) {
    Map<Variable, Integer> places = new HashMap<>();
    stay.states().forEach(state -> places.put(state, places.size()));
    return new DelayTables.Stay(
        slots(stay.states()),
        lengths.stream().mapToInt(plan::of).toArray(),
        slots(stay.entries()),
        stay.passages().stream()
            .map(
                way ->
                    new DelayTables.Passage(
                        places.getOrDefault(way.from(), -1),
                        places.getOrDefault(way.to(), -1),
                        tables.slot(way.counter())))
            .toList(),
        exits,
        tables.site(stay.span()));
  }

  private int[] slots(List<Variable> variables) {
    return variables.stream().mapToInt(tables::slot).toArray();
  }

  StartTables startTables(Map<Node, Set<Node>> onsets) {
    Elaborated.SteadyStart start = expanded.elaborated().start();
    return new StartTables(
        start.kind(),
        start.kind() == StartTables.Kind.CYCLE ? plan.of(start.period()) : -1,
        slots(expanded.totals()),
        expanded.targets().stream()
            .map(
                target ->
                    new StartTables.Target(
                        tables.number(target.parameter()),
                        plan.of(target.low()),
                        plan.of(target.high()),
                        plan.of(target.left()),
                        plan.of(target.right()),
                        plan.of(target.time()),
                        tables.site(target.span())))
            .toList(),
        onsets.entrySet().stream()
            .map(
                onset ->
                    new StartTables.Onset(
                        plan.of(onset.getKey()) - plan.slots.firstParameter(),
                        onset.getValue().stream().mapToInt(plan::of).sorted().toArray()))
            .toList(),
        tables.site(start.span()));
  }
}
