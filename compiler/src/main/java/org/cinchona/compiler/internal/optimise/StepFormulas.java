package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;

/**
 * Writes one fixed step as a formula for each variable. Under {@code rk4} the four stages are
 * written out, and linear parts take their exact solution, whose coefficients the runtime fills in.
 */
public final class StepFormulas {
  /** A linear part's coefficients, and its solution's after half a step and a whole, row by row. */
  public record Linear(int size, List<Node> coefficients, List<Node> half, List<Node> whole) {}

  public final List<Linear> linear = new ArrayList<>();

  /** Each equation's variable after a step. */
  public final List<Node> next = new ArrayList<>();

  private final Nodes nodes;
  private final Node step;
  private final Node halfStep;
  private final List<Dynamics.Equation> equations;
  private final Map<Node, Node> exactHalf = new HashMap<>();
  private final Map<Node, Node> exactWhole = new HashMap<>();

  StepFormulas(Dynamics dynamics, Nodes nodes) {
    this.nodes = nodes;
    step = nodes.held(Dynamics.STEP);
    halfStep = nodes.divide(step, nodes.literal(2));
    equations = dynamics.isStepped() ? dynamics.equations() : List.of();
    List<Node> first = equations.stream().map(Dynamics.Equation::slope).toList();
    if (!dynamics.method().equals("rk4")) {
      IntStream.range(0, first.size()).forEach(i -> next.add(along(i, step, first.get(i))));
      return;
    }
    LinearParts.of(equations, nodes).forEach(this::solve);
    List<Node> second = slopesAfter(halfStep, first, exactHalf);
    List<Node> third = slopesAfter(halfStep, second, exactHalf);
    List<Node> fourth = slopesAfter(step, third, exactWhole);
    for (int i = 0; i < first.size(); i++) {
      Node sum =
          nodes.sum(
              List.of(
                  first.get(i),
                  nodes.times(nodes.literal(2), nodes.sum(List.of(second.get(i), third.get(i)))),
                  fourth.get(i)));
      next.add(
          exactWhole.getOrDefault(
              equations.get(i).variable(),
              first.get(i) == fourth.get(i)
                  ? along(i, step, first.get(i))
                  : along(i, nodes.divide(step, nodes.literal(6)), sum)));
    }
  }

  private Node along(int equation, Node length, Node slope) {
    Dynamics.Equation own = equations.get(equation);
    return nodes.clamp(nodes.sum(List.of(own.variable(), nodes.times(length, slope))), own.range());
  }

  private List<Node> slopesAfter(Node length, List<Node> slopes, Map<Node, Node> exact) {
    Map<Node, Node> values = new HashMap<>(exact);
    IntStream.range(0, slopes.size())
        .forEach(
            i -> values.putIfAbsent(equations.get(i).variable(), along(i, length, slopes.get(i))));
    values.put(nodes.time, nodes.sum(List.of(nodes.time, length)));
    Rewriter stage =
        new Rewriter(
            nodes,
            node -> !node.isSteady() && node.op() != Op.FROZEN,
            node -> node.isLeaf() ? values.getOrDefault(node, node) : node);
    return equations.stream().map(equation -> stage.apply(equation.slope())).toList();
  }

  private void solve(LinearParts.LinearSystem part) {
    int size = part.variables().size();
    Linear solved =
        new Linear(
            size,
            Arrays.stream(part.coefficients()).flatMap(Arrays::stream).toList(),
            new ArrayList<>(),
            new ArrayList<>());
    for (int row = 0; row < size; row++) {
      BitSet reached = new BitSet();
      reach(part, row, reached);
      exactHalf.put(part.variables().get(row), product(part, reached, "half", solved.half()));
      exactWhole.put(part.variables().get(row), product(part, reached, "whole", solved.whole()));
    }
    linear.add(solved);
  }

  /** Marks the columns that a row depends on, however indirectly. The solution's others are 0. */
  private void reach(LinearParts.LinearSystem part, int row, BitSet reached) {
    reached.set(row);
    for (int column = 0;
        row < part.variables().size() && column <= part.variables().size();
        column++) {
      if (!reached.get(column) && part.coefficients()[row][column] != nodes.zero) {
        reach(part, column, reached);
      }
    }
  }

  private Node product(
      LinearParts.LinearSystem part, BitSet reached, String length, List<Node> entries) {
    List<Node> terms = new ArrayList<>();
    for (int column = 0; column <= part.variables().size(); column++) {
      Node entry =
          nodes.held(
              "\"" + length + " step\" " + linear.size() + " " + entries.size(),
              part.variables().get(0).indices());
      entries.add(entry);
      if (reached.get(column)) {
        terms.add(
            column < part.variables().size()
                ? nodes.times(entry, part.variables().get(column))
                : entry);
      }
    }
    return nodes.sum(terms);
  }
}
