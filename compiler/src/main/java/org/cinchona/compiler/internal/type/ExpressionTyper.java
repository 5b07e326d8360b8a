package org.cinchona.compiler.internal.type;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.resolve.Binding;
import org.cinchona.compiler.internal.resolve.BuiltIns;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Resolved;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.compiler.internal.resolve.UnknownNames;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.Unit;
import org.jspecify.annotations.Nullable;

/** Types expressions, and the declared values that they read. A function is typed at each call. */
final class ExpressionTyper {
  final IdentityHashMap<Object, Type> types = new IdentityHashMap<>();
  final Set<Name> faultyCalls = new HashSet<>();

  private final Resolved resolved;
  private final Symbols symbols;
  private final UnitChecks units;
  private final BuiltInCalls builtIns;
  private final Diagnostics diagnostics;

  /** The values that each parameter is given outside its declaration. */
  private final Map<String, List<Expr>> given = new HashMap<>();

  private final Map<List<Object>, Type> calls = new HashMap<>();
  private final List<String> callsUnderWay = new ArrayList<>();

  ExpressionTyper(Resolved resolved, UnitChecks units, Diagnostics diagnostics) {
    this.resolved = resolved;
    this.units = units;
    this.diagnostics = diagnostics;
    symbols = resolved.symbols();
    builtIns = new BuiltInCalls(units, diagnostics);
    for (Item item : symbols.assignments()) {
      if (item instanceof Item.Assign assign) {
        given.computeIfAbsent(assign.name().text(), name -> new ArrayList<>()).add(assign.value());
      }
    }
  }

  /** One member's value may read another's, so a value that reads itself is no error here. */
  Type of(Declaration.Named declaration) {
    Type type = types.putIfAbsent(declaration, Type.UNKNOWN);
    if (type == null) {
      List<String> callers = List.copyOf(callsUnderWay);
      callsUnderWay.clear();
      type = symbols.haveMembers(declaration.indices()) ? infer(declaration) : Type.UNKNOWN;
      callsUnderWay.addAll(callers);
      types.put(declaration, type);
    }
    return type;
  }

  private Type infer(Declaration.Named declaration) {
    if (declaration instanceof Declaration.Formula formula) {
      return value(formula.body(), Map.of());
    }
    if (declaration instanceof Declaration.Value parameter) {
      return ofParameter(parameter);
    }
    if (declaration instanceof Declaration.Variable variable) {
      return value(variable.initial(), Map.of()).varying();
    }
    if (declaration instanceof Declaration.Series series) {
      return series.over() == null
          ? ofTable(series.options()).varying()
          : DataFiles.option(series.options(), "value")
              .filter(written -> symbols.haveMembers(List.of(series.over())))
              .map(written -> Type.number(value(written, Map.of()).unit()))
              .orElse(Type.UNKNOWN);
    }
    return declaration instanceof Declaration.Schedule ? Type.CONDITION : Type.number(Unit.NONE);
  }

  /** A parameter has the type of the first of its values to have a unit. */
  private Type ofParameter(Declaration.Value parameter) {
    List<Expr> others = given.getOrDefault(parameter.name().text(), List.of());
    Type type =
        Stream.of(
                Stream.ofNullable(parameter.initial()),
                parameter.range().stream(),
                Stream.ofNullable(symbols.randoms().get(parameter.name().text()))
                    .flatMap(random -> inItsUnit(random.distribution())),
                others.stream())
            .flatMap(values -> values)
            .toList()
            .stream()
            .map(written -> value(written, Map.of()))
            .filter(found -> !found.unit().isAny())
            .findFirst()
            .orElse(Type.UNKNOWN);
    return parameter.constant()
        ? Type.constant(type.kind(), type.unit(), others.isEmpty() ? type.value() : Double.NaN)
        : type.varying();
  }

  /** Returns values that have the unit of a distribution's draws. */
  private static Stream<Expr> inItsUnit(Expr written) {
    if (!(written instanceof Expr.Call call)) {
      return Stream.empty();
    }
    Optional<Distribution> distribution = Distribution.named(call.function().text());
    List<Expr> found =
        IntStream.range(0, call.arguments().size())
            .filter(i -> distribution.filter(known -> known.hasUnit(i)).isPresent())
            .mapToObj(call.arguments()::get)
            .toList();
    return found.isEmpty() ? Stream.of(new Expr.Literal(1, null, written.span())) : found.stream();
  }

  private Type ofTable(List<Item> options) {
    return Type.constant(
        Type.Kind.NUMBER,
        DataFiles.option(options, "unit")
            .map(unit -> value(unit, Map.of()).unit())
            .orElse(Unit.NONE),
        Double.NaN);
  }

  private Type error(Code code, Span span, String cause, String fix) {
    diagnostics.report(code, span, cause, fix);
    return Type.UNKNOWN;
  }

  /** Types a number or a condition, given the types of the formal names in force. */
  Type value(Expr expr, Map<Name, Type> formals) {
    Type type = argument(expr, formals);
    if (expr instanceof Expr.Reference name
        && (type.kind() == Type.Kind.MEMBER || type.kind() == Type.Kind.STATE)) {
      boolean member = type.kind() == Type.Kind.MEMBER;
      return error(
          Code.WRONG_KIND,
          name.name().span(),
          "'" + name.name() + "' is a " + (member ? "member of a set" : "state") + ", not a number",
          member
              ? "use it as a subscript, or test it with 'is'"
              : "pass 'Population.STATE' for the number in that state");
    }
    return type;
  }

  Type condition(@Nullable Expr expr, Map<Name, Type> formals) {
    Type type = expr == null ? Type.UNKNOWN : value(expr, formals);
    return expr == null || type.kind() == Type.Kind.CONDITION || type.unit().isAny()
        ? type
        : error(
            Code.NOT_A_CONDITION,
            expr.span(),
            "a condition is needed here, but this is a number",
            "compare it with something, as in 'x > 0'");
  }

  private List<Type> values(List<Expr> expressions, Map<Name, Type> formals) {
    List<Type> values = new ArrayList<>();
    for (Expr expr : expressions) {
      values.add(value(expr, formals));
    }
    return values;
  }

  /** As {@link #value}, where a member or a state may stand too. */
  private Type argument(Expr expr, Map<Name, Type> formals) {
    Type type = compute(expr, formals);
    types.put(expr, type);
    return type;
  }

  private Type compute(Expr expr, Map<Name, Type> formals) {
    if (expr instanceof Expr.Literal literal) {
      return literal(literal);
    } else if (expr instanceof Expr.Reference reference) {
      return reference(reference, formals);
    } else if (expr instanceof Expr.Call call) {
      return call(call, formals);
    } else if (expr instanceof Expr.Chain chain) {
      return chain(chain, formals);
    } else if (expr instanceof Expr.Sum sum) {
      return symbols.sizeOf(sum.set().text()) == 0 ? Type.UNKNOWN : sum(sum, formals);
    } else if (expr instanceof Expr.Prefix prefix) {
      boolean not = prefix.operator().equals("not");
      Type operand = not ? condition(prefix.operand(), formals) : value(prefix.operand(), formals);
      return not
          ? Type.of(Type.Kind.CONDITION, Unit.NONE, List.of(operand))
          : Type.of(Type.Kind.NUMBER, operand.unit(), List.of(operand)).withValue(-operand.value());
    } else if (expr instanceof Expr.If choice) {
      return choice(choice, formals);
    } else if (expr instanceof Expr.Solve solve) {
      List<Type> ends = values(solve.range(), formals);
      units.expect(
          ends.get(1), ends.get(0).unit(), "an end of this range", solve.range().get(1).span());
      Map<Name, Type> inner = new HashMap<>(formals);
      Type unknown = Type.number(ends.get(0).unit().orElse(ends.get(1).unit()));
      inner.put(solve.unknown(), unknown);
      value(solve.difference(), inner);
      return unknown;
    } else if (expr instanceof Expr.Listed list) {
      List<Type> items = values(list.items(), formals);
      return Type.of(
          items.stream().allMatch(item -> item.kind() == Type.Kind.CONDITION)
              ? Type.Kind.CONDITION
              : Type.Kind.NUMBER,
          units.common(items, list.items(), "the values of a list"),
          items);
    } else if (expr instanceof Expr.Cell cell) {
      return ofTable(cell.from().options());
    } else if (expr instanceof Expr.Text) {
      return error(Code.WRONG_KIND, expr.span(), "text is not a number", "remove the quotes");
    } else if (expr instanceof Expr.Date) {
      return Type.constant(Type.Kind.NUMBER, Unit.TIME, Double.NaN);
    }
    return expr instanceof Expr.Is ? Type.CONDITION : Type.number(Unit.NONE);
  }

  private Type literal(Expr.Literal literal) {
    Name unit = literal.unit();
    if (Double.isInfinite(literal.value())) {
      return error(
          Code.OUT_OF_RANGE,
          literal.span(),
          "this number is too large to hold",
          "the largest is about 1e308");
    }
    return unit == null
        ? Type.constant(
            Type.Kind.NUMBER, literal.value() == 0 ? Unit.ANY : Unit.NONE, literal.value())
        : inUnit(literal.value(), unit.text());
  }

  private Type inUnit(double amount, String word) {
    BuiltIns.Size size = units.named(word).orElseThrow();
    return Type.constant(Type.Kind.NUMBER, size.unit(), size.times(amount));
  }

  private Type sum(Expr.Sum sum, Map<Name, Type> formals) {
    Type guard = condition(sum.guard(), formals);
    Type term = value(sum.body(), formals);
    return Type.of(Type.Kind.NUMBER, term.unit(), List.of(guard, term));
  }

  private Type choice(Expr.If choice, Map<Name, Type> formals) {
    Type test = condition(choice.condition(), formals);
    List<Expr> written = List.of(choice.yes(), choice.no());
    List<Type> arms = values(written, formals);
    return new Type(
        arms.stream().allMatch(arm -> arm.kind() == Type.Kind.CONDITION)
            ? Type.Kind.CONDITION
            : Type.Kind.NUMBER,
        units.common(arms, written, "the two results of 'if'"),
        test.constant() && arms.stream().anyMatch(Type::constant),
        Double.NaN,
        arms.stream().anyMatch(Type::countsEvents));
  }

  private Type reference(Expr.Reference reference, Map<Name, Type> formals) {
    Name name = reference.name();
    Binding binding = resolved.bindingOf(name).orElse(null);
    if (binding instanceof Binding.Declared declared
        && declared.declaration() instanceof Declaration.Named value) {
      return value instanceof Declaration.Population && reference.part() == null
          ? error(
              Code.WRONG_KIND,
              name.span(),
              "'" + name + "' is a population, not a number",
              "write 'count(" + name + ")' for its size, or '" + name + ".STATE' for one state")
          : of(value);
    } else if (binding instanceof Binding.Formal formal) {
      return formals.getOrDefault(formal.name(), Type.UNKNOWN);
    } else if (binding instanceof Binding.BuiltIn) {
      return switch (name.text()) {
        case "infinity", "nan" -> Type.UNKNOWN;
        case "time", "step" -> Type.number(Unit.TIME);
        case "pi" -> Type.constant(Type.Kind.NUMBER, Unit.NONE, Math.PI);
        case "stochastic" -> Type.CONDITION;
        case "true", "false" -> Type.constant(Type.Kind.CONDITION, Unit.NONE, Double.NaN);
        default -> inUnit(1, name.text());
      };
    }
    return binding == null
        ? Type.UNKNOWN
        : Type.constant(
            binding instanceof Binding.Index || binding instanceof Binding.MemberOf
                ? Type.Kind.MEMBER
                : Type.Kind.STATE,
            Unit.NONE,
            Double.NaN);
  }

  private Type chain(Expr.Chain chain, Map<Name, Type> formals) {
    String first = chain.operators().get(0);
    if (first.equals("and") || first.equals("or")) {
      return Type.of(
          Type.Kind.CONDITION,
          Unit.NONE,
          chain.operands().stream().map(operand -> condition(operand, formals)).toList());
    }
    if ((first.equals("==") || first.equals("!="))
        && chain.operands().stream()
            .allMatch(
                operand ->
                    operand instanceof Expr.Reference
                        && argument(operand, formals).kind() == Type.Kind.MEMBER)) {
      return Type.constant(Type.Kind.CONDITION, Unit.NONE, Double.NaN);
    }
    List<Type> values = values(chain.operands(), formals);
    if (first.equals("^")) {
      return builtIns.power(values, chain.operands());
    }
    if (!"+-*/".contains(first)) {
      units.common(values, chain.operands(), "the sides of a comparison");
      return Type.of(Type.Kind.CONDITION, Unit.NONE, values);
    }
    Unit unit =
        "+-".contains(first)
            ? units.common(values, chain.operands(), "the terms of a sum")
            : values.get(0).unit();
    double value = values.get(0).value();
    for (int i = 1; i < values.size(); i++) {
      String operator = chain.operators().get(i - 1);
      double next = values.get(i).value();
      unit =
          "+-".contains(operator)
              ? unit
              : unit.times(values.get(i).unit().power(operator.equals("/") ? -1 : 1));
      value =
          switch (operator) {
            case "+" -> value + next;
            case "-" -> value - next;
            case "*" -> value * next;
            default -> value / next;
          };
    }
    return Type.of(Type.Kind.NUMBER, unit, values).withValue(value);
  }

  private Type call(Expr.Call call, Map<Name, Type> formals) {
    Name name = call.function();
    Declaration.Function own =
        resolved.declarationOf(name, Declaration.Function.class).orElse(null);
    if (own != null) {
      return apply(
          name, own.formals(), call.arguments(), formals, inner -> value(own.body(), inner));
    }
    if (name.is("count") || name.is("events") || name.is("flow")) {
      condition(call.where(), formals);
      return new Type(
          Type.Kind.NUMBER,
          name.is("flow") ? Unit.RATE : Unit.NONE,
          false,
          Double.NaN,
          name.is("events"));
    }
    List<Type> values =
        name.is("index")
            ? call.arguments().stream().map(member -> argument(member, formals)).toList()
            : values(call.arguments(), formals);
    Optional<Type> type = resolved.bindingOf(name).flatMap(known -> builtIns.of(call, values));
    if (type.isEmpty()) {
      faultyCalls.add(name);
    }
    return type.orElse(Type.UNKNOWN);
  }

  /**
   * Types the body of a function or a split, once for each list of types that it is called with.
   */
  Type apply(
      Name name,
      List<Name> names,
      List<Expr> arguments,
      Map<Name, Type> caller,
      Function<Map<Name, Type>, Type> body) {
    if (names.size() != arguments.size()) {
      faultyCalls.add(name);
      return error(
          Code.ARGUMENTS,
          name.span(),
          "'" + name + "' takes " + names.size() + " values but has " + arguments.size(),
          "write " + name + names.toString().replace('[', '(').replace(']', ')'));
    }
    Map<Name, Type> formals = new HashMap<>();
    for (int i = 0; i < names.size(); i++) {
      formals.put(names.get(i), argument(arguments.get(i), caller));
    }
    if (callsUnderWay.contains(name.text())) {
      faultyCalls.add(name);
      UnknownNames.reportCycle(diagnostics, callsUnderWay, name.text(), name.span());
      return Type.UNKNOWN;
    }
    List<Object> key = List.of(name.text(), names, formals);
    Type type = calls.get(key);
    if (type == null) {
      callsUnderWay.add(name.text());
      type = body.apply(formals);
      callsUnderWay.remove(callsUnderWay.size() - 1);
      calls.put(key, type);
    }
    return type;
  }
}
