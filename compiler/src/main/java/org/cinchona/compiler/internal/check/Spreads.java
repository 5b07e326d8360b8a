package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Family;
import org.cinchona.runtime.internal.model.Unit;

/** Checks the distributions that parameters declare. */
final class Spreads {
  /** The arguments that have the parameter's unit, and those that must be above 0. */
  private static final Set<String> IN_ITS_UNIT =
      Set.of("low", "mode", "high", "mean", "sd", "median", "scale");

  private static final Set<String> POSITIVE =
      Set.of("sd", "median", "sdlog", "shape", "scale", "a", "b", "n", "p", "count");

  private Spreads() {}

  static Optional<Checked.Spread> check(
      Context context, Givens.Given given, List<Symbols.Member> members) {
    Declaration.Value declaration = given.declaration();
    if (declaration.constant()) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          given.value().span(),
          "a const cannot have a distribution",
          "give a 'param' one such as 'uniform(0.1, 0.3)'");
      return Optional.empty();
    }
    Family family = familyOf(context, given.value()).orElse(null);
    if (family == null || !(given.value() instanceof Expr.Call call)) {
      return Optional.empty();
    }
    Unit unit = context.names.kindOf(declaration).unit();
    if (family == Family.BETA) {
      context.expectUnit(
          Typed.number(context.nodes.one, Unit.NONE),
          unit,
          "a draw of '" + declaration.name() + "'",
          call.span());
    }
    List<Node> arguments = arguments(context, family, call, given.scope(), unit);
    for (Node end : support(context.nodes, family, arguments)) {
      Parameters.bound(
          context, declaration, members, end, "an end of the distribution of ", call.span());
    }
    return Optional.of(
        new Checked.Spread(context.names.parameter(declaration, members), family, arguments));
  }

  /** Returns the family of a call with the right number of values, or reports why there is none. */
  static Optional<Family> familyOf(Context context, Expr written) {
    if (!(written instanceof Expr.Call call)) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          written.span(),
          "this is not a distribution",
          "write one such as 'uniform(0.1, 0.3)'");
      return Optional.empty();
    }
    Family family = Family.named(call.function().text()).orElse(null);
    if (family == null) {
      List<String> words = Arrays.stream(Family.values()).map(Family::word).toList();
      context.symbols.unknown(
          "distribution", call.function(), words, "they are " + String.join(", ", words));
    } else if (call.arguments().size() != family.arguments().size()) {
      context.diagnostics.report(
          Code.ARGUMENTS,
          call.span(),
          "'" + family.word() + "' takes " + family.arguments().size() + " values",
          "write " + family.word() + "(" + String.join(", ", family.arguments()) + ")");
      return Optional.empty();
    }
    return Optional.ofNullable(family);
  }

  /** Returns values that have the unit of a distribution's draws. */
  static List<Expr> inItsUnit(Expr written) {
    if (!(written instanceof Expr.Call call)) {
      return List.of();
    }
    List<String> names =
        Family.named(call.function().text()).map(Family::arguments).orElse(List.of());
    List<Expr> found =
        IntStream.range(0, Math.min(names.size(), call.arguments().size()))
            .filter(i -> IN_ITS_UNIT.contains(names.get(i)))
            .mapToObj(call.arguments()::get)
            .toList();
    return found.isEmpty() ? List.of(new Expr.Literal(1, null, written.span())) : found;
  }

  static List<Typed> typedArguments(
      Context context, Family family, Expr.Call call, Scope scope, Unit unit) {
    List<Typed> values = new ArrayList<>();
    for (int i = 0; i < call.arguments().size(); i++) {
      String name = family.arguments().get(i);
      values.add(context.expressions.check(call.arguments().get(i), scope));
      context.expectUnit(
          values.get(i),
          IN_ITS_UNIT.contains(name) ? unit : Unit.NONE,
          "the '" + name + "' of '" + family.word() + "'",
          call.arguments().get(i).span());
    }
    return values;
  }

  private static List<Node> arguments(
      Context context, Family family, Expr.Call call, Scope scope, Unit unit) {
    List<Node> arguments = new ArrayList<>();
    List<Typed> values = typedArguments(context, family, call, scope, unit);
    for (int i = 0; i < call.arguments().size(); i++) {
      String name = family.arguments().get(i);
      String what = "the '" + name + "' of '" + family.word() + "'";
      Span span = call.arguments().get(i).span();
      arguments.add(context.fixed(values.get(i), what, span));
      boolean ordered = name.equals("mode") || name.equals("high");
      Node least =
          ordered
              ? arguments.get(i - 1)
              : context.nodes.literal(
                  POSITIVE.contains(name)
                          || family == Family.LOG_UNIFORM
                          || family == Family.EXPONENTIAL
                      ? Double.MIN_VALUE
                      : -Double.MAX_VALUE);
      context.bounds.add(
          new Checked.Bound(
              arguments.get(i),
              least,
              context.nodes.literal(Double.MAX_VALUE),
              0,
              Code.OUT_OF_RANGE,
              what,
              "the form is " + family.word() + "(" + String.join(", ", family.arguments()) + ")",
              span));
    }
    return arguments;
  }

  private static List<Node> support(Nodes nodes, Family family, List<Node> arguments) {
    Node infinity = nodes.literal(Double.POSITIVE_INFINITY);
    return switch (family) {
      case UNIFORM, LOG_UNIFORM, TRIANGULAR ->
          List.of(arguments.get(0), arguments.get(arguments.size() - 1));
      case NORMAL -> List.of(nodes.literal(Double.NEGATIVE_INFINITY), infinity);
      case LOGNORMAL, GAMMA, EXPONENTIAL, WEIBULL, POISSON -> List.of(nodes.zero, infinity);
      case BINOMIAL -> List.of(nodes.zero, arguments.get(0));
      case BETA, BERNOULLI -> List.of(nodes.zero, nodes.one);
    };
  }
}
