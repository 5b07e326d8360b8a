package org.cinchona.compiler.internal.elaborate;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.ParameterValues;

/** Checks compartments and reactions. */
final class Reactions {
  private static final int MAX_STOICHIOMETRY = 1_000_000_000;

  private final Expressions expressions;
  private final Context context;

  Reactions(Expressions expressions) {
    this.expressions = expressions;
    context = expressions.context;
  }

  Elaborated.Compartment pool(Declaration.Compartment pool) {
    Variable variable = context.compartment(pool.name());
    double largest = variable.signed() ? Double.MAX_VALUE : ParameterValues.MAX_COUNT;
    return new Elaborated.Compartment(
        IndexedName.of(pool.name().text()),
        variable,
        Initials.amount(
            expressions,
            pool.initial(),
            Scope.TOP,
            "the start of '" + pool.name() + "'",
            variable.signed() ? -largest : 0,
            largest),
        pool.name().span());
  }

  Elaborated.Reaction reaction(Declaration.Reaction reaction) {
    Nodes nodes = context.nodes;
    Map<Variable, Integer> left = side(reaction.left());
    Item.Clock clock = reaction.clock();
    Node flux = expressions.rate(clock, Scope.TOP, expressions.guard(clock.guard(), Scope.TOP));
    if (clock.word().equals("share")) {
      context.diagnostics.report(
          Code.MISPLACED,
          clock.rate().span(),
          "only a state of a population can be a junction",
          "write the compartments as a 'population'");
    } else if (!clock.total() && left.size() == 1 && left.containsValue(1)) {
      flux = nodes.times(flux, nodes.leaf(Op.VARIABLE, left.keySet().iterator().next()));
    } else if (!clock.total()) {
      context.diagnostics.report(
          Code.BAD_STOICHIOMETRY,
          clock.rate().span(),
          "'"
              + clock.word()
              + "' is "
              + (clock.event() == null ? "a rate " : "")
              + "for each individual, but '"
              + reaction.name()
              + "' does not take exactly one",
          clock.event() == null ? "write 'flux TOTAL'" : "add 'total NUMBER' after the event");
    }
    return new Elaborated.Reaction(
        reaction.name().text(),
        left,
        side(reaction.right()),
        flux,
        clock.total(),
        clock.word().equals("net") ? nodes.apply(Op.NOT, context.stochastic()) : nodes.zero,
        expressions.cue(clock, Scope.TOP).orElse(Elaborated.Cue.RATE),
        reaction.name().span());
  }

  private Map<Variable, Integer> side(List<Declaration.Reactant> reactants) {
    Map<Variable, Integer> side = new LinkedHashMap<>();
    for (Declaration.Reactant reactant : reactants) {
      Name name = reactant.name();
      double count = reactant.count() + side.getOrDefault(context.compartment(name), 0);
      if (reactant.count() != Math.rint(reactant.count())
          || reactant.count() < 1
          || count > MAX_STOICHIOMETRY) {
        context.diagnostics.report(
            Code.BAD_STOICHIOMETRY,
            name.span(),
            "a reaction moves whole individuals, but this moves "
                + Numbers.brief(reactant.count())
                + " of '"
                + name
                + "'",
            "write a whole number from 1 to " + MAX_STOICHIOMETRY);
      } else {
        context
            .resolved
            .declarationOf(name, Declaration.Compartment.class)
            .ifPresent(pool -> side.put(context.compartment(name), (int) count));
      }
    }
    return side;
  }
}
