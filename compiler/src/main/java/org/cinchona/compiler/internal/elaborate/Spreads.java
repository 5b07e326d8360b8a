package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.UnknownNames;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Family;

/** Checks the distributions that parameters declare. */
final class Spreads {
  /** The arguments that must be above 0. */
  private static final Set<String> POSITIVE =
      Set.of("sd", "median", "sdlog", "shape", "scale", "a", "b", "n", "p", "count");

  private Spreads() {}

  static Optional<Elaborated.Spread> check(
      Expressions expressions, Givens.Given given, List<Member> members) {
    Context context = expressions.context;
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

    List<Node> arguments = arguments(expressions, family, call, given.scope());
    for (Node end : support(context.nodes, family, arguments)) {
      Parameters.bound(
          expressions, declaration, members, end, "an end of the distribution of ", call.span());
    }
    return Optional.of(
        new Elaborated.Spread(
            expressions.givens.parameter(declaration, members), family, arguments));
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
      UnknownNames.report(
          context.diagnostics,
          "distribution",
          call.function(),
          words,
          "they are " + String.join(", ", words));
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

  private static List<Node> arguments(
      Expressions expressions, Family family, Expr.Call call, Scope scope) {
    Context context = expressions.context;
    List<Node> arguments = new ArrayList<>();

    for (int i = 0; i < call.arguments().size(); i++) {
      String name = family.arguments().get(i);
      String what = "the '" + name + "' of '" + family.word() + "'";
      Span span = call.arguments().get(i).span();
      arguments.add(context.fixed(expressions.of(call.arguments().get(i), scope), what, span));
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
          new Elaborated.Bound(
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
