package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.NodeSet;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;

/**
 * Finds the rates and prices that may be steep in a count. Ratios of sums and low powers never are:
 * a small relative change in the counts changes them little.
 *
 * @param formulas those that may be steep
 * @param margins the differences at whose zeros they jump or have a corner
 * @param curved the counts that some rate or price reads other than in proportion
 */
public record Curvature(List<Node> formulas, List<Node> margins, List<Node> curved) {
  /** The greatest relative change of a gentle formula, for each relative change in its counts. */
  private static final double GENTLE = 4;

  private static final double STEEP = Double.POSITIVE_INFINITY;

  public static Curvature of(List<Node> roots, Nodes nodes) {
    double[] elasticities = new double[nodes.size()];
    Rewriter.allUnder(roots, node -> node.reads(Node.Reads.COUNTS))
        .forEach(
            node ->
                elasticities[node.number()] = elasticity(node, arg -> elasticities[arg.number()]));
    Predicate<Node> steep = node -> elasticities[node.number()] > GENTLE;
    List<Node> formulas = roots.stream().filter(steep).distinct().toList();
    return new Curvature(
        formulas,
        Rewriter.allUnder(formulas, steep).stream()
            .filter(node -> !node.reads(Node.Reads.UNKNOWN))
            .flatMap(node -> margin(node, nodes).stream())
            .distinct()
            .toList(),
        curved(roots));
  }

  private static List<Node> curved(List<Node> roots) {
    Predicate<Node> isFormula = node -> node.reads(Node.Reads.COUNTS) && !node.isCount();
    // The formulas that are in proportion to some whole count.
    Set<Node> proportional = new NodeSet();
    Predicate<Node> follows =
        node -> proportional.contains(node) || (node.isCount() && isWhole(node));
    List<Node> bent = new ArrayList<>();
    for (Node node : Rewriter.allUnder(roots, isFormula)) {
      List<Node> straight =
          switch (node.op()) {
            case SUM, NEGATE, READ -> node.args();
            case PRODUCT, SUM_OVER ->
                node.args().stream().filter(follows).count() > 1 ? List.of() : node.args();
            case DIVIDE -> List.of(node.arg(0));
            case IF -> node.args().subList(1, 3);
            case CALL ->
                node.detail(Builtin.class) == Builtin.SHARED ? List.of(node.arg(0)) : List.of();
            default -> List.of();
          };
      node.args().stream().filter(arg -> !straight.contains(arg)).forEach(bent::add);
      if (straight.stream().anyMatch(follows)) {
        proportional.add(node);
      }
    }
    return Stream.concat(
            bent.stream(),
            Rewriter.allUnder(bent, isFormula).stream().flatMap(node -> node.args().stream()))
        .filter(Node::isCount)
        .distinct()
        .toList();
  }

  private static boolean isWhole(Node count) {
    return (count.op() == Op.COUNT || count.isGathered())
        ? count.args().stream().anyMatch(Curvature::isWhole)
        : count.op() != Op.VARIABLE
            || count.detail(Variable.class).kind() != Variable.Kind.CONTINUOUS;
  }

  private static Optional<Node> margin(Node node, Nodes nodes) {
    Builtin function = node.op() == Op.CALL ? node.detail(Builtin.class) : null;
    if (function == Builtin.ABS || function == Builtin.SIGN) {
      return Optional.of(node.arg(0));
    }
    return isComparison(node) || function == Builtin.MIN || function == Builtin.MAX
        ? Optional.of(nodes.subtract(node.arg(0), node.arg(1)))
        : Optional.empty();
  }

  private static boolean isComparison(Node node) {
    return node.op() == Op.LESS || node.op() == Op.LESS_OR_EQUAL || node.op() == Op.EQUAL;
  }

  private static double elasticity(Node node, ToDoubleFunction<Node> of) {
    double sum = 0;
    double most = 0;
    for (Node arg : node.args()) {
      sum += of.applyAsDouble(arg);
      most = Math.max(most, of.applyAsDouble(arg));
    }
    if (node.op() == Op.VARIABLE) {
      return node.detail(Variable.class).kind() == Variable.Kind.CONTINUOUS ? 0 : 1;
    }
    if (sum == 0) {
      return 0;
    }
    if (isComparison(node)) {
      // A count that is near 0 already takes single events.
      boolean emptiness =
          node.args().stream().allMatch(arg -> arg.is(0) || arg.isCount())
              && node.args().stream().anyMatch(arg -> arg.is(0));
      return emptiness ? 0 : STEEP;
    }
    return switch (node.op()) {
      case PRODUCT, DIVIDE, READ, SUM_OVER -> sum;
      case SUM -> node.args().stream().anyMatch(Curvature::isNegative) ? STEEP : most;
      case COUNT, NEGATE, PROBABILITY, IF, NOT, AND, OR -> most;
      case CALL ->
          switch (node.detail(Builtin.class)) {
            case SQRT, PRESENT, FORGIVEN -> most;
            case SHARED -> sum;
            case POW -> node.arg(1).isLiteral() ? most * Math.abs(node.arg(1).value()) : STEEP;
            default -> STEEP;
          };
      default -> STEEP;
    };
  }

  private static boolean isNegative(Node term) {
    return term.op() == Op.NEGATE
        || (term.isLiteral() && term.value() < 0)
        || (term.op() == Op.PRODUCT && term.args().stream().anyMatch(Curvature::isNegative));
  }
}
