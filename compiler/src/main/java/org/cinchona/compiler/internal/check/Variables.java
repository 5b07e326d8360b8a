package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Script;
import org.cinchona.runtime.internal.model.Unit;

/** Checks variables, their equations, random values, and the functions that stand for state. */
final class Variables {
  private static final List<String> METHODS = List.of("euler", "rk4");

  final List<Dynamics.Equation> equations = new ArrayList<>();
  final List<Dynamics.Step> start = new ArrayList<>();
  final List<Dynamics.Step> central = new ArrayList<>();
  final String method;

  private final Context context;
  private final Nodes nodes;
  private final Map<Node, Node> integrals = new HashMap<>();

  Variables(Context context) {
    this.context = context;
    nodes = context.nodes;
    Optional<Expr> given = context.symbols.setting("method");
    method =
        given
            .map(written -> written instanceof Expr.Reference word ? word.name().text() : "?")
            .orElse("");
    given
        .filter(written -> !METHODS.contains(method) || context.symbols.setting("step").isEmpty())
        .ifPresent(
            written ->
                context.diagnostics.report(
                    Code.BAD_SETTING,
                    written.span(),
                    METHODS.contains(method)
                        ? "fixed steps need a length"
                        : "this is no method of fixed steps",
                    "write 'method = euler' or 'method = rk4', with 'step = 1 day' or the like"));
  }

  /** Reports something that means nothing without fixed steps. */
  void needSteps(String what, Span span, String otherwise) {
    if (method.isEmpty()) {
      context.diagnostics.report(
          Code.NEEDS_STEPS,
          span,
          what + " needs fixed steps",
          "add 'simulate { method = euler, step = 1 day }', or " + otherwise);
    }
  }

  private Node continuous(String name) {
    return nodes.leaf(Op.VARIABLE, new Variable(name, "", Variable.Kind.CONTINUOUS, true));
  }

  /** Returns where a variable is kept. */
  Node slot(Declaration.Variable variable, List<Symbols.Member> members) {
    String label = Names.label(variable.name(), members);
    return context.symbols.equations.containsKey(variable.name().text())
        ? continuous(label)
        : nodes.held(label);
  }

  List<Node> range(List<Expr> written, Scope scope, Unit unit, boolean fixed) {
    List<Node> ends = new ArrayList<>();
    for (Expr end : written) {
      Typed value = context.expressions.check(end, scope);
      context.expectUnit(value, unit, "an end of this range", end.span());
      ends.add(fixed ? context.fixed(value, "a range", end.span()) : value.node());
    }
    return ends;
  }

  /** Checks a variable's start, and returns its value. It is called once for each member. */
  Typed declare(Declaration.Variable variable, List<Symbols.Member> members) {
    Scope scope = Symbols.scopeOf(variable.indices(), members);
    Typed first = context.expressions.check(variable.initial(), scope);
    List<Node> range = range(variable.range(), scope, first.unit(), true);
    Node slot = slot(variable, members);
    start.add(
        Dynamics.Step.assign(
            slot,
            Names.label(variable.name(), members),
            nodes.clamp(first.node(), range),
            variable.name().span()));
    // An adaptive solver passes a limit by about its tolerance.
    boolean overshoots = method.isEmpty() && slot.op() == Op.VARIABLE;
    return new Typed(overshoots ? nodes.clamp(slot, range) : slot, first.unit(), first.condition());
  }

  /** Checks every variable, equation and random value, whether or not anything reads it. */
  void checkAll() {
    Symbols symbols = context.symbols;
    for (Declaration.Variable variable : symbols.declared(Declaration.Variable.class)) {
      symbols.forEach(
          variable.indices(),
          variable.name(),
          members -> context.names.variable(variable, members, variable.name().span()));
    }
    for (Declaration.Drawn random : symbols.randoms.values()) {
      symbols.forEach(
          random.indices(),
          random.name(),
          members -> draw(random, members, random.name().span()).ifPresent(start::add));
    }
    for (Declaration.Equation equation : symbols.equations.values()) {
      symbols
          .find(Declaration.Variable.class, "variable", equation.name())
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
    context.symbols.forEach(
        equation.indices(),
        name,
        members -> {
          Unit unit = context.names.variable(variable, members, name.span()).unit();
          Typed slope =
              context.expressions.check(
                  equation.slope(), Symbols.scopeOf(equation.indices(), members));
          context.expectUnit(
              slope, unit.times(Unit.RATE), "the rate of '" + name + "'", equation.slope().span());
          equations.add(
              new Dynamics.Equation(
                  slot(variable, members),
                  slope.node(),
                  range(variable.range(), Symbols.scopeOf(variable.indices(), members), unit, true),
                  name.span()));
        });
  }

  /** Returns the step that draws a random value. */
  Optional<Dynamics.Step> draw(Declaration.Drawn random, List<Symbols.Member> members, Span span) {
    Declaration.Value pin =
        (Declaration.Value)
            Objects.requireNonNull(context.symbols.values.get(random.name().text()));
    Scope scope = Symbols.scopeOf(random.indices(), members);
    Unit unit = context.names.kindOf(pin).unit();
    return Spreads.familyOf(context, random.distribution())
        .map(
            family -> {
              List<Node> values =
                  new ArrayList<>(
                      List.of(nodes.leaf(Op.PARAMETER, context.names.parameter(pin, members))));
              values.addAll(
                  random.range().isEmpty()
                      ? List.of(
                          nodes.literal(Double.NEGATIVE_INFINITY),
                          nodes.literal(Double.POSITIVE_INFINITY))
                      : range(random.range(), scope, unit, false));
              Spreads.typedArguments(
                      context, family, (Expr.Call) random.distribution(), scope, unit)
                  .forEach(argument -> values.add(argument.node()));
              String label = Names.label(random.name(), members);
              return new Dynamics.Step(
                  Script.Verb.DRAW,
                  nodes.held(label),
                  label,
                  family.name(),
                  values,
                  List.of(),
                  List.of(),
                  span);
            });
  }

  /** Applies {@code integral}, {@code frozen} or {@code central} to a value. */
  Typed apply(Name function, Typed value) {
    Span span = function.span();
    if (value.node().reads(Node.Reads.INDIVIDUAL)
        || value.node().reads(Node.Reads.PARTNER)
        || value.node().reads(Node.Reads.UNKNOWN)) {
      return context.error(
          Code.MISPLACED,
          span,
          "'" + function + "' is of the whole run, so it cannot read an individual or an unknown",
          "count the individuals, with 'count'");
    }
    if (function.is("frozen")) {
      needSteps("'frozen'", span, "keep the value in a variable that an event sets");
      return new Typed(
          value.node().isSteady() ? value.node() : nodes.apply(Op.FROZEN, value.node()),
          value.unit(),
          value.condition());
    }
    if (function.is("central")) {
      Node holder = nodes.held("\"central\" " + central.size());
      central.add(Dynamics.Step.assign(holder, "central", value.node(), span));
      return new Typed(holder, value.unit(), value.condition());
    }
    Node total =
        integrals.computeIfAbsent(
            value.node(),
            slope -> {
              Node variable =
                  continuous(
                      "integral at "
                          + span.line()
                          + ":"
                          + span.column()
                          + " \""
                          + integrals.size()
                          + "\"");
              equations.add(new Dynamics.Equation(variable, slope, List.of(), span));
              return variable;
            });
    return Typed.number(total, value.unit().times(Unit.TIME));
  }

  Typed solve(Expr.Solve solve, Scope scope) {
    Typed low = context.expressions.check(solve.range().get(0), scope);
    Typed high = context.expressions.check(solve.range().get(1), scope);
    context.expectUnit(high, low.unit(), "an end of this range", solve.range().get(1).span());
    Unit unit = low.unit().orElse(high.unit());
    Node unknown = nodes.leaf(Op.UNKNOWN, solve.span());
    Node difference =
        context
            .expressions
            .check(solve.difference(), scope.with(solve.unknown(), Typed.number(unknown, unit)))
            .node();
    Set<Node> unknowns =
        Rewriter.allUnder(
                List.of(low.node(), high.node(), difference),
                node -> node.reads(Node.Reads.UNKNOWN))
            .stream()
            .filter(node -> node.op() == Op.UNKNOWN)
            .collect(Collectors.toSet());
    if (!unknowns.equals(Set.of(unknown)) && !difference.reads(Node.Reads.ERROR)) {
      return context.error(
          Code.ARGUMENTS,
          solve.span(),
          "this equation must read its unknown '" + solve.unknown() + "', and no other",
          "write one equation in one unknown, such as 'solve(x in [0, 2]: x^2 == 2)'");
    }
    return Typed.number(
        nodes.intern(Op.SOLVE, List.of(low.node(), high.node(), difference), ""), unit);
  }
}
