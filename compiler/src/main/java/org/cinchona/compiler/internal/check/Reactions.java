package org.cinchona.compiler.internal.check;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Values;

/** Checks compartments and reactions. */
final class Reactions {
  private static final int MAX_STOICHIOMETRY = 1_000_000_000;

  private final Context context;

  Reactions(Context context) {
    this.context = context;
  }

  static Variable variable(Name compartment) {
    return new Variable(compartment.text(), "", Variable.Kind.DISCRETE);
  }

  Checked.Pool pool(Declaration.Compartment pool) {
    return new Checked.Pool(
        variable(pool.name()),
        Initials.amount(
            context,
            pool.initial(),
            Scope.TOP,
            "the start of '" + pool.name() + "'",
            Values.MAX_COUNT));
  }

  Checked.Reaction reaction(Declaration.Reaction reaction) {
    Map<Variable, Integer> left = side(reaction.left());
    Item.Clock clock = reaction.clock();
    Node flux =
        context.expressions.rate(
            reaction.name(), clock, Scope.TOP, context.expressions.guard(clock.guard(), Scope.TOP));
    if (!clock.total() && left.size() == 1 && left.containsValue(1)) {
      flux =
          context.nodes.times(
              flux, context.nodes.leaf(Op.VARIABLE, left.keySet().iterator().next()));
    } else if (!clock.total()) {
      context.diagnostics.report(
          Code.BAD_STOICHIOMETRY,
          clock.rate().span(),
          "'at' is a rate for each individual, but '"
              + reaction.name()
              + "' does not take exactly one",
          "write 'flux TOTAL'");
    }
    return new Checked.Reaction(
        reaction.name().text(), left, side(reaction.right()), flux, reaction.name().span());
  }

  private Map<Variable, Integer> side(List<Declaration.Reactant> reactants) {
    Map<Variable, Integer> side = new LinkedHashMap<>();
    for (Declaration.Reactant reactant : reactants) {
      Name name = reactant.name();
      double count = reactant.count() + side.getOrDefault(variable(name), 0);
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
      } else if (!name.is("nothing") || context.symbols.values.containsKey("nothing")) {
        context
            .symbols
            .find(Declaration.Compartment.class, "compartment", name)
            .ifPresent(pool -> side.put(variable(name), (int) count));
      }
    }
    return side;
  }
}
