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
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Distribution;

/** Checks the distributions that parameters declare. */
final class ParameterDistributions {
  /** The arguments that must be above 0. */
  private static final Set<String> POSITIVE =
      Set.of("sd", "median", "sdlog", "shape", "scale", "a", "b", "n", "p", "count");

  private ParameterDistributions() {}

  static Optional<Elaborated.Prior> check(
      Expressions expressions, ParameterBindings.Given given, List<Member> members) {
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
    Distribution distribution = familyOf(context, given.value()).orElse(null);
    if (distribution == null || !(given.value() instanceof Expr.Call call)) {
      return Optional.empty();
    }

    List<Node> arguments = arguments(expressions, distribution, call, given.scope());
    for (Node end : support(context.nodes, distribution, arguments)) {
      Parameters.bound(
          expressions, declaration, members, end, "an end of the distribution of ", call.span());
    }
    return Optional.of(
        new Elaborated.Prior(
            expressions.bindings.parameter(declaration, members),
            distribution,
            arguments,
            call.span()));
  }

  /** Returns the family of a call with the right number of values, or reports why there is none. */
  static Optional<Distribution> familyOf(Context context, Expr written) {
    if (!(written instanceof Expr.Call call)) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          written.span(),
          "this is not a distribution",
          "write one such as 'uniform(0.1, 0.3)'");
      return Optional.empty();
    }
    Distribution distribution = Distribution.named(call.function().text()).orElse(null);
    if (distribution == null) {
      List<String> words = Arrays.stream(Distribution.values()).map(Distribution::word).toList();
      UnknownNames.report(
          context.diagnostics,
          "distribution",
          call.function(),
          words,
          "they are " + String.join(", ", words));
    } else if (call.arguments().size() != distribution.arguments().size()) {
      context.diagnostics.report(
          Code.ARGUMENTS,
          call.span(),
          "'" + distribution.word() + "' takes " + distribution.arguments().size() + " values",
          "write " + distribution.word() + "(" + String.join(", ", distribution.arguments()) + ")");
      return Optional.empty();
    }
    return Optional.ofNullable(distribution);
  }

  private static List<Node> arguments(
      Expressions expressions, Distribution distribution, Expr.Call call, Scope scope) {
    Context context = expressions.context;
    List<Node> arguments = new ArrayList<>();

    for (int i = 0; i < call.arguments().size(); i++) {
      String name = distribution.arguments().get(i);
      String what = "the '" + name + "' of '" + distribution.word() + "'";
      Span span = call.arguments().get(i).span();
      arguments.add(context.fixed(expressions.of(call.arguments().get(i), scope), what, span));
      boolean ordered = name.equals("mode") || name.equals("high");
      Node least =
          ordered
              ? arguments.get(i - 1)
              : context.nodes.literal(
                  POSITIVE.contains(name)
                          || distribution == Distribution.LOG_UNIFORM
                          || distribution == Distribution.EXPONENTIAL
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
              "the form is "
                  + distribution.word()
                  + "("
                  + String.join(", ", distribution.arguments())
                  + ")",
              span));
    }
    return arguments;
  }

  private static List<Node> support(Nodes nodes, Distribution distribution, List<Node> arguments) {
    Node infinity = nodes.literal(Double.POSITIVE_INFINITY);
    return switch (distribution) {
      case UNIFORM, LOG_UNIFORM, TRIANGULAR ->
          List.of(arguments.get(0), arguments.get(arguments.size() - 1));
      case NORMAL -> List.of(nodes.literal(Double.NEGATIVE_INFINITY), infinity);
      case LOGNORMAL, GAMMA, EXPONENTIAL, WEIBULL, POISSON -> List.of(nodes.zero, infinity);
      case BINOMIAL -> List.of(nodes.zero, arguments.get(0));
      case BETA, BERNOULLI -> List.of(nodes.zero, nodes.one);
    };
  }
}
