package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Writes out variables, and the functions that stand for state. */
final class Variables {

  final List<Dynamics.Equation> equations = new ArrayList<>();
  final List<Dynamics.Step> start = new ArrayList<>();
  final List<Dynamics.Step> central = new ArrayList<>();

  private final Context context;
  private final Formulas formulas;
  private final Nodes nodes;
  final Map<Node, Node> integrals = new LinkedHashMap<>();

  Variables(Context context, Formulas formulas) {
    this.context = context;
    this.formulas = formulas;
    nodes = context.nodes;
  }

  private Node continuous(String name, FreeIndices indices) {
    return nodes.leaf(Op.VARIABLE, Variable.alone(name, Variable.Kind.CONTINUOUS, true, indices));
  }

  /** Returns where a variable is kept. */
  Node slot(Declaration.Variable variable, List<Member> members) {
    String label = Member.subscripted(variable.name(), members);
    return context.symbols.equations().containsKey(variable.name().text())
        ? continuous(label, Indexing.indicesOf(members))
        : nodes.held(label, Indexing.indicesOf(members));
  }

  List<Node> range(List<Expr> written, Scope scope, boolean fixed) {
    List<Node> ends = new ArrayList<>();
    for (Expr end : written) {
      Node value = formulas.of(end, scope);
      ends.add(fixed ? context.fixed(value, "a range", end.span()) : value);
    }
    return ends;
  }

  /** Checks a variable's start, and returns its value. It is called once for each member. */
  Node declare(Declaration.Variable variable, List<Member> members) {
    Scope scope = Scope.of(variable.indices(), members);
    Node first = formulas.of(variable.initial(), scope);
    List<Node> range = range(variable.range(), scope, true);
    Node slot = slot(variable, members);
    start.add(
        Dynamics.Step.assign(
            slot,
            Member.subscripted(variable.name(), members),
            nodes.clamp(first, range),
            variable.name().span()));
    // An adaptive solver passes a limit by about its tolerance.
    boolean overshoots = context.method.isEmpty() && slot.op() == Op.VARIABLE;
    return overshoots ? nodes.clamp(slot, range) : slot;
  }

  /** Applies {@code integral}, {@code frozen} or {@code central} to a value. */
  Node apply(Name function, Node value) {
    Span span = function.span();
    if (value.reads(Node.Reads.INDIVIDUAL)
        || value.reads(Node.Reads.PARTNER)
        || value.reads(Node.Reads.UNKNOWN)) {
      return context.error(
          Code.MISPLACED,
          span,
          "'" + function + "' is of the whole run, so it cannot read an individual or an unknown",
          "count the individuals, with 'count'");
    }
    if (function.is("frozen")) {
      context.needSteps("'frozen'", span, "keep the value in a variable that an event sets");
      return value.isSteady() ? value : nodes.apply(Op.FROZEN, value);
    }
    if (value.indices().all().length > 1) {
      throw new Unlike(span, "it is for each pair of them");
    }
    return context.indexing.reindexer.asDeclared(
        value, own -> function.is("central") ? central(own, span) : integral(own, span));
  }

  private Node central(Node value, Span span) {
    Node holder = nodes.held("\"central\" " + central.size(), value.indices());
    central.add(Dynamics.Step.assign(holder, "central", value, span));
    return holder;
  }

  /** The integral of a sum over members is the sum of theirs, which each can keep alone. */
  private Node integral(Node value, Span span) {
    if (value.isGathered() && value.arg(0).indices().classes().size() == 1) {
      return nodes.with(value, List.of(integral(value.arg(0), span)));
    }
    return integrals.computeIfAbsent(
        value,
        slope -> {
          Node variable =
              continuous(
                  "integral at "
                      + span.line()
                      + ":"
                      + span.column()
                      + " \""
                      + integrals.size()
                      + "\"",
                  value.indices());
          equations.add(new Dynamics.Equation(variable, slope, List.of(), span));
          return variable;
        });
  }

  Node solve(Expr.Solve solve, Scope scope) {
    Node low = formulas.of(solve.range().get(0), scope);
    Node high = formulas.of(solve.range().get(1), scope);

    Node unknown = nodes.leaf(Op.UNKNOWN, solve.span());
    Node difference = formulas.of(solve.difference(), scope.with(solve.unknown(), unknown));
    Set<Node> unknowns =
        Rewriter.allUnder(List.of(low, high, difference), node -> node.reads(Node.Reads.UNKNOWN))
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
    return nodes.intern(Op.SOLVE, List.of(low, high, difference), "");
  }
}
