package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Periods;
import org.cinchona.compiler.internal.ir.Variable;

/** Splits a rate into a part that is fixed during a run and a part that changes. */
final class Factoring {
  /** Two factors whose product is the original. */
  record Split(Node fixed, Node varying) {}

  private final Nodes nodes;
  private final Map<Node, Split> splits = new HashMap<>();
  private final Map<Node, Boolean> signs = new HashMap<>();

  Factoring(Nodes nodes) {
    this.nodes = nodes;
  }

  /** Splits a value so that, wherever it is not negative, neither factor is. */
  Split of(Node node) {
    Split split = split(node);
    if (isNeverNegative(split.varying()) || isNeverNegative(split.fixed())) {
      return split;
    }
    return new Split(
        nodes.call(Builtin.ABS, split.fixed()),
        nodes.times(nodes.call(Builtin.SIGN, split.fixed()), split.varying()));
  }

  private Split split(Node node) {
    if (node.isFixed()) {
      return new Split(node, nodes.one);
    }
    Split split = splits.get(node);
    if (split == null) {
      split =
          switch (node.op()) {
            case PRODUCT -> {
              List<Split> parts = node.args().stream().map(this::split).toList();
              yield new Split(
                  nodes.product(parts.stream().map(Split::fixed).toList()),
                  nodes.product(parts.stream().map(Split::varying).toList()));
            }
            case DIVIDE -> {
              Split top = split(node.arg(0));
              Split bottom = split(node.arg(1));
              yield new Split(
                  nodes.divide(top.fixed(), bottom.fixed()),
                  nodes.divide(top.varying(), bottom.varying()));
            }
            case IF -> splitChoice(node);
            default -> new Split(nodes.one, node);
          };
      splits.put(node, split);
    }
    return split;
  }

  /**
   * A rate that is switched on and off keeps its coefficient, so that a coverage of 0 removes it.
   */
  private Split splitChoice(Node choice) {
    int arm = choice.arg(2) == nodes.zero ? 1 : choice.arg(1) == nodes.zero ? 2 : 0;
    if (arm == 0) {
      return new Split(nodes.one, choice);
    }
    Split inner = split(choice.arg(arm));
    UnaryOperator<Node> guarded =
        value ->
            nodes.choose(
                choice.arg(0), arm == 1 ? value : nodes.zero, arm == 2 ? value : nodes.zero);
    return new Split(
        choice.arg(0).isFixed() ? guarded.apply(inner.fixed()) : inner.fixed(),
        guarded.apply(inner.varying()));
  }

  private boolean isNeverNegative(Node node) {
    Boolean known = signs.get(node);
    if (known == null) {
      known =
          switch (node.op()) {
            case LITERAL -> node.value() >= 0;
            case PARAMETER, DATUM, NEGATE, LINEAR, STEPPED, HELD, SOLVE -> false;
            case DELAYED -> isNeverNegative(node.arg(0));
            case SWITCH -> !(node.detail(Object.class) instanceof Periods);
            case COUNT -> node.args().stream().allMatch(this::isNeverNegative);
            case VARIABLE -> !node.detail(Variable.class).signed();
            case SUM, PRODUCT, DIVIDE, READ, SUM_OVER ->
                node.args().stream().allMatch(this::isNeverNegative);
            case IF -> isNeverNegative(node.arg(1)) && isNeverNegative(node.arg(2));
            case CALL ->
                switch (node.detail(Builtin.class)) {
                  case FORGIVEN -> isNeverNegative(node.arg(0));
                  case EXP, ABS, SQRT, PRESENT -> true;
                  case POW, SHARED -> isNeverNegative(node.arg(0));
                  case MAX -> node.args().stream().anyMatch(this::isNeverNegative);
                  default -> false;
                };
            default -> true;
          };
      signs.put(node, known);
    }
    return known;
  }

  /** Returns a value divided by one of its factors, or nothing if it has no such factor. */
  Optional<Node> without(Node node, Node factor) {
    if (node == factor) {
      return Optional.of(nodes.one);
    }
    boolean switched = node.op() == Op.IF && node.arg(2) == nodes.zero;
    int end =
        node.op() == Op.PRODUCT
            ? node.args().size()
            : node.op() == Op.DIVIDE ? 1 : switched ? 2 : 0;
    for (int i = switched ? 1 : 0; i < end; i++) {
      Optional<Node> rest = without(node.arg(i), factor);
      if (rest.isPresent()) {
        List<Node> args = new ArrayList<>(node.args());
        args.set(i, rest.get());
        return Optional.of(nodes.with(node, args));
      }
    }
    return Optional.empty();
  }
}
