package org.cinchona.compiler.internal.layout;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.NodeSet;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.optimise.FactoredTransition;

/**
 * For each reading of other members' state, the condition on the parameters without which no rule
 * depends on it. So districts whose mixing is multiplied by a parameter of 0 do not touch.
 */
final class Gates {
  /** Those that no rule reads have none. */
  final Map<Node, Node> byCrossing = new LinkedHashMap<>();

  private final Nodes nodes;
  private final Set<Node> overCrossings = new NodeSet();
  private final Map<Node, Set<Node>> ways = new HashMap<>();

  /** {@code rules} are always read. {@code all} are the model's nodes, each after its arguments. */
  Gates(
      List<FactoredTransition> transitions, Stream<Node> rules, Collection<Node> all, Nodes nodes) {
    this.nodes = nodes;
    List<Node> order = new ArrayList<>();
    for (Node node : all) {
      if (!node.isFixed()
          && (node.isCrossing() || node.args().stream().anyMatch(overCrossings::contains))) {
        overCrossings.add(node);
        order.add(node);
      }
    }
    // A history or a switch is kept up by the run, whoever reads it.
    Stream.concat(rules, order.stream().filter(Node::isLeaf))
        .forEach(rule -> read(rule, nodes.one));
    transitions.stream()
        .filter(transition -> overCrossings.contains(transition.driver()))
        .forEach(transition -> read(transition.driver(), isNotZero(transition.factors().get(0))));
    Collections.reverse(order);
    order.stream().filter(ways::containsKey).forEach(this::passOn);
  }

  private void read(Node node, Node gate) {
    if (overCrossings.contains(node)) {
      ways.computeIfAbsent(node, key -> new LinkedHashSet<>()).add(gate);
    }
  }

  private void passOn(Node node) {
    Node gate = nodes.or(List.copyOf(Objects.requireNonNull(ways.get(node))));
    if (node.isCrossing()) {
      byCrossing.put(node, gate);
    }
    if (node.op() == Op.IF && isNational(node.arg(0))) {
      read(node.arg(1), nodes.both(gate, node.arg(0)));
      read(node.arg(2), nodes.both(gate, nodes.apply(Op.NOT, node.arg(0))));
    } else {
      node.args().forEach(arg -> read(arg, nodes.both(gate, isNotZero(node))));
    }
  }

  private static boolean isNational(Node node) {
    return node.isFixed() && node.indices().isEmpty();
  }

  /** Returns a condition that fails only if a value is 0 for every member. */
  private Node isNotZero(Node node) {
    if (node.isFixed() && node.indices().classes().size() <= 1) {
      Node condition = nodes.apply(Op.NOT, nodes.apply(Op.EQUAL, node, nodes.zero));
      return condition.indices().isEmpty()
          ? condition
          : nodes.sumOver(List.of(condition), new Node.Summed(0, node.indices().classAt(0)));
    }
    return switch (node.op()) {
      case PRODUCT -> nodes.and(node.args().stream().map(this::isNotZero).distinct().toList());
      case DIVIDE -> isNotZero(node.arg(0));
      case IF -> node.arg(2) == nodes.zero ? isNotZero(node.arg(1)) : nodes.one;
      default -> nodes.one;
    };
  }
}
