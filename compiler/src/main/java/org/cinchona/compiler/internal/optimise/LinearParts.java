package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;

/**
 * Finds the equations that are linear among themselves, with coefficients that only events change.
 */
final class LinearParts {
  /** A larger part's exponential would cost more than it saves. */
  private static final int MAX_SIZE = 100;

  /**
   * Variables that read each other, and for each the coefficient of each, with the constant last.
   */
  record LinearSystem(List<Node> variables, Node[][] coefficients) {}

  private final Nodes nodes;
  private final Map<Node, Optional<Map<Node, Node>>> forms = new HashMap<>();

  private LinearParts(Nodes nodes) {
    this.nodes = nodes;
  }

  static List<LinearSystem> of(List<Dynamics.Equation> equations, Nodes nodes) {
    LinearParts finder = new LinearParts(nodes);
    Map<Node, Map<Node, Node>> linear = new LinkedHashMap<>();
    equations.stream()
        .filter(equation -> equation.range().isEmpty())
        .forEach(
            equation ->
                finder
                    .form(equation.slope())
                    .ifPresent(form -> linear.put(equation.variable(), form)));
    for (int before = -1; before != linear.size(); ) {
      before = linear.size();
      linear
          .values()
          .removeIf(
              form ->
                  form.keySet().stream()
                      .anyMatch(read -> read != nodes.one && !linear.containsKey(read)));
    }
    Map<Node, Set<Node>> groups = new HashMap<>();
    linear.forEach(
        (variable, form) -> {
          Set<Node> joined = groups.computeIfAbsent(variable, key -> new HashSet<>(Set.of(key)));
          form.keySet().stream()
              .filter(read -> read != nodes.one && !joined.contains(read))
              .forEach(
                  read ->
                      groups
                          .getOrDefault(read, Set.of(read))
                          .forEach(
                              member -> {
                                joined.add(member);
                                groups.put(member, joined);
                              }));
        });
    List<LinearSystem> parts = new ArrayList<>();
    Set<Node> placed = new HashSet<>();
    for (Node first : linear.keySet()) {
      Set<Node> group = groups.getOrDefault(first, Set.of());
      if (placed.addAll(group) && group.size() <= MAX_SIZE) {
        List<Node> variables = linear.keySet().stream().filter(group::contains).toList();
        parts.add(
            new LinearSystem(
                variables,
                variables.stream()
                    .map(
                        row ->
                            Stream.concat(variables.stream(), Stream.of(nodes.one))
                                .map(
                                    column ->
                                        linear
                                            .getOrDefault(row, Map.of())
                                            .getOrDefault(column, nodes.zero))
                                .toArray(Node[]::new))
                    .toArray(Node[][]::new)));
      }
    }
    return parts;
  }

  /**
   * Returns a formula's coefficient for each variable, and its constant under 1, if it is linear.
   */
  private Optional<Map<Node, Node>> form(Node node) {
    Optional<Map<Node, Node>> form = forms.get(node);
    if (form == null) {
      form =
          node.isSteady()
              ? Optional.of(Map.of(nodes.one, node))
              : node.op() == Op.VARIABLE ? Optional.of(Map.of(node, nodes.one)) : combine(node);
      forms.put(node, form);
    }
    return form;
  }

  private Optional<Map<Node, Node>> combine(Node node) {
    if (!Thresholds.isLinear(node, Node::isSteady)) {
      return Optional.empty();
    }
    Map<Node, Node> sum = new LinkedHashMap<>();
    for (int i = 0; i < node.args().size(); i++) {
      Optional<Map<Node, Node>> part = form(node.arg(i));
      if (part.isEmpty()) {
        return part;
      }
      for (Map.Entry<Node, Node> term : part.get().entrySet()) {
        if (node.op() == Op.SUM) {
          sum.merge(term.getKey(), term.getValue(), (a, b) -> nodes.sum(List.of(a, b)));
        } else if (!node.arg(i).isSteady()) {
          List<Node> args = new ArrayList<>(node.args());
          args.set(i, term.getValue());
          sum.put(term.getKey(), nodes.with(node, args));
        }
      }
    }
    return Optional.of(sum);
  }
}
