package org.cinchona.compiler.internal;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Printer;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.runtime.internal.model.Subscript;

/** Shows what the compiler built: the joint states and each expanded transition. */
public final class Explanation {
  /** An index with more members is shown as its block. */
  private static final int SHOWN_MEMBERS = 30;

  private final Expanded expanded;
  private final Nodes nodes;
  private final PrintWriter out;

  public Explanation(Compilation compilation, PrintWriter out) {
    Compilation shown =
        compilation.expanded().elaborated().classes().size() <= SHOWN_MEMBERS
            ? compilation.unrolled()
            : compilation;
    this.expanded = shown.expanded();
    this.nodes = shown.nodes();
    this.out = out;
  }

  /** Returns a line such as "Human: 30 joint states" for each population, and the totals. */
  public static String size(Expanded expanded) {
    List<String> parts = new ArrayList<>();
    for (Elaborated.Population population : expanded.elaborated().populations()) {
      parts.add(
          population.name()
              + " has "
              + count(
                  instances(
                      expanded, statesOf(expanded, population).stream().map(Variable::indices)),
                  population.axes().size() > 1 ? "joint state" : "state"));
    }
    if (!expanded.elaborated().pools().isEmpty()) {
      parts.add(count(expanded.elaborated().pools().size(), "compartment"));
    }
    parts.addAll(
        List.of(
            count(
                instances(expanded, expanded.transitions().stream().map(Explanation::indicesOf)),
                "transition"),
            count(
                instances(
                    expanded,
                    expanded.elaborated().parameters().stream().map(Elaborated.Param::indices)),
                "parameter"),
            count(
                instances(expanded, expanded.outputs().stream().map(Elaborated.Output::indices)),
                "output"),
            count(expanded.elaborated().scenarios().size(), "scenario")));
    return String.join("; ", parts);
  }

  private static long instances(Expanded expanded, Stream<FreeIndices> each) {
    return each.mapToLong(indices -> expanded.elaborated().classes().instances(indices.home()))
        .sum();
  }

  private static FreeIndices indicesOf(Expanded.Transition transition) {
    return transition.effect().changes().keySet().stream()
        .filter(variable -> variable.at().equals(Subscript.UNUSED))
        .map(Variable::indices)
        .reduce(transition.rate().indices(), FreeIndices::with);
  }

  private static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  private static List<Variable> statesOf(Expanded expanded, Elaborated.Population population) {
    return expanded.variables().stream()
        .filter(variable -> variable.population().equals(population.name()))
        .toList();
  }

  /** Writes it as text. */
  public void writeText() {
    out.print("model " + expanded.elaborated().name() + ": " + size(expanded) + "\n");
    for (Elaborated.Population population : expanded.elaborated().populations()) {
      out.print(
          "\npopulation "
              + population.name()
              + (population.continuous() ? " (deterministic)" : "")
              + "\n");
      statesOf(expanded, population).forEach(state -> out.print("  " + state.name() + "\n"));
    }
    expanded
        .elaborated()
        .pools()
        .forEach(pool -> out.print("compartment " + pool.variable().name() + "\n"));
    Map<Expanded.Origin, List<Expanded.Transition>> byOrigin =
        expanded.transitions().stream()
            .collect(
                Collectors.groupingBy(
                    Expanded.Transition::origin, LinkedHashMap::new, Collectors.toList()));
    byOrigin.forEach(
        (origin, transitions) -> {
          out.print("\n" + origin.name() + " (" + origin.span() + ")\n");
          transitions.forEach(this::writeFlow);
        });
    for (Dynamics.Equation equation :
        expanded.dynamics().isStepped()
            ? expanded.dynamics().equations()
            : List.<Dynamics.Equation>of()) {
      out.print(
          "\nrate of "
              + Printer.print(nodes, equation.variable())
              + " ("
              + equation.span()
              + ")\n    "
              + Printer.print(nodes, equation.slope())
              + "\n");
    }
    for (Dynamics.Event event : expanded.dynamics().events()) {
      out.print("\nevent " + event.name() + " (" + event.span() + ")\n");
      event
          .timing()
          .forEach(
              (word, value) -> out.print("    " + word + " " + Printer.print(nodes, value) + "\n"));
    }
  }

  private void writeFlow(Expanded.Transition transition) {
    out.print("  " + side(before(transition)) + " -> " + side(after(transition)) + "\n");
    out.print(
        (!transition.origin().cue().event().isEmpty()
                ? "    on " + transition.origin().cue().event() + ", times "
                : transition.origin().cue().share()
                    ? "    share "
                    : transition.source() == null ? "    flux " : "    at ")
            + Printer.print(nodes, transition.rate())
            + "\n");
    if (!transition.probabilities().isEmpty()) {
      out.print(
          "    with " + Printer.print(nodes, nodes.product(transition.probabilities())) + "\n");
    }
    Expanded.Meeting meeting = transition.meeting();
    if (meeting != null) {
      out.print("    if the partner is among " + Printer.print(nodes, meeting.partners()) + "\n");
    }
    List<String> counters =
        transition.effect().changes().keySet().stream()
            .filter(variable -> !isState(variable))
            .map(Variable::name)
            .toList();
    if (!counters.isEmpty()) {
      out.print("    counted in " + String.join(", ", counters) + "\n");
    }
    if (!transition.interactions().isEmpty()) {
      out.print("    changed by " + String.join(", ", transition.interactions()) + "\n");
    }
  }

  private static boolean isState(Variable variable) {
    return !variable.population().isEmpty()
        || variable.kind() == Variable.Kind.DISCRETE
        || variable.signed();
  }

  private static Map<Variable, Integer> before(Expanded.Transition transition) {
    return transition.source() != null
        ? Map.of(transition.source(), 1)
        : transition.effect().needs();
  }

  private static Map<Variable, Integer> after(Expanded.Transition transition) {
    Map<Variable, Integer> after = new LinkedHashMap<>(before(transition));
    transition
        .effect()
        .changes()
        .forEach((variable, change) -> after.merge(variable, change, Integer::sum));
    after.entrySet().removeIf(entry -> entry.getValue() == 0 || !isState(entry.getKey()));
    return after;
  }

  private static String side(Map<Variable, Integer> amounts) {
    return amounts.isEmpty()
        ? "nothing"
        : amounts.entrySet().stream()
            .map(
                entry ->
                    (entry.getValue() == 1 ? "" : entry.getValue() + " ")
                        + entry.getKey().name()
                        + Printer.subscripts(List.of(entry.getKey().at())))
            .collect(Collectors.joining(" + "));
  }

  /** Writes the transition diagram in Graphviz's language. Names hold no quote or backslash. */
  public void writeGraphviz() {
    out.print(
        "digraph \""
            + expanded.elaborated().name()
            + "\" {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
    for (Elaborated.Population population : expanded.elaborated().populations()) {
      out.print(
          "  subgraph \"cluster "
              + population.name()
              + "\" {\n    label=\""
              + population.name()
              + "\";\n");
      statesOf(expanded, population).forEach(state -> out.print("    \"" + state.name() + "\";\n"));
      out.print("  }\n");
    }
    expanded
        .elaborated()
        .pools()
        .forEach(pool -> out.print("  \"" + pool.variable().name() + "\";\n"));
    Set<String> lines = new LinkedHashSet<>();
    for (Expanded.Transition transition : expanded.transitions()) {
      Map<Variable, Integer> from = before(transition);
      Map<Variable, Integer> to = after(transition);
      String name = transition.origin().name();
      if (Stream.of(from, to).allMatch(side -> side.size() == 1 && side.containsValue(1))) {
        lines.add(edge(side(from), side(to), name));
      } else {
        String hub = name + " event";
        lines.add("\"" + hub + "\" [shape=plaintext, label=\"" + name + "\"]");
        from.forEach(
            (variable, count) ->
                lines.add(edge(variable.name(), hub, count == 1 ? "" : count.toString())));
        to.forEach(
            (variable, count) ->
                lines.add(edge(hub, variable.name(), count == 1 ? "" : count.toString())));
      }
    }
    lines.forEach(line -> out.print("  " + line + ";\n"));
    out.print("}\n");
  }

  private static String edge(String from, String to, String label) {
    return "\""
        + from
        + "\" -> \""
        + to
        + "\""
        + (label.isEmpty() ? "" : " [label=\"" + label + "\"]");
  }
}
