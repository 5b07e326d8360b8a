package org.cinchona.compiler.internal.expand;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Polynomials;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Applies the moves of interactions until none applies, and checks that their order is free. */
final class ImmediateTransitions {
  /** Where an individual ends up, with what probability, and by which interactions. */
  record Landing(long joint, Node probability, Set<String> interactions) {}

  /** Where the moves are written that someone has made. */
  final Set<Span> used = new HashSet<>();

  private final JointStateSpace space;
  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final List<Elaborated.When> rules;
  private final Map<Long, List<Landing>> settled = new HashMap<>();
  private final Set<Long> path = new LinkedHashSet<>();

  private final Polynomials polynomials = new Polynomials();

  ImmediateTransitions(
      JointStateSpace space, Set<String> without, Nodes nodes, Diagnostics diagnostics) {
    this.space = space;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    rules =
        space.population.rules().stream()
            .filter(rule -> !rule.moves().isEmpty() && !without.contains(rule.interaction()))
            .toList();
  }

  List<Landing> settle(long joint) {
    if (rules.isEmpty() || joint == JointStateSpace.GONE) {
      return List.of(new Landing(joint, nodes.one, Set.of()));
    }
    List<Landing> result = settled.get(joint);
    if (result != null) {
      return result;
    }
    path.add(joint);
    Elaborated.When first = null;
    for (Elaborated.When rule : rules) {
      List<Landing> landings = follow(rule, joint);
      if (result == null && !landings.isEmpty()) {
        result = landings;
        first = rule;
      } else if (result != null
          && first != null
          && !landings.isEmpty()
          && !agree(result, landings)) {
        diagnostics.report(
            Code.ORDER_DEPENDENT_RULES,
            rule.span(),
            "from "
                + space.name(joint)
                + " this rule of '"
                + rule.interaction()
                + "' leads to "
                + space.name(landings.get(0).joint())
                + ", but the rule of '"
                + first.interaction()
                + "' at "
                + first.span()
                + " leads to "
                + space.name(result.get(0).joint())
                + ", so the result depends on their order",
            "add a condition to one of them that says which applies");
      }
    }
    path.remove(joint);
    settled.put(joint, result != null ? result : List.of(new Landing(joint, nodes.one, Set.of())));
    if (settled.size() > 10 * space.budget) {
      throw space.tooManyStates(diagnostics);
    }
    return settle(joint);
  }

  /** Applies all the matching moves of one rule at once, and settles what results. */
  private List<Landing> follow(Elaborated.When rule, long joint) {
    if (space.settleTests(nodes, rule.condition(), joint, false) == nodes.zero) {
      return List.of();
    }
    List<Landing> moved = List.of(new Landing(joint, nodes.one, Set.of()));
    Map<Integer, Elaborated.Move> byAxis = new HashMap<>();
    for (Elaborated.Move move : rule.moves()) {
      boolean idle =
          move.axis() >= 0
              && move.branches().size() == 1
              && space.isIn(joint, move.axis(), move.branches().get(0).target());
      if (idle
          || !space.matches(move, joint)
          || space.settleTests(nodes, move.guard(), joint, false) == nodes.zero) {
        continue;
      }
      used.add(move.span());
      Elaborated.Move rival = byAxis.putIfAbsent(move.axis(), move);
      if (rival != null) {
        Choices.reportOverlap(diagnostics, move, rival, space.name(joint));
        continue;
      }
      moved =
          moved.stream()
              .flatMap(
                  landing ->
                      move.branches().stream()
                          .map(
                              branch ->
                                  new Landing(
                                      space.after(landing.joint(), move.axis(), branch.target()),
                                      nodes.times(
                                          landing.probability(),
                                          space.settleTests(
                                              nodes, branch.probability(), joint, false)),
                                      Set.of())))
              .filter(landing -> landing.probability() != nodes.zero)
              .toList();
    }
    return byAxis.isEmpty() ? List.of() : settleAll(rule, moved);
  }

  private List<Landing> settleAll(Elaborated.When rule, List<Landing> moved) {
    Map<Long, Landing> merged = new TreeMap<>();
    for (Landing step : moved) {
      if (path.contains(step.joint())) {
        String loop =
            path.stream()
                .dropWhile(joint -> joint != step.joint())
                .map(space::name)
                .collect(Collectors.joining(" -> "));
        diagnostics.report(
            Code.LOOPING_RULES,
            rule.span(),
            "the moves of '"
                + rule.interaction()
                + "' never end: "
                + loop
                + " -> "
                + space.name(step.joint()),
            "make each move leave a state in which no rule brings it back, and give every 'with' an"
                + " 'else'");
        return List.of();
      }
      for (Landing end : settle(step.joint())) {
        merged.merge(
            end.joint(),
            new Landing(
                end.joint(),
                nodes.times(step.probability(), end.probability()),
                union(end.interactions(), Set.of(rule.interaction()))),
            (a, b) ->
                new Landing(
                    a.joint(),
                    nodes.sum(List.of(a.probability(), b.probability())),
                    union(a.interactions(), b.interactions())));
      }
    }
    return List.copyOf(merged.values());
  }

  static Set<String> union(Set<String> a, Set<String> b) {
    if (a.isEmpty() || b.isEmpty()) {
      return a.isEmpty() ? b : a;
    }
    Set<String> both = new TreeSet<>(a);
    both.addAll(b);
    return both;
  }

  private boolean agree(List<Landing> a, List<Landing> b) {
    return a.size() == b.size()
        && IntStream.range(0, a.size())
            .allMatch(
                i ->
                    a.get(i).joint() == b.get(i).joint()
                        && polynomials.areEqual(a.get(i).probability(), b.get(i).probability()));
  }
}
