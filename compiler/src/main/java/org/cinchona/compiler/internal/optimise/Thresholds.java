package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Span;

/** Turns a comparison of the time with fixed values into a switch, so that engines stop on it. */
final class Thresholds {
  /** The value slope * time + offset. */
  private record Line(Node slope, Node offset) {}

  private final Nodes nodes;
  private final Span span;
  private final Node hair;

  /** A condition that is unchanged at its threshold itself changes a {@code hair} later. */
  Thresholds(Nodes nodes, Span span, Node hair) {
    this.hair = hair;
    this.nodes = nodes;
    this.span = span;
  }

  /** Returns a condition that differs from the given one at one instant at most. */
  Node rewrite(Node node) {
    if ((node.op() != Op.LESS && node.op() != Op.LESS_OR_EQUAL) || !node.reads(Node.Reads.TIME)) {
      return node;
    }
    return line(nodes.subtract(node.arg(0), node.arg(1)))
        .map(
            line -> {
              Node forever = nodes.literal(Double.POSITIVE_INFINITY);
              Node passed =
                  nodes.intern(
                      Op.SWITCH,
                      List.of(
                          nodes.sum(
                              List.of(
                                  nodes.divide(nodes.apply(Op.NEGATE, line.offset()), line.slope()),
                                  nodes.choose(
                                      node.op() == Op.LESS
                                          ? nodes.apply(Op.LESS, line.slope(), nodes.zero)
                                          : nodes.apply(Op.LESS, nodes.zero, line.slope()),
                                      hair,
                                      nodes.zero))),
                          forever,
                          forever),
                      span);
              Node level =
                  nodes.choose(
                      nodes.apply(Op.LESS, line.slope(), nodes.zero),
                      passed,
                      nodes.apply(node.op(), line.offset(), nodes.zero));
              return nodes.choose(
                  nodes.apply(Op.LESS, nodes.zero, line.slope()),
                  nodes.apply(Op.NOT, passed),
                  level);
            })
        .orElse(node);
  }

  /** Tells whether an operator is linear in those of its arguments that are not constant. */
  static boolean isLinear(Node node, Predicate<Node> constant) {
    return switch (node.op()) {
      case SUM, NEGATE -> true;
      case PRODUCT -> node.args().stream().filter(constant.negate()).count() == 1;
      case DIVIDE -> constant.test(node.arg(1));
      default -> false;
    };
  }

  private Optional<Line> line(Node node) {
    if (node.isFixed() || node == nodes.time) {
      return Optional.of(
          node.isFixed() ? new Line(nodes.zero, node) : new Line(nodes.one, nodes.zero));
    }
    boolean linear = isLinear(node, Node::isFixed);
    List<Node> slopes = new ArrayList<>();
    List<Node> offsets = new ArrayList<>();
    for (int i = 0; linear && i < node.args().size(); i++) {
      Node arg = node.arg(i);
      Line part =
          node.op() != Op.SUM && arg.isFixed() ? new Line(arg, arg) : line(arg).orElse(null);
      if (part == null) {
        return Optional.empty();
      }
      slopes.add(part.slope());
      offsets.add(part.offset());
    }
    return linear
        ? Optional.of(new Line(nodes.with(node, slopes), nodes.with(node, offsets)))
        : Optional.empty();
  }
}
