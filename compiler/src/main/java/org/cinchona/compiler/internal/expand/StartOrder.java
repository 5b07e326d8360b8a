package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Puts the first values that are not fixed in an order in which each can be computed. */
final class StartOrder {
  private final Map<Node, Dynamics.Step> steps = new LinkedHashMap<>();
  private final Map<Node, Boolean> done = new HashMap<>();
  private final List<Dynamics.Step> ordered = new ArrayList<>();
  private final Diagnostics diagnostics;

  private StartOrder(Diagnostics diagnostics) {
    this.diagnostics = diagnostics;
  }

  /** Makes a step of each amount that is not fixed, which is then left as 0 among the others. */
  static List<Dynamics.Step> takeUnfixed(List<Expanded.Amount> amounts, Span span, Nodes nodes) {
    if (amounts.stream().allMatch(amount -> amount.amount().isFixed())) {
      return List.of();
    }
    Map<Variable, List<Node>> parts =
        amounts.stream()
            .collect(
                Collectors.groupingBy(
                    Expanded.Amount::variable,
                    LinkedHashMap::new,
                    Collectors.mapping(Expanded.Amount::amount, Collectors.toList())));
    amounts.replaceAll(
        amount ->
            new Expanded.Amount(amount.variable(), nodes.zero, amount.states(), amount.members()));
    return parts.entrySet().stream()
        .map(
            part ->
                Dynamics.Step.assign(
                    nodes.leaf(Op.VARIABLE, part.getKey()),
                    part.getKey().name(),
                    nodes.sum(part.getValue()),
                    span))
        .toList();
  }

  static List<Dynamics.Step> of(List<Dynamics.Step> unordered, Diagnostics diagnostics) {
    StartOrder order = new StartOrder(diagnostics);
    unordered.forEach(step -> order.steps.put(Objects.requireNonNull(step.target()), step));
    order.steps.forEach(order::visit);
    return order.ordered;
  }

  private void visit(Node target, Dynamics.Step step) {
    Boolean finished = done.putIfAbsent(target, false);
    if (finished == null) {
      for (Node read : Rewriter.allUnder(step.values(), node -> !node.isFixed())) {
        Dynamics.Step earlier = steps.get(read);
        if (earlier != null) {
          visit(read, earlier);
        }
      }
      done.put(target, true);
      ordered.add(step);
    } else if (!finished) {
      diagnostics.report(
          Code.CYCLE,
          step.span(),
          "the start of '" + step.name() + "' depends on itself",
          "give it a first value that does not read it");
    }
  }
}
