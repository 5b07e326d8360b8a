package org.cinchona.compiler.internal.layout;

import java.util.EnumSet;
import java.util.Set;
import java.util.function.Predicate;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;

/** Finds the formulas whose value jumps as an input moves, so that no derivative describes them. */
public final class Jumps {
  private static final Set<Builtin> STEPS =
      EnumSet.of(Builtin.FLOOR, Builtin.CEIL, Builtin.ROUND, Builtin.MOD);

  /** A comparison with a number this near 0 guards a division or a logarithm. */
  private static final double GUARD = 1e-6;

  private Jumps() {}

  /** Tells whether a node's own operator jumps with the arguments that vary. */
  public static boolean at(Node node, Predicate<Node> varies) {
    if (node.args().stream().noneMatch(varies)) {
      return false;
    }
    return switch (node.op()) {
      case CALL -> STEPS.contains(node.detail(Builtin.class));
      case LESS, LESS_OR_EQUAL ->
          !guards(node.arg(0), node.arg(1)) && !guards(node.arg(1), node.arg(0));
      default -> false;
    };
  }

  private static boolean guards(Node limit, Node value) {
    return limit.isLiteral()
        && (Double.isInfinite(limit.value())
            || (limit.value() < 0 && limit.value() >= -GUARD)
            || (Math.abs(limit.value()) <= GUARD && !isDifference(value)));
  }

  private static boolean isDifference(Node node) {
    return node.op() == Op.SUM
        && node.args().stream()
            .anyMatch(term -> term.op() == Op.NEGATE || (term.isLiteral() && term.value() < 0));
  }
}
