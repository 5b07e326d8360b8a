package org.cinchona.compiler.internal.expand;

import java.util.List;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.runtime.internal.model.Subscript;

/** Finds the rules that join members of the index in ways that a block cannot hold. */
final class BlockForms {
  private BlockForms() {}

  static void check(Expanded expanded) {
    for (Elaborated.Population population : expanded.elaborated().populations()) {
      boolean waits =
          population.clocks().stream()
              .anyMatch(clock -> clock.cue().exact() || clock.cue().share());
      population.clocks().stream()
          .filter(clock -> waits && !clock.reach().destination().equals(Subscript.UNUSED))
          .findFirst()
          .ifPresent(
              clock -> {
                throw new Unlike(
                    clock.span(),
                    "it moves individuals between them who may be in a fixed stay or a junction");
              });
    }
    // Linear equations take their exact solution together, whoever's they are.
    for (Dynamics.Equation equation :
        expanded.dynamics().method().equals("rk4")
            ? expanded.dynamics().equations()
            : List.<Dynamics.Equation>of()) {
      if (Rewriter.allUnder(List.of(equation.slope()), node -> node.reads(Node.Reads.COUNTS))
          .stream()
          .anyMatch(
              node ->
                  node.isCrossing()
                      || (node.op() == Op.VARIABLE
                          && !node.indices().equals(equation.variable().indices())))) {
        throw new Unlike(equation.span(), "'rk4' steps the variables of several of them together");
      }
    }
  }
}
