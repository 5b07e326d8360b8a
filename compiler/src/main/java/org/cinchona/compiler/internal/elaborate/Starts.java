package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.StartTables;
import org.jspecify.annotations.Nullable;

/** Checks what is settled before a run: {@code start}, and each {@code calibrate}. */
final class Starts {
  private Starts() {}

  static Elaborated.SteadyStart start(Expressions expressions, Span fallback) {
    Context context = expressions.context;
    Expr written = context.symbols.setting("start").orElse(null);
    StartTables.Kind kind = StartTables.Kind.INITIAL;
    Node period = context.nodes.zero;
    if (written instanceof Expr.Call call
        && call.function().is("cycle")
        && call.arguments().size() == 1) {
      kind = StartTables.Kind.CYCLE;
      period =
          context.fixed(
              expressions.of(call.arguments().get(0), Scope.TOP),
              "the period of a cycle",
              call.span());
      context.bound(
          period,
          Double.MIN_VALUE,
          Double.MAX_VALUE,
          Code.BAD_SETTING,
          "the period of a cycle",
          "give a duration such as '1 year'",
          call.span());
    } else if (isWord(written, "equilibrium")) {
      kind = StartTables.Kind.EQUILIBRIUM;
    } else if (written != null && !isWord(written, "initial")) {
      context.diagnostics.report(
          Code.BAD_SETTING,
          written.span(),
          "this is no start",
          "write 'start = equilibrium', 'start = cycle(1 year)' or 'start = initial'; the first day"
              + " of a calendar is 'from'");
    }
    return new Elaborated.SteadyStart(
        kind,
        period,
        List.copyOf(expressions.variables.integrals.values()),
        written == null ? fallback : written.span());
  }

  private static boolean isWord(@Nullable Expr written, String word) {
    return written instanceof Expr.Reference name && name.isBare() && name.name().is(word);
  }

  static List<Elaborated.Target> targets(Expressions expressions, Parameters parameters) {
    Context context = expressions.context;
    Map<Elaborated.Param, Elaborated.Target> targets = new LinkedHashMap<>();
    Set<Elaborated.Param> drawn =
        parameters.priors.stream().map(Elaborated.Prior::parameter).collect(Collectors.toSet());
    for (Declaration.Calibration written : context.symbols.all(Declaration.Calibration.class)) {
      List<Declaration.Index> sets = context.symbols.setsOf(written);
      context
          .resolved
          .declarationOf(written.name(), Declaration.Value.class)
          .ifPresent(
              declaration ->
                  context.members.forEach(
                      sets,
                      written.name(),
                      members ->
                          target(expressions, written, declaration, Scope.of(sets, members))
                              .ifPresent(
                                  target -> {
                                    Elaborated.Target first =
                                        targets.putIfAbsent(target.parameter(), target);
                                    if (first != null || drawn.contains(target.parameter())) {
                                      context.diagnostics.report(
                                          Code.DUPLICATE,
                                          target.span(),
                                          "'"
                                              + target.parameter()
                                              + "' "
                                              + (first != null
                                                  ? "is already calibrated at " + first.span()
                                                  : "has a distribution, and cannot be calibrated"
                                                      + " too"),
                                          "give each target a parameter of its own, with no '~'");
                                    }
                                    if (!declaration.range().isEmpty()) {
                                      parameters.definitions.putIfAbsent(
                                          target.parameter(),
                                          new Elaborated.Definition(
                                              middle(context.nodes, target), target.span()));
                                    }
                                  })));
    }
    return List.copyOf(targets.values());
  }

  /** Returns where the search starts for a parameter that has no value. */
  private static Node middle(Nodes nodes, Elaborated.Target target) {
    return nodes.choose(
        nodes.apply(Op.LESS, nodes.zero, target.low()),
        nodes.call(Builtin.SQRT, nodes.times(target.low(), target.high())),
        nodes.divide(nodes.sum(List.of(target.low(), target.high())), nodes.literal(2)));
  }

  private static Optional<Elaborated.Target> target(
      Expressions expressions,
      Declaration.Calibration written,
      Declaration.Value declaration,
      Scope scope) {
    Context context = expressions.context;
    Nodes nodes = context.nodes;
    Span span = written.name().span();
    Node left = expressions.of(written.left(), scope);
    Node right = expressions.of(written.right(), scope);
    if (declaration.constant()
        || context.symbols.randoms().containsKey(declaration.name().text())) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          span,
          "only a 'param' can be calibrated",
          "declare '" + declaration.name() + "' with 'param'");
      return Optional.empty();
    }
    if (left.reads(Node.Reads.ROWS) || right.reads(Node.Reads.ROWS)) {
      context.diagnostics.report(
          Code.MISPLACED,
          span,
          "this target reads 'increase', so it would depend on the spacing of the rows",
          "for the events of a year, write 'events(...) - delayed(events(...), 1 year)'");
    }
    Expr at = written.at();
    Node time =
        at == null
            ? nodes.zero
            : context.elapsed(
                context.fixed(expressions.of(at, scope), "the time of a target", at.span()));
    context.bound(
        time,
        0,
        Double.MAX_VALUE,
        Code.BAD_SETTING,
        "the time of this target, in days from the start,",
        "start the run earlier; a date needs 'simulate { from = ... }'",
        span);
    if (at instanceof Expr.Date && context.calendar.origin() == 0) {
      context.diagnostics.report(
          Code.BAD_SETTING,
          at.span(),
          "a date needs a calendar",
          "add 'simulate { from = 2021-01-01 }'");
    }
    Iterator<Member> bound = scope.members().iterator();
    Scope inner = scope;
    List<Name> subscripts = new ArrayList<>();
    for (Declaration.Index index : written.indices()) {
      // Each set's member gets a name that no model can spell, since the index may have none.
      boolean isSet = context.symbols.setsOf(written).contains(index);
      subscripts.add(isSet ? new Name("\"" + subscripts.size(), index.set().span()) : index.set());
      inner =
          isSet ? inner.bind(subscripts.get(subscripts.size() - 1).text(), bound.next()) : inner;
    }
    return context
        .members
        .subscripts(written.name(), declaration.indices(), subscripts, inner)
        .map(named -> targetOf(expressions, declaration, named, List.of(left, right), time, span));
  }

  /** A member that is named gets a class of its own, so that it can still be calibrated alone. */
  private static Elaborated.Target targetOf(
      Expressions expressions,
      Declaration.Value declaration,
      List<Member> named,
      List<Node> sides,
      Node time,
      Span span) {
    Indexing indexing = expressions.context.indexing;
    Nodes nodes = expressions.context.nodes;
    Optional<Member> single = indexing.among(named).filter(member -> member.each() == null);
    List<Member> members =
        named.stream()
            .map(
                member ->
                    single.isPresent() && indexing.has(member)
                        ? indexing.standIn(0, indexing.singledOut(single.get(), span), 0)
                        : member)
            .toList();
    List<Node> own =
        sides.stream()
            .map(side -> single.map(member -> indexing.asOwn(side, member)).orElse(side))
            .toList();
    if (!indexing.areOwn(members)
        || (single.isEmpty()
            && indexing.among(members).isEmpty()
            && !sides.get(0).indices().with(sides.get(1).indices()).isEmpty())) {
      throw new Unlike(span, "it is not one target for each of them");
    }
    List<Node> range =
        expressions.variables.range(
            declaration.range(), Scope.of(declaration.indices(), members), true);
    return new Elaborated.Target(
        expressions.bindings.parameter(declaration, members),
        range.isEmpty() ? nodes.literal(Double.NEGATIVE_INFINITY) : range.get(0),
        range.isEmpty() ? nodes.literal(Double.POSITIVE_INFINITY) : range.get(1),
        own.get(0),
        own.get(1),
        time,
        span);
  }
}
