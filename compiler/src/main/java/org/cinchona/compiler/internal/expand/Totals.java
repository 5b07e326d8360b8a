package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;

/** Writes out the transitions that have no individual as their source: reactions and equations. */
final class Totals {
  private final StateVariables stateVariables;
  private final Nodes nodes;

  Totals(StateVariables stateVariables, Nodes nodes) {
    this.stateVariables = stateVariables;
    this.nodes = nodes;
  }

  List<Expanded.Transition> of(Elaborated.Reaction reaction) {
    Map<Variable, Integer> changes = new LinkedHashMap<>();
    reaction.left().forEach((variable, count) -> changes.put(variable, -count));
    reaction
        .right()
        .forEach(
            (variable, count) ->
                changes.merge(variable, count, (out, in) -> out + in == 0 ? null : out + in));
    stateVariables
        .countersOf("", reaction.name(), 0)
        .values()
        .forEach(counter -> changes.put(counter, 1));
    Expanded.Origin origin =
        new Expanded.Origin(
            reaction.name(), false, reaction.cue(), Expanded.Moved.COMPARTMENTS, reaction.span());
    Node flux = stateVariables.resolve(reaction.flux());
    Node net = reaction.net();
    List<Expanded.Transition> transitions = new ArrayList<>();
    transitions.add(
        total(
            origin,
            nodes.choose(nodes.apply(Op.NOT, net), flux, nodes.zero),
            changes,
            reaction.left()));
    if (net != nodes.zero) {
      transitions.addAll(eitherWay(origin, net, flux, changes));
    }
    return transitions;
  }

  /** At an end of its range, a variable goes no further. */
  List<Expanded.Transition> of(Dynamics.Equation equation) {
    Node slope = equation.slope();
    if (!equation.range().isEmpty()) {
      Node x = equation.variable();
      slope =
          nodes.choose(
              nodes.apply(Op.LESS_OR_EQUAL, x, equation.range().get(0)),
              nodes.call(Builtin.MAX, slope, nodes.zero),
              nodes.choose(
                  nodes.apply(Op.LESS_OR_EQUAL, equation.range().get(1), x),
                  nodes.call(Builtin.MIN, slope, nodes.zero),
                  slope));
    }
    Variable variable = equation.variable().detail(Variable.class);
    return eitherWay(
        new Expanded.Origin(
            variable.name(),
            true,
            Elaborated.Cue.RATE,
            Expanded.Moved.COMPARTMENTS,
            equation.span()),
        nodes.one,
        slope,
        Map.of(variable, 1));
  }

  /** The engines' rates are never negative, so a signed one is a transition in each direction. */
  private List<Expanded.Transition> eitherWay(
      Expanded.Origin origin, Node applies, Node rate, Map<Variable, Integer> changes) {
    Map<Variable, Integer> reversed = new LinkedHashMap<>(changes);
    reversed.replaceAll((variable, change) -> -change);
    UnaryOperator<Node> positive =
        value -> nodes.choose(applies, nodes.call(Builtin.MAX, value, nodes.zero), nodes.zero);
    return List.of(
        total(origin, positive.apply(rate), changes, Map.of()),
        total(origin, positive.apply(nodes.apply(Op.NEGATE, rate)), reversed, Map.of()));
  }

  private static Expanded.Transition total(
      Expanded.Origin origin,
      Node rate,
      Map<Variable, Integer> changes,
      Map<Variable, Integer> needs) {
    return new Expanded.Transition(
        origin, null, rate, List.of(), null, new Expanded.Effect(changes, needs), Set.of());
  }
}
