package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collector;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.expand.Junctions;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.time.Instants;
import org.jspecify.annotations.Nullable;

/**
 * Prepares what happens at instants: events' conditions, fixed steps, and the transitions of both.
 */
public final class Timeline {
  /** How long after its threshold a strict comparison of the time changes, in days. */
  private static final double HAIR = 1e-10;

  /**
   * Transitions that draw on the same individuals, each with its weight. See {@link
   * EventTables.Group}.
   */
  public record Group(
      EventTables.Sharing sharing,
      @Nullable Variable source,
      Map<Variable, Integer> needs,
      List<Expanded.Transition> transitions,
      List<Node> weights) {}

  public final Dynamics dynamics;
  public final List<Elaborated.Accrual> accruals;
  public final StepFormulas step;
  public final List<Node> conditions;
  public final List<Node> margins;
  public final List<Group> links = new ArrayList<>();

  /**
   * For each event, its transitions as in {@link EventTables.Event#moves}, and the groups of each.
   */
  public final Map<String, List<List<List<Group>>>> moves = new LinkedHashMap<>();

  /** For each fixed stay, the ways in which it ends in each of its states. */
  public final List<List<Group>> exits;

  /** For each fixed stay, its length for one who enters each of its states. */
  public final List<List<Node>> stayLengths;

  private final Nodes nodes;
  private final Factoring factoring;
  private final Rewriter thresholds;

  public Timeline(Expanded expanded, Nodes nodes) {
    this.nodes = nodes;
    factoring = new Factoring(nodes);
    Elaborated.Settings settings = expanded.elaborated().settings();
    boolean dated =
        settings.axis().origin() != 0
            || nodes.uses(Op.DELAYED)
            || !expanded.stays().isEmpty()
            || !expanded.observations().isEmpty();
    // A hair must be longer than the rounding errors that the runtime allows for.
    Node hair =
        expanded.dynamics().isStepped()
            ? nodes.times(nodes.literal(1e-4), settings.times().getOrDefault("step", nodes.one))
            : nodes.sum(
                List.of(
                    nodes.literal(dated ? Instants.DATED.hair() : HAIR),
                    nodes.times(
                        nodes.literal(HAIR / 100),
                        settings.times().getOrDefault("until", nodes.zero))));
    thresholds = Thresholds.of(nodes, settings.span(), hair, Thresholds.Use.INSTANT);
    Dynamics switched = expanded.dynamics().map((node, span) -> thresholds.apply(node));
    dynamics =
        switched.isStepped()
            ? switched
            : switched
                .mapConditions(
                    Thresholds.of(nodes, settings.span(), hair, Thresholds.Use.CONDITION)::apply)
                .mapConditions(forgiving(hair)::apply);
    Rewriter prices =
        Thresholds.of(
            nodes,
            settings.span(),
            nodes.zero,
            switched.isStepped() ? Thresholds.Use.INSTANT : Thresholds.Use.RATE);
    accruals =
        expanded.accruals().stream()
            .map(
                accrual ->
                    new Elaborated.Accrual(
                        accrual.total(),
                        prices.apply(accrual.price()),
                        prices.apply(accrual.quantity()),
                        accrual.perEvent()))
            .toList();
    step = new StepFormulas(dynamics, nodes);
    exits = expanded.stays().stream().map(stay -> exits(stay, prices)).toList();
    stayLengths =
        expanded.stays().stream()
            .map(stay -> stay.lengths().stream().map(prices::apply).toList())
            .toList();
    conditions =
        dynamics.events().stream()
            .flatMap(event -> Stream.ofNullable(event.timing().get("when")))
            .toList();
    margins =
        dynamics.isStepped()
            ? List.of()
            : Rewriter.allUnder(conditions, node -> !node.isSteady()).stream()
                .filter(
                    node ->
                        (node.op() == Op.LESS
                                || node.op() == Op.LESS_OR_EQUAL
                                || node.op() == Op.EQUAL)
                            && !node.reads(Node.Reads.UNKNOWN))
                .map(node -> nodes.subtract(node.arg(0), node.arg(1)))
                .distinct()
                .toList();
    if (dynamics.isStepped()) {
      addLinks(expanded);
    }
    expanded.transitions().stream()
        .filter(transition -> !transition.origin().cue().event().isEmpty())
        .collect(by(transition -> transition.origin().cue().event()))
        .forEach((event, transitions) -> moves.put(event, inOrder(expanded, transitions)));
  }

  private void addLinks(Expanded expanded) {
    links.addAll(
        groups(
            expanded.transitions().stream()
                .filter(transition -> transition.origin().cue().equals(Elaborated.Cue.RATE))
                .toList()));
    Junctions.inOrder(expanded)
        .forEach(
            (junction, transitions) ->
                links.add(
                    new Group(
                        EventTables.Sharing.JUNCTION,
                        junction,
                        Map.of(junction, 1),
                        transitions,
                        transitions.stream().map(this::weight).toList())));
  }

  private List<Group> exits(Expanded.Stay stay, Rewriter switched) {
    return stay.exits().stream()
        .collect(by(exit -> Objects.requireNonNull(exit.source())))
        .entrySet()
        .stream()
        .map(
            from ->
                new Group(
                    EventTables.Sharing.EACH,
                    from.getKey(),
                    Map.of(),
                    from.getValue(),
                    from.getValue().stream()
                        .map(exit -> switched.apply(nodes.product(exit.probabilities())))
                        .toList()))
        .toList();
  }

  /** Returns the lengths of fixed stays, and the probabilities with which they end. */
  public Stream<Node> stayFormulas() {
    return Stream.concat(
        stayLengths.stream().flatMap(List::stream),
        exits.stream().flatMap(List::stream).flatMap(group -> group.weights().stream()));
  }

  private static <K> Collector<Expanded.Transition, ?, Map<K, List<Expanded.Transition>>> by(
      Function<Expanded.Transition, K> key) {
    return Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList());
  }

  /** Strata change after states, and births come last, so that each rule sees who was there. */
  private List<List<List<Group>>> inOrder(
      Expanded expanded, List<Expanded.Transition> transitions) {
    List<Span> declared =
        expanded.elaborated().populations().stream()
            .flatMap(population -> population.clocks().stream())
            .map(Elaborated.DeclaredTransition::span)
            .distinct()
            .toList();
    return transitions.stream()
        .sorted(
            Comparator.comparing(
                    (Expanded.Transition transition) -> transition.origin().moved().birth())
                .thenComparing(transition -> !transition.origin().moved().sets().isEmpty())
                .thenComparing(transition -> transition.origin().moved().population().isEmpty())
                .thenComparingInt(transition -> declared.indexOf(transition.origin().span())))
        .collect(by(transition -> transition.origin().moved()))
        .values()
        .stream()
        .map(
            onAxis ->
                onAxis.stream()
                    .collect(by(transition -> transition.origin().span()))
                    .values()
                    .stream()
                    .map(this::groups)
                    .toList())
        .toList();
  }

  /**
   * A condition such as {@code time - last >= 1} holds from a hair earlier. Otherwise rounding
   * errors would add up, and put each such event just after the row that it is meant to be in.
   */
  private Rewriter forgiving(Node hair) {
    Predicate<Node> timed = node -> node.reads(Node.Reads.TIME);
    Rewriter later =
        new Rewriter(
            nodes, timed, node -> node == nodes.time ? nodes.sum(List.of(node, hair)) : node);
    return new Rewriter(
        nodes,
        timed,
        node ->
            node.op() == Op.LESS_OR_EQUAL
                    && node.reads(Node.Reads.HELD)
                    && !node.reads(Node.Reads.COUNTS)
                ? nodes.or(List.of(node, later.apply(node)))
                : node);
  }

  /** Totals come last, and take what the rates for each individual have left. */
  private List<Group> groups(List<Expanded.Transition> transitions) {
    Map<Variable, Group> each = new LinkedHashMap<>();
    Map<List<Object>, Group> totals = new LinkedHashMap<>();
    for (Expanded.Transition transition : transitions) {
      Variable own = transition.source();
      Map<Variable, Integer> needs = own == null ? transition.effect().needs() : Map.of(own, 1);
      Variable only =
          needs.size() == 1 && needs.containsValue(1) ? needs.keySet().iterator().next() : null;
      Node weight = weight(transition);
      Group group;
      if (only != null
          && !transition.origin().cue().total()
          && (own != null || transition.effect().changes().getOrDefault(only, 0) == -1)) {
        group =
            each.computeIfAbsent(
                only,
                source ->
                    new Group(
                        EventTables.Sharing.EACH,
                        source,
                        Map.of(),
                        new ArrayList<>(),
                        new ArrayList<>()));
        Node count = nodes.leaf(Op.VARIABLE, only);
        weight =
            own != null
                ? weight
                : factoring
                    .without(weight, count)
                    .orElse(nodes.call(Builtin.SHARED, weight, count));
      } else {
        group =
            totals.computeIfAbsent(
                List.of(transition.origin(), needs),
                key ->
                    new Group(
                        EventTables.Sharing.TOTAL,
                        own,
                        needs,
                        new ArrayList<>(),
                        new ArrayList<>()));
      }
      group.transitions().add(transition);
      group.weights().add(weight);
    }
    return Stream.concat(each.values().stream(), totals.values().stream()).toList();
  }

  private Node weight(Expanded.Transition transition) {
    Node weight = nodes.times(transition.rate(), nodes.product(transition.probabilities()));
    Expanded.Meeting meeting = transition.meeting();
    return thresholds.apply(
        meeting == null
            ? weight
            : nodes.times(
                weight, nodes.call(Builtin.SHARED, meeting.partners(), meeting.everyone())));
  }

  public Stream<Node> linkWeights() {
    return links.stream().flatMap(group -> group.weights().stream());
  }

  /** Returns every node that the runtime must find in a slot. */
  public Stream<Node> roots() {
    return Stream.of(
            dynamics
                .steps()
                .flatMap(
                    action ->
                        Stream.concat(
                            Stream.ofNullable(action.target()), action.values().stream())),
            dynamics.events().stream().flatMap(event -> event.timing().values().stream()),
            margins.stream(),
            step.next.stream(),
            step.linear.stream().flatMap(part -> part.coefficients().stream()),
            linkWeights(),
            stayFormulas(),
            moves.values().stream()
                .flatMap(List::stream)
                .flatMap(List::stream)
                .flatMap(List::stream)
                .flatMap(group -> group.weights().stream()),
            Stream.of(nodes.held(Dynamics.STEP)).filter(length -> dynamics.isStepped()))
        .flatMap(part -> part);
  }
}
