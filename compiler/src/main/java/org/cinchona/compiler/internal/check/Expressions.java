package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Unit;
import org.jspecify.annotations.Nullable;

/** Checks operators and calls, and turns an expression into a node with a unit. */
final class Expressions {
  static final Map<String, Double> DAYS =
      Map.of("hour", 1.0 / 24, "day", 1.0, "week", 7.0, "month", 365.25 / 12, "year", 365.25);

  /** The other units, each with its size and its dimension. */
  private static final Map<String, Size> OTHER_UNITS =
      Map.ofEntries(
          Map.entry("kg", new Size(1e6, Unit.MASS)),
          Map.entry("gram", new Size(1e3, Unit.MASS)),
          Map.entry("mg", new Size(1, Unit.MASS)),
          Map.entry("ug", new Size(1e-3, Unit.MASS)),
          Map.entry("ng", new Size(1e-6, Unit.MASS)),
          Map.entry("litre", new Size(1, Unit.VOLUME)),
          Map.entry("mL", new Size(1e-3, Unit.VOLUME)),
          Map.entry("uL", new Size(1e-6, Unit.VOLUME)),
          Map.entry("mol", new Size(1, Unit.AMOUNT)),
          Map.entry("mmol", new Size(1e-3, Unit.AMOUNT)),
          Map.entry("umol", new Size(1e-6, Unit.AMOUNT)),
          Map.entry("nmol", new Size(1e-9, Unit.AMOUNT)));

  private record Size(double factor, Unit unit) {}

  /** The calls that are not plain functions of numbers. */
  private static final List<String> SPECIAL =
      List.of(
          "count",
          "events",
          "flow",
          "index",
          "increase",
          "integral",
          "frozen",
          "central",
          "clamp",
          "past",
          "before",
          "triggered");

  private final Context context;
  private final Nodes nodes;
  private final Set<Span> sumsSeen = new HashSet<>();

  Expressions(Context context) {
    this.context = context;
    this.nodes = context.nodes;
  }

  /** Returns so many of a unit, or nothing if the word is no unit. */
  Optional<Typed> inUnit(double amount, String word) {
    String unit = word.endsWith("s") ? word.substring(0, word.length() - 1) : word;
    Double days = DAYS.get(unit);
    Size other = OTHER_UNITS.get(unit);
    context.namesUnit |= days != null || other != null;
    if (days == null) {
      return Optional.ofNullable(other)
          .map(size -> Typed.number(nodes.literal(amount * size.factor()), size.unit()));
    }
    return Optional.of(
        Typed.number(nodes.literal(unit.equals("hour") ? amount / 24 : amount * days), Unit.TIME));
  }

  /** Returns the size of the unit that a value is written in: 1/7 for {@code 2 / week}. */
  double scaleOf(@Nullable Expr expr) {
    Name unit =
        expr instanceof Expr.Literal literal
            ? literal.unit()
            : expr instanceof Expr.Reference name
                    && !context.symbols.values.containsKey(name.name().text())
                ? name.name()
                : null;
    if (unit != null) {
      return inUnit(1, unit.text()).map(size -> size.node().value()).orElse(1.0);
    }
    if (expr instanceof Expr.Cell cell) {
      return scaleOf(DataFiles.option(cell.from().options(), "unit").orElse(null));
    }
    if (!(expr instanceof Expr.Chain chain)) {
      return expr instanceof Expr.Prefix prefix ? scaleOf(prefix.operand()) : 1;
    }
    double scale = scaleOf(chain.operands().get(0));
    for (int i = 1; i < chain.operands().size(); i++) {
      Expr operand = chain.operands().get(i);
      scale =
          switch (chain.operators().get(i - 1)) {
            case "*" -> scale * scaleOf(operand);
            case "/" -> scale / scaleOf(operand);
            case "^" -> operand instanceof Expr.Literal power ? Math.pow(scale, power.value()) : 1;
            default -> scale;
          };
    }
    return scale;
  }

  Typed check(Expr expr, Scope scope) {
    if (expr instanceof Expr.Solve solve) {
      return context.variables.solve(solve, scope);
    }
    if (expr instanceof Expr.Literal literal) {
      Name unit = literal.unit();
      if (Double.isInfinite(literal.value())) {
        return context.error(
            Code.OUT_OF_RANGE,
            expr.span(),
            "this number is too large to hold",
            "the largest is about 1e308");
      }
      return unit != null
          ? inUnit(literal.value(), unit.text()).orElseThrow()
          : Typed.number(
              nodes.literal(literal.value()), literal.value() == 0 ? Unit.ANY : Unit.NONE);
    }
    if (expr instanceof Expr.Reference reference) {
      return context.names.resolve(reference, scope);
    }
    if (expr instanceof Expr.Call call) {
      return call(call, scope);
    }
    if (expr instanceof Expr.Is test) {
      return Typed.truth(context.counts.test(test, scope));
    }
    if (expr instanceof Expr.Chain chain) {
      return chain(chain, scope);
    }
    if (expr instanceof Expr.Sum sum) {
      return sumOver(sum, scope);
    }
    if (expr instanceof Expr.Cell cell) {
      return context.imported.value(cell, scope);
    }
    if (expr instanceof Expr.Datum datum) {
      return Typed.number((Node) datum.node(), Unit.NONE);
    }
    if (expr instanceof Expr.Date date) {
      return Typed.number(nodes.literal(Calendar.ofEpochDay((double) date.epochDay())), Unit.TIME);
    }
    if (expr instanceof Expr.Text) {
      return context.error(
          Code.WRONG_KIND, expr.span(), "text is not a number", "remove the quotes");
    }
    if (expr instanceof Expr.Prefix prefix) {
      if (prefix.operator().equals("not")) {
        return Typed.truth(nodes.apply(Op.NOT, condition(prefix.operand(), scope)));
      }
      Typed operand = check(prefix.operand(), scope);
      return Typed.number(nodes.apply(Op.NEGATE, operand.node()), operand.unit());
    }
    Expr.If choice = (Expr.If) expr;
    Node condition = condition(choice.condition(), scope);
    List<Typed> arms = List.of(check(choice.yes(), scope), check(choice.no(), scope));
    return new Typed(
        nodes.choose(condition, arms.get(0).node(), arms.get(1).node()),
        commonUnit(arms, List.of(choice.yes(), choice.no()), "the two results of 'if'"),
        arms.get(0).condition() && arms.get(1).condition());
  }

  private Typed sumOver(Expr.Sum sum, Scope scope) {
    if (sumsSeen.add(sum.span())) {
      TermCount.refuseTooMany(context.symbols, sum);
    }
    List<Typed> terms = new ArrayList<>();
    for (Symbols.Member member : context.symbols.membersOf(sum.set())) {
      context.symbols.spendCall(sum.span());
      Scope inner = scope.bind(sum.variable().text(), member);
      Node guard = guard(sum.guard(), inner);
      Typed term = check(sum.body(), inner);
      terms.add(Typed.number(nodes.choose(guard, term.node(), nodes.zero), term.unit()));
    }
    return Typed.number(
        nodes.sum(terms.stream().map(Typed::node).toList()),
        commonUnit(terms, Collections.nCopies(terms.size(), sum.body()), "the terms of a sum"));
  }

  /** Checks the calls whose arguments are not plain numbers, if this is one. */
  private Optional<Typed> specialCall(Expr.Call call, Scope scope) {
    Name name = call.function();
    Declaration.Function own = context.symbols.functions.get(name.text());
    if (own != null) {
      return Optional.of(
          context.macros.apply(
              name,
              own.formals(),
              call.arguments(),
              scope,
              context.unknown(),
              inner -> check(own.body(), inner)));
    }
    if (name.is("count") || name.is("events")) {
      return Optional.of(
          Typed.number(
              name.is("count")
                  ? context.counts.count(call, scope)
                  : context.counts.events(call, scope),
              Unit.NONE));
    }
    if (name.is("flow")) {
      context.variables.needSteps(
          "'flow'", name.span(), "write 'increase(events(...))' in an output");
      Node events = context.counts.events(call, scope);
      return Optional.of(
          Typed.number(
              events.op() == Op.EVENTS
                  ? nodes.leaf(Op.FLOW, events.detail(Checked.Events.class))
                  : events,
              Unit.RATE));
    }
    if (!name.is("index") && !name.is("increase")) {
      return SPECIAL.contains(name.text()) ? Optional.of(ofValues(call, scope)) : Optional.empty();
    }
    Optional<Expr> only =
        call.arguments().stream().findFirst().filter(first -> call.arguments().size() == 1);
    Optional<Typed> value =
        name.is("index")
            ? only.flatMap(argument -> context.names.asMember(argument, scope))
                .map(member -> Typed.number(nodes.literal(member.position() + 1), Unit.NONE))
            : only.map(argument -> check(argument, scope))
                .map(total -> Typed.number(nodes.apply(Op.INCREASE, total.node()), total.unit()));
    return value.or(
        () ->
            Optional.of(
                context.error(
                    Code.ARGUMENTS,
                    call.span(),
                    "'" + name + "' takes one " + (name.is("index") ? "member" : "value"),
                    "write " + name + "(x)")));
  }

  private Typed ofValues(Expr.Call call, Scope scope) {
    Name name = call.function();
    List<Typed> values = call.arguments().stream().map(argument -> check(argument, scope)).toList();
    EventRules event = scope.event();
    boolean ofEvent = name.is("past") || name.is("before") || name.is("triggered");
    if (ofEvent && event == null) {
      return context.error(
          Code.MISPLACED,
          name.span(),
          "'" + name + "' can be read only in the actions of an event",
          "let an event put it in a variable, and read that");
    }
    if (event != null && name.is("past")) {
      return event.past(call, values);
    }
    if (values.size() != (name.is("clamp") ? 3 : 1)
        || call.where() != null
        || call.on() != null
        || !call.to().isEmpty()) {
      return context.error(
          Code.ARGUMENTS,
          call.span(),
          "'" + name + "' takes " + (name.is("clamp") ? "three values" : "one value"),
          "write " + name + (name.is("clamp") ? "(x, low, high)" : "(x)"));
    }
    if (name.is("clamp")) {
      return Typed.number(
          nodes.clamp(values.get(0).node(), List.of(values.get(1).node(), values.get(2).node())),
          commonUnit(values, call.arguments(), "the values of 'clamp'"));
    }
    return event != null && ofEvent
        ? event.keep(name, values.get(0))
        : context.variables.apply(name, values.get(0));
  }

  Node condition(Expr expr, Scope scope) {
    Typed value = check(expr, scope);
    if (!value.condition() && !value.node().reads(Node.Reads.ERROR) && !value.unit().isAny()) {
      return context
          .error(
              Code.NOT_A_CONDITION,
              expr.span(),
              "a condition is needed here, but this is a number",
              "compare it with something, as in 'x > 0'")
          .node();
    }
    return value.condition()
        ? value.node()
        : nodes.apply(Op.NOT, nodes.apply(Op.EQUAL, value.node(), nodes.zero));
  }

  /** Returns a condition that may be absent. */
  Node guard(@Nullable Expr expr, Scope scope) {
    return expr == null ? nodes.one : condition(expr, scope);
  }

  /** Returns a clock's rate, which is 0 where its conditions fail. */
  Node rate(Name name, Item.Clock clock, Scope scope, Node guard) {
    Typed rate = check(clock.rate(), scope);
    Span span = clock.rate().span();
    if (clock.event() != null || clock.word().equals("share")) {
      context.expectUnit(
          rate,
          Unit.NONE,
          "the " + (clock.total() ? "total" : "share") + " of '" + name + "'",
          span);
    } else if (!rate.unit().agrees(Unit.RATE)) {
      context.unitFault(
          Code.RATE_UNIT,
          span,
          "the rate of '"
              + name
              + "' is "
              + rate.unit().describe()
              + ", but must be per unit of time",
          rate.unit().agrees(Unit.TIME)
              ? "a rate is one over a mean duration; write '1 / (...)'"
              : "give it, or a parameter in it, a unit such as '/ day'");
    }

    return nodes.choose(guard, rate.node(), nodes.zero);
  }

  /** Returns what makes a transition happen, or nothing if it names an event that is not there. */
  Optional<Checked.Cue> cue(Item.Clock clock, Scope scope) {
    boolean share = clock.word().equals("share");
    if (share) {
      context.variables.needSteps(
          "a junction's 'share'", clock.rate().span(), "write the outcomes as a 'split'");
    }
    Expr.Reference event = clock.event();
    return event == null
        ? Optional.of(new Checked.Cue("", share, false))
        : EventRules.find(context, event, scope)
            .map(name -> new Checked.Cue(name, false, clock.total()));
  }

  private Unit commonUnit(List<Typed> values, List<Expr> written, String what) {
    Unit unit = Unit.ANY;
    for (int i = 0; i < values.size(); i++) {
      Unit next = values.get(i).unit();
      if (!unit.agrees(next)) {
        context.unitFault(
            Code.UNIT_MISMATCH,
            written.get(i).span(),
            what
                + " must have one unit, but this is "
                + next.describe()
                + " and the one before is "
                + unit.describe(),
            "give them the same unit; for this one, " + unit.howToWrite());
        return Unit.ANY;
      }
      unit = unit.orElse(next);
    }
    return unit;
  }

  private Typed chain(Expr.Chain chain, Scope scope) {
    String first = chain.operators().get(0);
    if (first.equals("and") || first.equals("or")) {
      List<Node> conditions =
          chain.operands().stream().map(operand -> condition(operand, scope)).toList();
      return Typed.truth(first.equals("and") ? nodes.and(conditions) : nodes.or(conditions));
    }
    if (first.equals("==") || first.equals("!=")) {
      List<Symbols.Member> members =
          chain.operands().stream()
              .flatMap(operand -> context.names.asMember(operand, scope).stream())
              .toList();
      if (members.size() == 2) {
        return Typed.truth(
            nodes.truth(members.get(0).name().equals(members.get(1).name()) == first.equals("==")));
      }
    }
    List<Typed> values = new ArrayList<>();
    for (Expr operand : chain.operands()) {
      values.add(check(operand, scope));
    }
    return switch (first) {
      case "+", "-" -> sum(chain, values);
      case "*", "/" -> product(chain, values);
      case "^" -> power(values, chain.operands());
      default -> compare(chain, values);
    };
  }

  private Typed sum(Expr.Chain chain, List<Typed> values) {
    List<Node> terms = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      Node term = values.get(i).node();
      terms.add(
          i > 0 && chain.operators().get(i - 1).equals("-") ? nodes.apply(Op.NEGATE, term) : term);
    }
    return Typed.number(
        nodes.sum(terms), commonUnit(values, chain.operands(), "the terms of a sum"));
  }

  private Typed product(Expr.Chain chain, List<Typed> values) {
    List<Node> factors = new ArrayList<>();
    Unit unit = Unit.NONE;
    for (int i = 0; i < values.size(); i++) {
      Typed value = values.get(i);
      boolean divides = i > 0 && chain.operators().get(i - 1).equals("/");
      unit = unit.times(value.unit().power(divides ? -1 : 1));
      if (divides) {
        factors = new ArrayList<>(List.of(nodes.divide(nodes.product(factors), value.node())));
      } else {
        factors.add(value.node());
      }
    }
    return Typed.number(nodes.product(factors), unit);
  }

  private Typed power(List<Typed> values, List<Expr> written) {
    Typed base = values.get(0);
    Node exponent = values.get(1).node();
    context.expectUnit(values.get(1), Unit.NONE, "an exponent", written.get(1).span());
    if (!exponent.isLiteral()) {
      context.expectUnit(
          base, Unit.NONE, "a number raised to a power that can change", written.get(0).span());
    }
    return Typed.number(
        nodes.call(
            Builtin.POW,
            exponent.isLiteral() && exponent.value() % 1 == 0
                ? base.node()
                : underRoot(base.node()),
            exponent),
        exponent.isLiteral() ? base.unit().power(exponent.value()) : Unit.NONE);
  }

  /** A pool that runs out may end a solver's tolerance below 0, where a root has no value. */
  private Node underRoot(Node base) {
    return !base.reads(Node.Reads.COUNTS) || base.op() == Op.COUNT_WHERE
        ? base
        : nodes.call(Builtin.FORGIVEN, base, base.op() == Op.SUM ? base.arg(0) : nodes.one);
  }

  private Typed compare(Expr.Chain chain, List<Typed> values) {
    commonUnit(values, chain.operands(), "the sides of a comparison");
    Node left = values.get(0).node();
    Node right = values.get(1).node();
    return Typed.truth(
        switch (chain.operators().get(0)) {
          case "<" -> nodes.apply(Op.LESS, left, right);
          case ">" -> nodes.apply(Op.LESS, right, left);
          case "<=" -> nodes.apply(Op.LESS_OR_EQUAL, left, right);
          case ">=" -> nodes.apply(Op.LESS_OR_EQUAL, right, left);
          case "==" -> nodes.apply(Op.EQUAL, left, right);
          default -> nodes.apply(Op.NOT, nodes.apply(Op.EQUAL, left, right));
        });
  }

  private Typed call(Expr.Call call, Scope scope) {
    return specialCall(call, scope).orElseGet(() -> callBuiltin(call, scope));
  }

  private Typed callBuiltin(Expr.Call call, Scope scope) {
    Name name = call.function();
    List<Typed> values = call.arguments().stream().map(argument -> check(argument, scope)).toList();
    Builtin function = Builtin.named(name.text()).orElse(null);
    if (function == null) {
      List<String> known =
          Stream.concat(
                  Stream.concat(context.symbols.functions.keySet().stream(), SPECIAL.stream()),
                  Arrays.stream(Builtin.values()).map(Builtin::word))
              .toList();
      Optional<String> instead = OtherLanguages.forFunction(name.text());
      context.symbols.unknown(
          "function",
          name,
          instead.isPresent() ? List.of() : known,
          instead.orElse("write * to multiply, and [ ] for a subscript"));
      return context.unknown();
    }
    boolean variadic = function == Builtin.MIN || function == Builtin.MAX;
    if (call.where() != null
        || call.on() != null
        || !call.to().isEmpty()
        || (variadic ? values.size() < 2 : values.size() != function.arity())) {
      return context.error(
          Code.ARGUMENTS,
          call.span(),
          "'"
              + name
              + "' takes "
              + function.arity()
              + (variadic ? " or more" : "")
              + " value"
              + (function.arity() > 1 ? "s" : "")
              + " and nothing else",
          "write " + name + (function.arity() > 1 ? "(a, b)" : "(x)"));
    }
    if (function == Builtin.POW) {
      return power(values, call.arguments());
    }
    Node node =
        function.arity() == 1
            ? nodes.call(
                function,
                function == Builtin.SQRT ? underRoot(values.get(0).node()) : values.get(0).node())
            : values.stream()
                .map(Typed::node)
                .reduce((a, b) -> nodes.call(function, a, b))
                .orElseThrow();
    Unit unit = commonUnit(values, call.arguments(), "the values of '" + name + "'");
    return Typed.number(
        node,
        switch (function) {
          case MIN, MAX, MOD, ABS -> unit;
          case SQRT -> unit.power(0.5);
          case SIGN, ATAN2 -> Unit.NONE;
          default -> {
            context.expectUnit(
                values.get(0),
                Unit.NONE,
                "the value given to '" + name + "'",
                call.arguments().get(0).span());
            yield Unit.NONE;
          }
        });
  }
}
