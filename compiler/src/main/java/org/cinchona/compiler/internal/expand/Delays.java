package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/**
 * Takes {@code delayed} down to the smooth formulas of the state, which a run keeps in its history.
 * The time and the switches are shifted instead, so their delayed jumps are edges like any other.
 */
final class Delays {
  private static final Set<Builtin> UNEVEN =
      EnumSet.of(
          Builtin.ABS,
          Builtin.SIGN,
          Builtin.FLOOR,
          Builtin.CEIL,
          Builtin.ROUND,
          Builtin.MIN,
          Builtin.MAX,
          Builtin.MOD,
          Builtin.ATAN2);

  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final Map<Node, Boolean> smooth = new HashMap<>();
  private final Map<List<Node>, Node> shifted = new HashMap<>();

  private final Predicate<Variable> isTotal;

  Delays(Nodes nodes, Predicate<Variable> isTotal, Diagnostics diagnostics) {
    this.isTotal = isTotal;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
  }

  /** Replaces a delay whose arguments hold none. */
  Node resolve(Node delay) {
    return shift(delay.arg(0), delay.arg(1), delay.detail(Span.class));
  }

  /** Returns a formula as it is at the start, when the history holds the present alone. */
  static Node atStart(Node formula, Nodes nodes) {
    return new Rewriter(
            nodes,
            node -> node.reads(Node.Reads.HISTORY),
            node -> node.op() == Op.DELAYED ? node.arg(0) : node)
        .apply(formula);
  }

  private Node shift(Node node, Node lag, Span span) {
    if (node.isFixed() || node.op() == Op.UNKNOWN) {
      return node;
    }
    Node known = shifted.get(List.of(node, lag));
    if (known == null) {
      known =
          switch (node.op()) {
            case TIME -> nodes.subtract(node, lag);
            case SWITCH -> later(node, lag, span);
            case DELAYED ->
                kept(node.arg(0), nodes.sum(List.of(lag, shift(node.arg(1), lag, span))), span);
            case HELD, VARIABLE -> kept(node, lag, span);
            case READ, SUM_OVER -> across(node, lag, span);
            default ->
                isSmooth(node)
                    ? kept(node, lag, span)
                    : nodes.with(
                        node, node.args().stream().map(arg -> shift(arg, lag, span)).toList());
          };
      shifted.put(List.of(node, lag), known);
    }
    return known;
  }

  /** Each member keeps its own history, unless the lag is the reader's. */
  private Node across(Node crossing, Node lag, Span span) {
    if (lag.indices().isEmpty()) {
      return nodes.with(
          crossing, crossing.args().stream().map(arg -> shift(arg, lag, span)).toList());
    }
    if (!isSmoothAcross(crossing)) {
      throw new Unlike(span, "each delays the others' jumps by a lag of its own");
    }
    return kept(crossing, lag, span);
  }

  private boolean isSmoothAcross(Node node) {
    return node.isCrossing() ? node.args().stream().allMatch(this::isSmoothAcross) : isSmooth(node);
  }

  /** A lag that moves is checked during the run, so it keeps its place in the text. */
  private Node kept(Node value, Node lag, Span span) {
    return nodes.intern(Op.DELAYED, List.of(value, lag), lag.isFixed() ? "" : span);
  }

  private Node later(Node edges, Node lag, Span span) {
    if (!lag.isFixed()) {
      diagnostics.report(
          Code.NOT_FIXED,
          span,
          "a schedule or a series can be delayed only by a lag that is fixed during a run",
          "use numbers and parameters in the lag");
      return nodes.error;
    }
    List<Node> times = new ArrayList<>(edges.args());
    if (edges.detail(Object.class) instanceof Elaborated.Corners corners) {
      times.replaceAll(time -> nodes.sum(List.of(time, lag)));
      return nodes.intern(
          Op.SWITCH,
          times,
          new Elaborated.Corners(
              corners.limited(), corners.span(), nodes.sum(List.of(corners.lag(), lag))));
    }
    times.set(0, nodes.sum(List.of(times.get(0), lag)));
    return nodes.intern(Op.SWITCH, times, edges.detail(Object.class));
  }

  private boolean isSmooth(Node node) {
    Boolean known = node.isFixed() ? Boolean.TRUE : smooth.get(node);
    if (known == null) {
      known =
          switch (node.op()) {
                // A total is kept by itself, so that a steady start can move its whole past to end
                // at 0.
                case VARIABLE -> !isTotal.test(node.detail(Variable.class));
                case COUNT, SUM, PRODUCT, DIVIDE, NEGATE -> true;
                case IF -> node.arg(0).isFixed();
                case CALL -> !UNEVEN.contains(node.detail(Builtin.class));
                default -> false;
              }
              && node.args().stream().allMatch(this::isSmooth);
      smooth.put(node, known);
    }
    return known;
  }
}
