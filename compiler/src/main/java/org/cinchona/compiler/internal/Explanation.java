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
import org.cinchona.compiler.internal.expand.Flat;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Printer;
import org.cinchona.compiler.internal.ir.Variable;

/** Shows what the compiler built: the joint states and each expanded transition. */
public final class Explanation {
  private final Flat flat;
  private final Nodes nodes;
  private final PrintWriter out;

  public Explanation(Compilation compilation, PrintWriter out) {
    this.flat = compilation.flat();
    this.nodes = compilation.nodes();
    this.out = out;
  }

  /** Returns a line such as "Human: 30 joint states" for each population, and the totals. */
  public static String size(Flat flat) {
    List<String> parts = new ArrayList<>();
    for (Elaborated.Population population : flat.checked().populations()) {
      parts.add(
          population.name()
              + " has "
              + count(
                  statesOf(flat, population).size(),
                  population.axes().size() > 1 ? "joint state" : "state"));
    }
    if (!flat.checked().pools().isEmpty()) {
      parts.add(count(flat.checked().pools().size(), "compartment"));
    }
    parts.addAll(
        List.of(
            count(flat.flows().size(), "transition"),
            count(flat.checked().parameters().size(), "parameter"),
            count(flat.outputs().size(), "output"),
            count(flat.checked().scenarios().size(), "scenario")));
    return String.join("; ", parts);
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  private static List<Variable> statesOf(Flat flat, Elaborated.Population population) {
    return flat.variables().stream()
        .filter(variable -> variable.population().equals(population.name()))
        .toList();
  }

  /** Writes it as text. */
  public void writeText() {
    out.print("model " + flat.checked().name() + ": " + size(flat) + "\n");
    for (Elaborated.Population population : flat.checked().populations()) {
      out.print(
          "\npopulation "
              + population.name()
              + (population.continuous() ? " (deterministic)" : "")
              + "\n");
      statesOf(flat, population).forEach(state -> out.print("  " + state.name() + "\n"));
    }
    flat.checked()
        .pools()
        .forEach(pool -> out.print("compartment " + pool.variable().name() + "\n"));
    Map<Flat.Origin, List<Flat.Flow>> byOrigin =
        flat.flows().stream()
            .collect(
                Collectors.groupingBy(Flat.Flow::origin, LinkedHashMap::new, Collectors.toList()));
    byOrigin.forEach(
        (origin, flows) -> {
          out.print("\n" + origin.name() + " (" + origin.span() + ")\n");
          flows.forEach(this::writeFlow);
        });
    for (Dynamics.Equation equation :
        flat.dynamics().isStepped() ? flat.dynamics().equations() : List.<Dynamics.Equation>of()) {
      out.print(
          "\nrate of "
              + Printer.print(nodes, equation.variable())
              + " ("
              + equation.span()
              + ")\n    "
              + Printer.print(nodes, equation.slope())
              + "\n");
    }
    for (Dynamics.Event event : flat.dynamics().events()) {
      out.print("\nevent " + event.name() + " (" + event.span() + ")\n");
      event
          .timing()
          .forEach(
              (word, value) -> out.print("    " + word + " " + Printer.print(nodes, value) + "\n"));
    }
  }

  private void writeFlow(Flat.Flow flow) {
    out.print("  " + side(before(flow)) + " -> " + side(after(flow)) + "\n");
    out.print(
        (!flow.origin().cue().event().isEmpty()
                ? "    on " + flow.origin().cue().event() + ", times "
                : flow.origin().cue().share()
                    ? "    share "
                    : flow.source() == null ? "    flux " : "    at ")
            + Printer.print(nodes, flow.rate())
            + "\n");
    if (!flow.probabilities().isEmpty()) {
      out.print("    with " + Printer.print(nodes, nodes.product(flow.probabilities())) + "\n");
    }
    Flat.Meeting meeting = flow.meeting();
    if (meeting != null) {
      out.print("    if the partner is among " + Printer.print(nodes, meeting.partners()) + "\n");
    }
    List<String> counters =
        flow.effect().changes().keySet().stream()
            .filter(variable -> !isState(variable))
            .map(Variable::name)
            .toList();
    if (!counters.isEmpty()) {
      out.print("    counted in " + String.join(", ", counters) + "\n");
    }
    if (!flow.interactions().isEmpty()) {
      out.print("    changed by " + String.join(", ", flow.interactions()) + "\n");
    }
  }

  private static boolean isState(Variable variable) {
    return !variable.population().isEmpty()
        || variable.kind() == Variable.Kind.DISCRETE
        || variable.signed();
  }

  private static Map<Variable, Integer> before(Flat.Flow flow) {
    return flow.source() != null ? Map.of(flow.source(), 1) : flow.effect().needs();
  }

  private static Map<Variable, Integer> after(Flat.Flow flow) {
    Map<Variable, Integer> after = new LinkedHashMap<>(before(flow));
    flow.effect()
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
                    (entry.getValue() == 1 ? "" : entry.getValue() + " ") + entry.getKey().name())
            .collect(Collectors.joining(" + "));
  }

  /** Writes the flow diagram in Graphviz's language. Names hold no quote or backslash. */
  public void writeGraphviz() {
    out.print(
        "digraph \""
            + flat.checked().name()
            + "\" {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
    for (Elaborated.Population population : flat.checked().populations()) {
      out.print(
          "  subgraph \"cluster "
              + population.name()
              + "\" {\n    label=\""
              + population.name()
              + "\";\n");
      statesOf(flat, population).forEach(state -> out.print("    \"" + state.name() + "\";\n"));
      out.print("  }\n");
    }
    flat.checked().pools().forEach(pool -> out.print("  \"" + pool.variable().name() + "\";\n"));
    Set<String> lines = new LinkedHashSet<>();
    for (Flat.Flow flow : flat.flows()) {
      Map<Variable, Integer> from = before(flow);
      Map<Variable, Integer> to = after(flow);
      String name = flow.origin().name();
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
