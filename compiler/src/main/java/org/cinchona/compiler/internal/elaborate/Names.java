package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.resolve.Binding;
import org.cinchona.compiler.internal.resolve.BuiltIns;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.UnknownNames;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Writes out the value of a name, once for each choice of members, and notes what reads what. */
final class Names {
  /** What each formula reads, by names with their subscripts. */
  final Map<String, Set<String>> reads = new HashMap<>();

  /** What the expression at hand reads; at the top, what the model's own rules do. */
  private Set<String> reading = new LinkedHashSet<>();

  private final Context context;
  private final Formulas formulas;
  private final ParameterBindings bindings;
  private final Imported imported;
  private final Variables variables;
  private final Nodes nodes;
  private final Map<String, Node> known = new HashMap<>();
  private final Set<String> underWay = new LinkedHashSet<>();

  Names(
      Context context,
      Formulas formulas,
      ParameterBindings bindings,
      Imported imported,
      Variables variables) {
    this.context = context;
    this.formulas = formulas;
    this.bindings = bindings;
    this.imported = imported;
    this.variables = variables;
    nodes = context.nodes;
  }

  Set<String> readByRules() {
    return reading;
  }

  /** Writes out an expression, and adds what it reads to a set. */
  Node ofReading(Expr expr, Scope scope, Set<String> into) {
    Set<String> outer = reading;
    reading = into;
    Node value = formulas.of(expr, scope);
    reading = outer;
    return value;
  }

  Node valueOf(Expr.Reference reference, Scope scope) {
    Name name = reference.name();
    Binding binding = context.resolved.bindingOf(name).orElse(null);
    Scope.Argument argument = scope.arguments().get(name.text());
    if (binding instanceof Binding.Formal && argument != null) {
      return argument.value(formulas::of);
    }
    if (binding instanceof Binding.BuiltIn) {
      return builtIn(name);
    }
    return context
        .resolved
        .declarationOf(name, Declaration.Named.class)
        .flatMap(
            declaration ->
                context
                    .members
                    .subscripts(name, declaration.indices(), reference.subscripts(), scope)
                    .map(
                        members ->
                            members.stream().anyMatch(Member::isOutside)
                                ? nodes.zero
                                : context.indexing.read(
                                    members, declared -> of(declaration, declared, name.span()))))
        .orElse(nodes.error);
  }

  /** Returns a declared value for some members. {@code at} is where it is read. */
  Node of(Declaration.Named declaration, List<Member> members, Span at) {
    String label = Member.subscripted(declaration.name(), members);
    if (declaration instanceof Declaration.Series series) {
      return once(label, at, () -> imported.series(series, members));
    } else if (declaration instanceof Declaration.Value value) {
      return value.constant()
          ? once(label, at, () -> constant(value, members, at))
          : parameter(value, members, label);
    } else if (declaration instanceof Declaration.Formula formula) {
      boolean shadowed =
          formula.output() && context.symbols.values().containsKey(formula.name().text());
      return once(
          (shadowed ? "output " : "") + label,
          at,
          () -> formulas.of(formula.body(), Scope.of(formula.indices(), members)));
    } else if (declaration instanceof Declaration.Variable variable) {
      return once(label, at, () -> variables.declare(variable, members));
    } else if (declaration instanceof Declaration.Schedule schedule) {
      return once(label, at, () -> schedule(schedule));
    }
    return declaration instanceof Declaration.Compartment
        ? nodes.leaf(Op.VARIABLE, context.compartment(declaration.name()))
        : nodes.error;
  }

  private Node builtIn(Name name) {
    return switch (name.text()) {
      case "infinity" -> nodes.literal(Double.POSITIVE_INFINITY);
      case "nan" -> nodes.literal(Double.NaN);
      case "stochastic" -> context.stochastic();
      case "step" -> {
        context.needSteps("'step'", name.span(), "declare a value of that name");
        yield nodes.held(Dynamics.STEP);
      }
      case "time" -> nodes.sum(List.of(nodes.time, nodes.literal(context.calendar.origin())));
      case "pi" -> nodes.literal(Math.PI);
      case "true", "false" -> nodes.truth(name.is("true"));
      default -> nodes.literal(BuiltIns.unit(name.text()).orElseThrow().times(1));
    };
  }

  /** Writes something out once, and reports a cycle if it is asked for while under way. */
  private Node once(String label, Span at, Supplier<Node> work) {
    reading.add(label);
    Node value = known.get(label);
    if (value == null && !underWay.add(label)) {
      UnknownNames.reportCycle(context.diagnostics, new ArrayList<>(underWay), label, at);
      return nodes.error;
    }
    if (value == null) {
      Set<String> outer = reading;
      reading = reads.computeIfAbsent(label, key -> new LinkedHashSet<>());
      value = work.get();
      reading = outer;
      underWay.remove(label);
      known.put(label, value);
      nodes.name(value, label);
    }
    return value;
  }

  private Node schedule(Declaration.Schedule schedule) {
    Map<String, Expr> given =
        context.options(schedule.items(), "a schedule", List.of("start", "length", "every"));
    if (given.containsKey("every") && !given.containsKey("length")) {
      context.diagnostics.report(
          Code.BAD_SETTING,
          schedule.name().span(),
          "'" + schedule.name() + "' repeats but has no length",
          "add 'length = ...'");
    }
    Node start = part(given, "start", context.calendar.origin(), -Double.MAX_VALUE);
    Node length = part(given, "length", Double.POSITIVE_INFINITY, 0);
    Node every = part(given, "every", Double.POSITIVE_INFINITY, Double.MIN_VALUE);
    // A season of the calendar year is also on where it reaches over from the year before the run.
    boolean season = every.isLiteral() && context.calendar.isYearly(every.value());
    return nodes.intern(
        Op.SWITCH,
        List.of(
            season
                ? nodes.subtract(start, nodes.literal(context.calendar.origin()))
                : context.elapsed(start),
            length,
            every),
        schedule.name().span());
  }

  private Node part(Map<String, Expr> given, String name, double absent, double least) {
    Expr written = given.get(name);
    if (written == null) {
      return nodes.literal(absent);
    }
    String what = "a schedule's '" + name + "'";
    Node node = context.fixed(formulas.of(written, Scope.TOP), what, written.span());
    context.bound(
        node,
        least,
        Double.MAX_VALUE,
        Code.BAD_SETTING,
        what,
        "give a duration such as '30 days'",
        written.span());
    return node;
  }

  private Node parameter(Declaration.Value declaration, List<Member> members, String label) {
    reading.add(label);
    return context.symbols.randoms().containsKey(declaration.name().text())
        ? nodes.held(label, Indexing.indicesOf(members))
        : nodes.leaf(Op.PARAMETER, bindings.parameter(declaration, members));
  }

  private Node constant(Declaration.Value declaration, List<Member> members, Span at) {
    return bindings
        .valueOf(
            declaration,
            members,
            given ->
                new Elaborated.Definition(
                    context.known(
                        formulas.of(given.value(), given.scope()),
                        "the const '" + declaration.name() + "'",
                        given.value().span()),
                    given.value().span()))
        .map(Elaborated.Definition::value)
        .orElseGet(
            () ->
                context.error(
                    Code.MISSING_VALUE,
                    at,
                    "the const '"
                        + Member.subscripted(declaration.name(), members)
                        + "' has no value",
                    "give it a default where it is declared, or a value in the member's block"));
  }
}
