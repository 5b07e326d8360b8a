package org.cinchona.compiler.internal.expand;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.runtime.internal.fault.Code;

/** Reports the parameters that have no value although something reachable reads them. */
final class MissingValues {
  private MissingValues() {}

  static void report(Expanded expanded, Diagnostics diagnostics) {
    Elaborated model = expanded.elaborated();
    if (model.parameters().stream().allMatch(model.definitions()::containsKey)) {
      return;
    }
    Set<Node> roots = new LinkedHashSet<>(model.settings().times().values());
    for (Expanded.Transition transition : expanded.transitions()) {
      roots.add(transition.rate());
      roots.addAll(transition.probabilities());
    }
    expanded.outputs().forEach(output -> roots.add(output.value()));
    expanded.starts().forEach(amounts -> amounts.forEach(amount -> roots.add(amount.amount())));
    expanded
        .accruals()
        .forEach(accrual -> roots.addAll(List.of(accrual.price(), accrual.quantity())));
    model.priors().forEach(spread -> roots.addAll(spread.arguments()));
    expanded.dynamics().formulas().forEach(roots::add);
    expanded.targets().stream().flatMap(Elaborated.Target::formulas).forEach(roots::add);
    roots.add(model.start().period());
    expanded.observations().stream().flatMap(Elaborated.Observation::formulas).forEach(roots::add);
    List<Elaborated.Param> read = Elaborated.Param.allUnder(roots);
    for (Elaborated.Scenario scenario : model.scenarios()) {
      Set<Elaborated.Param> seen = new HashSet<>(read);
      Deque<Elaborated.Param> pending = new ArrayDeque<>(read);
      while (!pending.isEmpty()) {
        Elaborated.Param parameter = pending.pop();
        Elaborated.Definition definition =
            scenario.definitions().getOrDefault(parameter, model.definitions().get(parameter));
        if (definition != null) {
          Elaborated.Param.allUnder(List.of(definition.value())).stream()
              .filter(seen::add)
              .forEach(pending::add);
        } else {
          boolean elsewhere =
              model.scenarios().stream()
                  .anyMatch(other -> other.definitions().containsKey(parameter));
          diagnostics.report(
              Code.MISSING_VALUE,
              parameter.span(),
              "the model reads '"
                  + parameter
                  + "', which has no value"
                  + (elsewhere ? " in scenario '" + scenario.name() + "'" : ""),
              parameter.members().isEmpty()
                  ? "give it one: 'param " + parameter + " = ...'"
                  : "add '"
                      + parameter.base()
                      + " = ...' to the block of '"
                      + parameter.members().get(0)
                      + "', or give a default here");
        }
      }
    }
  }
}
