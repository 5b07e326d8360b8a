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
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.NodeSet;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.optimise.FactoredTransition;

/**
 * For each reading of other members' state, the fixed values that all rules multiply it by. If one
 * is 0 the reading is no contact, so districts whose mixing is switched off do not touch.
 */
final class Gates {
  /** Those that no rule reads are absent. */
  final Map<Node, Set<Node>> byCrossing = new LinkedHashMap<>();

  private final Nodes nodes;
  private final Set<Node> overCrossings = new NodeSet();
  private final Map<Node, Set<Node>> gates = new HashMap<>();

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
        .forEach(rule -> read(rule, Set.of(), nodes.one));
    transitions.forEach(
        transition -> read(transition.driver(), Set.of(), transition.factors().get(0)));
    Collections.reverse(order);
    order.stream().filter(gates::containsKey).forEach(this::passOn);
  }

  /** Notes a reader that has some gates, and that vanishes with a value. */
  private void read(Node node, Set<Node> outer, Node value) {
    if (overCrossings.contains(node)) {
      Set<Node> own =
          Stream.concat(outer.stream(), factors(value))
              .collect(Collectors.toCollection(LinkedHashSet::new));
      gates.computeIfAbsent(node, key -> own).retainAll(own);
    }
  }

  private void passOn(Node node) {
    Set<Node> own = Objects.requireNonNull(gates.get(node));
    if (node.isCrossing()) {
      byCrossing.put(node, own);
    }
    if (node.op() == Op.IF && node.arg(0).isFixed()) {
      read(node.arg(1), own, node.arg(0));
      read(node.arg(2), own, nodes.apply(Op.NOT, node.arg(0)));
    } else {
      node.args().forEach(arg -> read(arg, own, node));
    }
  }

  /**
   * Returns the fixed values that a value vanishes with. Those of pairs are weights, and have their
   * own pattern.
   */
  private Stream<Node> factors(Node node) {
    return switch (node.op()) {
      case PRODUCT -> node.args().stream().flatMap(this::factors);
      case DIVIDE -> factors(node.arg(0));
      case IF -> node.arg(2) == nodes.zero ? factors(node.arg(1)) : itself(node);
      default -> itself(node);
    };
  }

  private static Stream<Node> itself(Node node) {
    return Stream.of(node)
        .filter(own -> own.isFixed() && !own.isLiteral() && own.indices().classes().size() <= 1);
  }
}
