package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Periods;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.grammar.internal.Span;

/**
 * Finds where a formula of the time jumps or bends, and puts a switch there, so that engines stop
 * on it. It follows all that is linear in the time between such edges.
 */
public final class Thresholds {
  /** The value slope * time + offset. Both hold still between edges. */
  private record Line(Node slope, Node offset) {}

  /** What the formulas are for. */
  public enum Use {
    /** Values at an instant, which must be exact there. Only plain comparisons become switches. */
    INSTANT,
    /** Events' conditions. They are looked at between events, before switches can follow those. */
    CONDITION,
    /** Rates and prices, whose value at a single instant does not matter. */
    RATE
  }

  private final Nodes nodes;
  private final Span span;
  private final Node hair;
  private final Use use;
  private final Map<Node, Optional<Line>> lines = new HashMap<>();

  /** A condition that is unchanged at its threshold itself changes a {@code hair} later. */
  Thresholds(Nodes nodes, Span span, Node hair, Use use) {
    this.hair = hair;
    this.nodes = nodes;
    this.span = span;
    this.use = use;
  }

  /** Returns what rewrites whole formulas. */
  public static Rewriter of(Nodes nodes, Span span, Node hair, Use use) {
    return new Rewriter(
        nodes,
        node -> node.reads(Node.Reads.TIME),
        new Thresholds(nodes, span, hair, use)::rewrite);
  }

  /** Returns a value that differs from the given one only at its edges. */
  Node rewrite(Node node) {
    if (!node.reads(Node.Reads.TIME)) {
      return node;
    }
    return switch (node.op()) {
      case LESS, LESS_OR_EQUAL -> compare(node.op(), node.arg(0), node.arg(1)).orElse(node);
      case EQUAL -> use == Use.INSTANT ? node : equal(node.arg(0), node.arg(1)).orElse(node);
      case CALL -> use == Use.INSTANT ? node : call(node).orElse(node);
      default -> node;
    };
  }

  private Optional<Node> equal(Node left, Node right) {
    return compare(Op.LESS_OR_EQUAL, left, right)
        .flatMap(
            below -> compare(Op.LESS_OR_EQUAL, right, left).map(above -> nodes.both(below, above)));
  }

  private Optional<Node> compare(Op op, Node left, Node right) {
    return line(nodes.subtract(left, right))
        .map(
            line -> {
              Node forever = nodes.literal(Double.POSITIVE_INFINITY);
              Node passed =
                  nodes.intern(
                      Op.SWITCH,
                      List.of(
                          zeroOf(line, op == Op.LESS ? falls(line) : rises(line)),
                          forever,
                          forever),
                      span);
              Node level =
                  nodes.choose(falls(line), passed, nodes.apply(op, line.offset(), nodes.zero));
              return nodes.choose(rises(line), nodes.apply(Op.NOT, passed), level);
            });
  }

  private Node rises(Line line) {
    return nodes.apply(Op.LESS, nodes.zero, line.slope());
  }

  private Node falls(Line line) {
    return nodes.apply(Op.LESS, line.slope(), nodes.zero);
  }

  /** Returns when a line is 0, or a hair later. */
  private Node zeroOf(Line line, Node later) {
    return nodes.sum(
        List.of(
            nodes.divide(negate(line.offset()), line.slope()),
            nodes.choose(later, hair, nodes.zero)));
  }

  private Node negate(Node value) {
    return nodes.apply(Op.NEGATE, value);
  }

  private Optional<Node> call(Node node) {
    Node x = node.arg(0);
    Node y = node.arg(node.args().size() - 1);
    return switch (node.detail(Builtin.class)) {
      case FLOOR -> floor(x);
      case CEIL -> floor(negate(x)).map(this::negate);
      case ROUND -> floor(nodes.sum(List.of(x, nodes.literal(0.5))));
      case MOD ->
          isLevel(y)
              ? floor(nodes.divide(x, y)).map(rounds -> remainder(x, y, rounds))
              : Optional.empty();
      case ABS ->
          compare(Op.LESS, x, nodes.zero)
              .map(below -> alike(node, nodes.choose(below, negate(x), x)));
      case MIN -> compare(Op.LESS, x, y).map(below -> alike(node, nodes.choose(below, x, y)));
      case MAX -> compare(Op.LESS, x, y).map(below -> alike(node, nodes.choose(below, y, x)));
      case SIGN ->
          compare(Op.LESS, nodes.zero, x)
              .flatMap(
                  above ->
                      compare(Op.LESS, x, nodes.zero).map(below -> nodes.subtract(above, below)));
      default -> Optional.empty();
    };
  }

  /**
   * Just after an edge the difference may be a rounding error below 0, which a root cannot take.
   */
  private Node remainder(Node x, Node divisor, Node rounds) {
    Node rest = nodes.subtract(x, nodes.times(divisor, rounds));
    Node value =
        nodes.choose(
            nodes.apply(Op.LESS, nodes.zero, divisor),
            nodes.call(Builtin.MAX, rest, nodes.zero),
            rest);
    lines.put(value, line(rest));
    return value;
  }

  /** Returns a continuous value as it was written, but with the switch of its pieces. */
  private Node alike(Node written, Node pieces) {
    Node value =
        pieces.op() == Op.IF
            ? nodes.intern(Op.IF, List.of(pieces.arg(0), written, written), "")
            : written;
    lines.put(value, line(pieces));
    return value;
  }

  private Optional<Node> floor(Node value) {
    return line(value)
        .map(
            line -> {
              Node period = nodes.divide(nodes.one, nodes.call(Builtin.ABS, line.slope()));
              Node rounds =
                  nodes.intern(
                      Op.SWITCH, List.of(zeroOf(line, falls(line)), period), new Periods(span));
              return nodes.choose(
                  rises(line),
                  rounds,
                  nodes.choose(
                      falls(line),
                      nodes.subtract(negate(rounds), nodes.one),
                      nodes.call(Builtin.FLOOR, line.offset())));
            });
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

  private boolean isLevel(Node node) {
    return switch (use) {
      case INSTANT -> node.isFixed();
      case CONDITION -> node.isSteady() && !node.reads(Node.Reads.HELD);
      case RATE -> node.isSteady();
    };
  }

  private Optional<Line> line(Node node) {
    Optional<Line> line = lines.get(node);
    if (line == null) {
      line =
          isLevel(node)
              ? Optional.of(new Line(nodes.zero, node))
              : node == nodes.time ? Optional.of(new Line(nodes.one, nodes.zero)) : combine(node);
      lines.put(node, line);
    }
    return line;
  }

  private Optional<Line> combine(Node node) {
    boolean choice = node.op() == Op.IF && isLevel(node.arg(0));
    if (!choice && !node.isGathered() && !isLinear(node, this::isLevel)) {
      return Optional.empty();
    }
    List<Node> slopes = new ArrayList<>();
    List<Node> offsets = new ArrayList<>();
    for (Node arg : node.args()) {
      boolean kept = choice ? slopes.isEmpty() : node.op() != Op.SUM && isLevel(arg);
      Line part = kept ? new Line(arg, arg) : line(arg).orElse(null);
      if (part == null) {
        return Optional.empty();
      }
      slopes.add(part.slope());
      offsets.add(part.offset());
    }
    return Optional.of(new Line(nodes.with(node, slopes), nodes.with(node, offsets)));
  }
}
