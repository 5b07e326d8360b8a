package org.cinchona.compiler.internal.differentiate;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.layout.Layout;
import org.cinchona.compiler.internal.layout.Shapes;

/**
 * The phase that gives the derivatives of each shape of formula by its inputs. They weigh the edges
 * of the runtime's graph, for the Jacobian and for a gradient alike.
 *
 * @param byShape for each shape, the derivative by each place among its inputs that is wanted. It
 *     is empty where there is no rule, and the runtime then takes differences.
 */
public record Derivatives(List<Map<Integer, Node>> byShape) {
  /** Derivatives with more operands would be too long for the JIT to compile as one method. */
  private static final int MAX_OPERANDS = 2000;

  public static Derivatives of(Layout layout) {
    Shapes shapes = layout.plan().shapes;
    return new Derivatives(shapes.all.stream().map(shape -> of(shape, shapes.nodes)).toList());
  }

  private static Map<Integer, Node> of(Shapes.Shape shape, Nodes nodes) {
    Map<Integer, Node> partials = new TreeMap<>();
    for (int place : shape.varying().stream().toArray()) {
      Optional<Node> partial =
          Differentiator.partial(nodes, shape.formula(), shape.inputs().get(place));
      if (partial.isEmpty()) {
        return Map.of();
      }
      partials.put(place, partial.get());
    }
    int operands =
        Rewriter.allUnder(partials.values()).stream().mapToInt(node -> node.args().size()).sum();
    return operands + 4 * partials.size() > MAX_OPERANDS ? Map.of() : partials;
  }
}
