package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Unit;
import org.jspecify.annotations.Nullable;

/** Resolves a name in an expression, and notes what reads what. */
final class Names {
  private static final List<String> BUILT_IN =
      List.of("time", "pi", "true", "false", "hour", "day", "week", "month", "year");

  /** What each formula reads, by names with their subscripts. */
  final Map<String, Set<String>> reads = new HashMap<>();

  /** What the expression at hand reads; at the top, what the model's own rules do. */
  private Set<String> reading = new LinkedHashSet<>();

  private final Context context;
  private final Nodes nodes;
  private final @Nullable Names prober;
  private final Map<String, Typed> known = new HashMap<>();
  private final Set<String> underWay = new LinkedHashSet<>();
  private final Map<String, Typed> kinds = new HashMap<>();

  /** The formula whose body is being read. */
  private Declaration.@Nullable Formula inside;

  Names(Context context, @Nullable Names prober) {
    this.context = context;
    this.nodes = context.nodes;
    this.prober = prober;
  }

  Set<String> readByRules() {
    return reading;
  }

  /** Checks an expression, and adds what it reads to a set. */
  Typed checkReading(Expr expr, Scope scope, Set<String> into) {
    Set<String> outer = reading;
    reading = into;
    Typed value = context.expressions.check(expr, scope);
    reading = outer;
    return value;
  }

  Optional<Symbols.Member> asMember(Expr expr, Scope scope) {
    return expr instanceof Expr.Reference name
            && name.isBare()
            && !scope.arguments().containsKey(name.name().text())
            && (scope.bindings().containsKey(name.name().text())
                || !context.symbols.values.containsKey(name.name().text()))
        ? context.symbols.lookUpMember(name.name().text(), scope, "")
        : Optional.empty();
  }

  Typed resolve(Expr.Reference reference, Scope scope) {
    Name name = reference.name();
    if (reference.part() != null) {
      return Typed.number(context.counts.inState(reference, scope), Unit.NONE);
    }
    Macros.Argument argument = scope.arguments().get(name.text());
    if (argument != null && reference.isBare()) {
      return context.macros.valueOf(argument);
    }
    Declaration declaration = context.symbols.values.get(name.text());
    if (inside != null
        && context.symbols.replaced.containsKey(inside)
        && inside.name().text().replaceAll(" before \\d+$", "").equals(name.text())) {
      declaration = context.symbols.replaced.get(inside);
    }
    if (declaration == null) {
      Optional<Typed> builtIn = reference.isBare() ? builtIn(name) : Optional.empty();
      declaration = context.symbols.outputs.get(name.text());
      if (builtIn.isPresent() || declaration == null) {
        return builtIn.orElseGet(() -> unknown(name, scope));
      }
    }
    List<Declaration.Index> indices =
        declaration instanceof Declaration.Value value
            ? value.indices()
            : declaration instanceof Declaration.Formula formula
                ? formula.indices()
                : declaration instanceof Declaration.Series series
                    ? series.indices()
                    : declaration instanceof Declaration.Variable variable
                        ? variable.indices()
                        : List.of();
    List<Symbols.Member> members =
        context.symbols.subscripts(name, indices, reference.subscripts(), scope).orElse(null);
    if (members == null) {
      return context.unknown();
    }
    if (members.stream().anyMatch(Symbols.Member::isOutside)) {
      return Typed.number(nodes.zero, Unit.ANY);
    }
    if (declaration instanceof Declaration.Series series) {
      return once(
          label(name, members), name.span(), () -> context.imported.series(series, members));
    }
    if (declaration instanceof Declaration.Value value) {
      return value(value, members, name.span());
    }
    if (declaration instanceof Declaration.Formula formula) {
      return formula(formula, members, name.span());
    }
    if (declaration instanceof Declaration.Variable variable) {
      return variable(variable, members, name.span());
    }
    if (declaration instanceof Declaration.Schedule schedule) {
      return schedule(schedule, name.span());
    }
    if (declaration instanceof Declaration.Compartment) {
      return Typed.number(nodes.leaf(Op.VARIABLE, Reactions.variable(context, name)), Unit.NONE);
    }
    return context.error(
        Code.WRONG_KIND,
        name.span(),
        "'" + name + "' is a population, not a number",
        "write 'count(" + name + ")' for its size, or '" + name + ".STATE' for one state");
  }

  private Optional<Typed> builtIn(Name written) {
    String name = written.text();
    // An output hides all but the core of the built-in names.
    if (context.symbols.outputs.containsKey(name)
        && !BUILT_IN.contains(name)
        && !BUILT_IN.contains(name.replaceAll("s$", ""))) {
      return Optional.empty();
    }
    return switch (name) {
      case "infinity" ->
          Optional.of(Typed.number(nodes.literal(Double.POSITIVE_INFINITY), Unit.ANY));
      case "nan" -> Optional.of(Typed.number(nodes.literal(Double.NaN), Unit.ANY));
      case "stochastic" -> Optional.of(Typed.truth(context.stochastic()));
      case "step" -> {
        context.variables.needSteps("'step'", written.span(), "declare a value of that name");
        yield Optional.of(Typed.number(nodes.held(Dynamics.STEP), Unit.TIME));
      }
      case "time" ->
          Optional.of(
              Typed.number(
                  nodes.sum(List.of(nodes.time, nodes.literal(context.calendar.origin()))),
                  Unit.TIME));
      case "pi" -> Optional.of(Typed.number(nodes.literal(Math.PI), Unit.NONE));
      case "true", "false" -> Optional.of(Typed.truth(nodes.truth(name.equals("true"))));
      default -> context.expressions.inUnit(1, name);
    };
  }

  private Typed unknown(Name name, Scope scope) {
    if (context.symbols.lookUpMember(name.text(), scope, "").isPresent()) {
      return context.error(
          Code.WRONG_KIND,
          name.span(),
          "'" + name + "' is a member of a set, not a number",
          "use it as a subscript, or test it with 'is'");
    }
    List<String> candidates = new ArrayList<>(context.symbols.values.keySet());
    candidates.addAll(BUILT_IN);
    List<Shape> shapes =
        Stream.concat(Stream.ofNullable(scope.individual()), context.counts.shapesSoFar().stream())
            .toList();
    Optional<Shape> owner =
        shapes.stream().filter(shape -> shape.declared().containsKey(name.text())).findFirst();
    Optional<String> fix =
        owner
            .map(shape -> "write '" + shape.name() + "." + name + "' for the number in that state")
            .or(
                () ->
                    OtherLanguages.forValue(
                        name.text(), shapes.isEmpty() ? "Population" : shapes.get(0).name()));
    context.symbols.unknown(
        "value",
        name,
        fix.isPresent() ? List.of() : candidates,
        fix.orElse("declare it with 'param' or 'let'"));
    return context.unknown();
  }

  static String label(Name name, List<Symbols.Member> members) {
    return members.isEmpty() ? name.text() : name + Symbols.names(members).toString();
  }

  /** Resolves something once, and reports a cycle if it is asked for while under way. */
  private Typed once(String label, Span at, Supplier<Typed> work) {
    reading.add(label);
    Typed value = known.get(label);
    if (value == null && !underWay.add(label)) {
      reportCycle(context.diagnostics, new ArrayList<>(underWay), label, at);
      return context.unknown();
    }
    if (value == null) {
      Set<String> outer = reading;
      reading = reads.computeIfAbsent(label, key -> new LinkedHashSet<>());
      value = work.get();
      reading = outer;
      underWay.remove(label);
      known.put(label, value);
      nodes.name(value.node(), label);
    }
    return value;
  }

  static void reportCycle(Diagnostics diagnostics, List<String> path, String repeated, Span at) {
    diagnostics.report(
        Code.CYCLE,
        at,
        "'"
            + repeated
            + "' depends on itself: "
            + String.join(" -> ", path.subList(path.indexOf(repeated), path.size()))
            + " -> "
            + repeated,
        "give one of them a value that does not read the others");
  }

  Typed formula(Declaration.Formula formula, List<Symbols.Member> members, Span at) {
    boolean shadowed =
        formula.output() && context.symbols.values.containsKey(formula.name().text());
    return once(
        (shadowed ? "output " : "") + label(formula.name(), members),
        at,
        () -> {
          Declaration.Formula outer = inside;
          inside = formula;
          Typed value =
              context.expressions.check(
                  formula.body(), Symbols.scopeOf(formula.indices(), members));
          inside = outer;
          return value;
        });
  }

  Typed variable(Declaration.Variable variable, List<Symbols.Member> members, Span at) {
    return once(
        label(variable.name(), members), at, () -> context.variables.declare(variable, members));
  }

  Typed schedule(Declaration.Schedule schedule, Span at) {
    return once(
        schedule.name().text(),
        at,
        () -> {
          Map<String, Expr> given =
              context.options(schedule.items(), "a schedule", List.of("start", "length", "every"));
          if (given.containsKey("every") && !given.containsKey("length")) {
            context.diagnostics.report(
                Code.BAD_SETTING,
                schedule.name().span(),
                "'" + schedule.name() + "' repeats but has no length",
                "add 'length = ...'");
          }
          List<Node> parts =
              List.of(
                  context.elapsed(
                      part(given, "start", context.calendar.origin(), -Double.MAX_VALUE)),
                  part(given, "length", Double.POSITIVE_INFINITY, 0),
                  part(given, "every", Double.POSITIVE_INFINITY, Double.MIN_VALUE));
          return Typed.truth(nodes.intern(Op.SWITCH, parts, schedule.name().span()));
        });
  }

  private Node part(Map<String, Expr> given, String name, double absent, double least) {
    Expr written = given.get(name);
    if (written == null) {
      return nodes.literal(absent);
    }
    String what = "a schedule's '" + name + "'";
    Typed value = context.expressions.check(written, Scope.TOP);
    context.expectUnit(value, Unit.TIME, what, written.span());
    Node node = context.fixed(value, what, written.span());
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

  Typed value(Declaration.Value declaration, List<Symbols.Member> members, Span at) {
    String label = label(declaration.name(), members);
    Typed kind = kindOf(declaration);
    if (!declaration.constant()) {
      reading.add(label);
      return new Typed(
          context.symbols.randoms.containsKey(declaration.name().text())
              ? nodes.held(label)
              : nodes.leaf(Op.PARAMETER, parameter(declaration, members)),
          kind.unit(),
          kind.condition());
    }
    return once(
        label,
        at,
        () ->
            context
                .givens
                .winner(declaration, members, false)
                .map(
                    given -> {
                      Node node =
                          context.constant(
                              context.expressions.check(given.value(), given.scope()),
                              "the const '" + declaration.name() + "'",
                              given.value().span());
                      return new Typed(node, kind.unit(), kind.condition());
                    })
                .orElseGet(
                    () ->
                        context.error(
                            Code.MISSING_VALUE,
                            at,
                            "the const '" + label + "' has no value",
                            "give it a default where it is declared, or a value in the member's"
                                + " block")));
  }

  Checked.Param parameter(Declaration.Value declaration, List<Symbols.Member> members) {
    return new Checked.Param(
        declaration.name().text(),
        Symbols.names(members),
        declaration.doc(),
        kindOf(declaration).unit(),
        context.expressions.scaleOf(
            declaration.initial() != null
                ? declaration.initial()
                : context
                    .givens
                    .winner(declaration, members, false)
                    .map(Givens.Given::value)
                    .orElse(null)),
        declaration.per() != null,
        declaration.name().span());
  }

  /**
   * Returns the type of a parameter: that of the first of its values to have one. One member's
   * value may read another's, so a silent twin of this class works it out, to which that is no
   * cycle.
   */
  Typed kindOf(Declaration.Value declaration) {
    if (prober != null) {
      return prober.kindOf(declaration);
    }
    String name = declaration.name().text();
    Typed kind = kinds.putIfAbsent(name, context.unknown());
    if (kind != null) {
      return kind;
    }
    Scope first =
        context.symbols.combinations(declaration.indices()).stream()
            .findFirst()
            .map(members -> Symbols.scopeOf(declaration.indices(), members))
            .orElse(Scope.TOP);
    List<Expr> values = new ArrayList<>(Stream.ofNullable(declaration.initial()).toList());
    values.addAll(declaration.range());
    Declaration.Drawn random = context.symbols.randoms.get(name);
    if (random != null) {
      values.addAll(Spreads.inItsUnit(random.distribution()));
    }
    context.givens.all(declaration).forEach(given -> values.add(given.value()));
    kind = context.unknown();
    for (int i = 0; i < values.size() && kind.unit().isAny(); i++) {
      kind = context.expressions.check(values.get(i), first);
    }
    kinds.put(name, kind);
    return kind;
  }
}
