package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EventTables;

/** Writes out the equations of variables, and the draws of random values. */
final class VariableEquations {
  private final Expressions expressions;
  private final Context context;
  private final Nodes nodes;

  VariableEquations(Expressions expressions) {
    this.expressions = expressions;
    context = expressions.context;
    nodes = context.nodes;
  }

  /** Checks every variable, equation and random value, whether or not anything reads it. */
  void checkAll() {
    Symbols symbols = context.symbols;
    for (Declaration.Variable variable : symbols.declared(Declaration.Variable.class)) {
      context.members.forEach(
          variable.indices(),
          variable.name(),
          members -> expressions.names.of(variable, members, variable.name().span()));
    }
    for (Declaration.Drawn random : symbols.randoms().values()) {
      context.members.forEach(
          random.indices(),
          random.name(),
          members ->
              draw(random, members, random.name().span())
                  .ifPresent(expressions.variables.start::add));
    }
    for (Declaration.Equation equation : symbols.equations().values()) {
      context
          .resolved
          .declarationOf(equation.name(), Declaration.Variable.class)
          .ifPresent(variable -> check(equation, variable));
    }
  }

  private void check(Declaration.Equation equation, Declaration.Variable variable) {
    Name name = equation.name();
    Function<List<Declaration.Index>, List<String>> sets =
        indices -> indices.stream().map(index -> index.set().text()).toList();
    if (!sets.apply(equation.indices()).equals(sets.apply(variable.indices()))) {
      context.diagnostics.report(
          Code.SUBSCRIPT,
          name.span(),
          "the rate of '" + name + "' does not have the sets that the variable has",
          "give it the subscripts of the declaration at " + variable.name().span());
      return;
    }
    context.members.forEach(
        equation.indices(),
        name,
        members -> {
          Node slope = expressions.of(equation.slope(), Scope.of(equation.indices(), members));
          expressions.variables.equations.add(
              new Dynamics.Equation(
                  expressions.variables.slot(variable, members),
                  slope,
                  expressions.variables.range(
                      variable.range(), Scope.of(variable.indices(), members), true),
                  name.span()));
        });
  }

  /** Returns the step that draws a random value. */
  Optional<Dynamics.Step> draw(Declaration.Drawn random, List<Member> members, Span span) {
    Declaration.Value pin =
        (Declaration.Value)
            Objects.requireNonNull(context.symbols.values().get(random.name().text()));
    Scope scope = Scope.of(random.indices(), members);

    return ParameterDistributions.familyOf(context, random.distribution())
        .map(
            distribution -> {
              List<Node> values =
                  new ArrayList<>(
                      List.of(
                          nodes.leaf(Op.PARAMETER, expressions.bindings.parameter(pin, members))));
              values.addAll(
                  random.range().isEmpty()
                      ? List.of(
                          nodes.literal(Double.NEGATIVE_INFINITY),
                          nodes.literal(Double.POSITIVE_INFINITY))
                      : expressions.variables.range(random.range(), scope, false));
              ((Expr.Call) random.distribution())
                  .arguments()
                  .forEach(argument -> values.add(expressions.of(argument, scope)));
              String label = Member.subscripted(random.name(), members);
              return new Dynamics.Step(
                  EventTables.Verb.DRAW,
                  nodes.held(label, Indexing.indicesOf(members)),
                  label,
                  distribution.name(),
                  values,
                  List.of(),
                  List.of(),
                  span);
            });
  }
}
