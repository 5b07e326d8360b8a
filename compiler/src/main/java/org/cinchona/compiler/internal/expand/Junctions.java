package org.cinchona.compiler.internal.expand;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.runtime.internal.fault.Code;

/** Checks the transitions of a model in fixed steps, and orders its junctions. */
public final class Junctions {
  private Junctions() {}

  /** Returns the transitions out of each junction, which comes after all that lead to it. */
  public static Map<Variable, List<Expanded.Transition>> inOrder(Expanded expanded) {
    Map<Variable, List<Expanded.Transition>> left = all(expanded);
    Map<Variable, List<Expanded.Transition>> ordered = new LinkedHashMap<>();
    for (int before = -1; before != left.size(); ) {
      before = left.size();
      Set<Variable> fed = new HashSet<>();
      left.values().stream()
          .flatMap(List::stream)
          .forEach(
              transition ->
                  transition
                      .effect()
                      .changes()
                      .forEach(
                          (variable, change) -> {
                            if (change > 0) {
                              fed.add(variable);
                            }
                          }));
      left.forEach(
          (junction, transitions) -> {
            if (!fed.contains(junction)) {
              ordered.put(junction, transitions);
            }
          });
      left.keySet().retainAll(fed);
    }
    return ordered;
  }

  private static Map<Variable, List<Expanded.Transition>> all(Expanded expanded) {
    return expanded.transitions().stream()
        .filter(transition -> transition.origin().cue().share())
        .collect(
            Collectors.groupingBy(
                transition -> Objects.requireNonNull(transition.source()),
                LinkedHashMap::new,
                Collectors.toList()));
  }

  static void check(Expanded expanded, Nodes nodes, Diagnostics diagnostics) {
    if (!expanded.dynamics().isStepped()) {
      return;
    }
    Set<Variable> junctions = all(expanded).keySet();
    Set<Variable> ordered = inOrder(expanded).keySet();
    Set<String> flows =
        nodes.all(Op.FLOW).stream()
            .map(flow -> flow.detail(Elaborated.Events.class).label())
            .collect(Collectors.toSet());
    for (Expanded.Transition transition : expanded.transitions()) {
      Expanded.Origin origin = transition.origin();
      Variable source = transition.source();
      boolean everyStep = origin.cue().event().isEmpty();
      if (everyStep && expanded.dynamics().method().equals("rk4")) {
        diagnostics.report(
            Code.BAD_SETTING,
            origin.span(),
            "'rk4' advances variables alone, but '"
                + origin.name()
                + "' moves individuals at a rate",
            "write 'method = euler', or leave the method out");
      } else if (everyStep
          && Stream.concat(Stream.of(transition.rate()), transition.probabilities().stream())
              .anyMatch(node -> node.reads(Node.Reads.FLOWS))) {
        diagnostics.report(
            Code.CYCLE,
            origin.span(),
            "'" + origin.name() + "' reads 'flow', which is known only after the step's rates",
            "let an event keep the last step's flow in a variable, and read that");
      } else if (origin.cue().exact()
          && transition.effect().changes().keySet().stream()
              .anyMatch(
                  variable -> junctions.contains(variable) || flows.contains(variable.name()))) {
        diagnostics.report(
            Code.MISPLACED,
            origin.span(),
            "a fixed stay ends after the step's other moves, too late for a junction or for 'flow'",
            "write its outcomes as a 'split', and count it with 'events'");
      } else if (source != null
          && junctions.contains(source)
          && everyStep
          && !origin.cue().share()) {
        diagnostics.report(
            Code.MISPLACED,
            origin.span(),
            source.name() + " is a junction, which holds nobody, so it cannot be left at a rate",
            "write 'share WEIGHT' for each way out of it, or name the other states in place of"
                + " 'any'");
      } else if (source != null && origin.cue().share() && !ordered.contains(source)) {
        diagnostics.report(
            Code.CYCLE,
            origin.span(),
            "the junction " + source.name() + " is in or after a loop of junctions",
            "put a state that holds people into the loop");
      }
    }
  }
}
