package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.BuiltIns;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Turns typed expressions into nodes, for the members that are in scope. */
final class Expressions implements Formulas {
  final Context context;
  final ParameterBindings bindings;
  final Macros macros;
  final Counts counts;
  final Imported imported;
  final Variables variables;
  final Names names;

  private final Nodes nodes;
  private final EventCounts events;
  private int lists;

  /** Takes an item with the scope and the condition of the {@code for} blocks around it. */
  interface ItemVisitor {
    void visit(Item item, Scope scope, Node guard);
  }

  Expressions(Context context) {
    this.context = context;
    nodes = context.nodes;
    bindings = new ParameterBindings(context);
    macros = new Macros(context);
    counts = new Counts(context, this);
    events = new EventCounts(context, counts);
    imported = new Imported(context, this);
    variables = new Variables(context, this);
    names = new Names(context, this, bindings, imported, variables);
  }

  @Override
  public Node of(Expr expr, Scope scope) {
    try {
      return write(expr, scope);
    } catch (Unlike unlike) {
      throw unlike.at(expr.span());
    }
  }

  private Node write(Expr expr, Scope scope) {
    if (expr instanceof Expr.Literal literal) {
      Name unit = literal.unit();
      return nodes.literal(
          unit == null
              ? literal.value()
              : BuiltIns.unit(unit.text()).orElseThrow().times(literal.value()));
    } else if (expr instanceof Expr.Reference reference) {
      return reference.part() != null
          ? counts.inState(reference, scope)
          : names.valueOf(reference, scope);
    } else if (expr instanceof Expr.Call call) {
      return context.typed.faultyCalls().contains(call.function())
          ? nodes.error
          : call(call, scope);
    } else if (expr instanceof Expr.Is test) {
      return counts.test(test, scope);
    } else if (expr instanceof Expr.Chain chain) {
      return chain(chain, scope);
    } else if (expr instanceof Expr.Sum sum) {
      return sumOver(sum, scope);
    } else if (expr instanceof Expr.Solve solve) {
      return variables.solve(solve, scope);
    } else if (expr instanceof Expr.Cell cell) {
      return imported.value(cell, scope);
    } else if (expr instanceof Expr.Listed list) {
      return item(list, scope);
    } else if (expr instanceof Expr.Datum datum) {
      return (Node) datum.node();
    } else if (expr instanceof Expr.Date date) {
      return nodes.literal(Calendar.ofEpochDay((double) date.epochDay()));
    } else if (expr instanceof Expr.Prefix prefix) {
      return nodes.apply(
          prefix.operator().equals("not") ? Op.NOT : Op.NEGATE, of(prefix.operand(), scope));
    }
    return expr instanceof Expr.If choice
        ? nodes.choose(
            of(choice.condition(), scope), of(choice.yes(), scope), of(choice.no(), scope))
        : nodes.error;
  }

  @Override
  public Node guard(@Nullable Expr expr, Scope scope) {
    return expr == null ? nodes.one : of(expr, scope);
  }

  /** Returns a transition's rate, which is 0 where its conditions fail. */
  Node rate(Item.Clock clock, Scope scope, Node guard) {
    return nodes.choose(guard, of(clock.rate(), scope), nodes.zero);
  }

  /** Returns what makes a transition happen, or nothing if it names an event that is not there. */
  Optional<Elaborated.Cue> cue(Item.Clock clock, Scope scope) {
    boolean share = clock.word().equals("share");
    if (share) {
      context.needSteps(
          "a junction's 'share'", clock.rate().span(), "write the outcomes as a 'split'");
    }
    Expr.Reference event = clock.event();
    return event == null
        ? Optional.of(new Elaborated.Cue("", share, false, clock.word().equals("exactly")))
        : eventNamed(event, scope)
            .map(name -> new Elaborated.Cue(name, false, clock.total(), false));
  }

  /** Returns the name of the event that a reference means, or nothing past the end of its set. */
  Optional<String> eventNamed(Expr.Reference reference, Scope scope) {
    return context
        .resolved
        .declarationOf(reference.name(), Declaration.Event.class)
        .flatMap(
            event ->
                ownMembersOf(reference, event.indices(), scope)
                    .map(members -> Member.subscripted(event.name(), members)));
  }

  /** Returns a reference's members, or nothing if one is past the end of its set. */
  Optional<List<Member>> membersOf(
      Expr.Reference reference, List<Declaration.Index> indices, Scope scope) {
    return context
        .members
        .subscripts(reference.name(), indices, reference.subscripts(), scope)
        .filter(members -> members.stream().noneMatch(Member::isOutside));
  }

  /** The same, for what a member can do only to itself. */
  Optional<List<Member>> ownMembersOf(
      Expr.Reference reference, List<Declaration.Index> indices, Scope scope) {
    Optional<List<Member>> members = membersOf(reference, indices, scope);
    if (!members.map(context.indexing::areOwn).orElse(true)) {
      throw new Unlike(reference.span(), "it acts for another member");
    }
    return members;
  }

  /** Visits items, writing out each {@code for}. */
  void forEach(List<Item> items, Scope scope, Node guard, ItemVisitor visitor) {
    forEach(
        items,
        scope,
        guard,
        (loop, outer) -> {
          throw new Unlike(loop.span(), "it repeats a part of one rule for each of them");
        },
        visitor);
  }

  /** {@code overIndex} gives the members for a loop over the index. */
  void forEach(
      List<Item> items,
      Scope scope,
      Node guard,
      BiFunction<Item.For, Scope, Collection<Member>> overIndex,
      ItemVisitor visitor) {
    for (Item item : items) {
      if (item instanceof Item.For loop) {
        Name set = loop.set();
        Collection<Member> members =
            set != null
                ? context.indexing.isIndex(set)
                    ? overIndex.apply(loop, scope)
                    : context.symbols.membersOf(set)
                : context.members.member(loop.variable(), scope, "").stream().toList();
        context.members.spend(
            (long) members.size() * Math.max(1, loop.items().size()), loop.span());
        for (Member member : members) {
          Scope inner = scope.bind(loop.variable().text(), member);
          forEach(
              loop.items(),
              inner,
              nodes.both(guard, guard(loop.guard(), inner)),
              overIndex,
              visitor);
        }
      } else {
        visitor.visit(item, scope, guard);
      }
    }
  }

  private List<Node> all(List<Expr> expressions, Scope scope) {
    List<Node> values = new ArrayList<>();
    for (Expr expr : expressions) {
      values.add(of(expr, scope));
    }
    return values;
  }

  private Node item(Expr.Listed list, Scope scope) {
    int sets = scope.members().size();
    if (list.place() >= sets
        || (list.items().get(0) instanceof Expr.Listed) != (list.place() + 1 < sets)) {
      return context.error(
          Code.SUBSCRIPT,
          list.span(),
          "this value has " + sets + " subscripts, which needs as many levels of lists",
          "write 'param p[age] = [1, 2]', or 'param p[age, place] = [[1, 2], [3, 4]]'");
    }
    Member member = scope.members().get(list.place());
    int size = context.symbols.sizeOf(member.set());
    return list.items().size() == size
        ? item(list, member, scope)
        : context.error(
            Code.SUBSCRIPT,
            list.span(),
            "this list has "
                + list.items().size()
                + " values, but "
                + member.set()
                + " has "
                + size
                + " members",
            "give one value for each member, in the set's order");
  }

  private Node item(Expr.Listed list, Member member, Scope scope) {
    if (member.each() == null) {
      return of(list.items().get(member.position()), scope);
    }
    Member own = context.indexing.standIn(0, member.each().memberClass(), 0);
    Function<List<Member>, Node> item = each -> of(list.items().get(each.get(0).position()), scope);
    return context.indexing.instances(List.of(own)).map(item).allMatch(Node::isLiteral)
        ? context.indexing.read(
            List.of(member),
            declared ->
                context.indexing.column(
                    "list " + lists++, declared, true, each -> item.apply(each).value()))
        : context.indexing.alike(
            List.of(own), item, list.span(), "it lists a formula for each of them");
  }

  private Node sumOver(Expr.Sum sum, Scope scope) {
    Function<Member, Node> term =
        member -> {
          context.members.spendCall(sum.span());
          Scope inner = scope.bind(sum.variable().text(), member);
          return nodes.choose(guard(sum.guard(), inner), of(sum.body(), inner), nodes.zero);
        };
    if (context.indexing.isIndex(sum.set())) {
      return context.indexing.sum(scope.indices(), sum.span(), term);
    }
    List<Node> terms = new ArrayList<>();
    context.symbols.membersOf(sum.set()).forEach(member -> terms.add(term.apply(member)));
    return nodes.sum(terms);
  }

  private void warnOfDuration(Expr.Chain comparison, List<Node> values) {
    for (int i = 0; i < 2; i++) {
      Node other = values.get(1 - i);
      if (comparison.operands().get(i) instanceof Expr.Reference name
          && name.isBare()
          && name.name().is("time")
          && other.isLiteral()
          && other.value() > 0
          && other.value() < Calendar.LONGEST_DURATION) {
        context.diagnostics.report(
            Code.DURATION_AS_TIME,
            comparison.span(),
            "'time' is a time of the calendar, so it is always later than this duration",
            "compare it with a date, as in 'time > 2021-01-01 + 10 days'");
      }
    }
  }

  private Node chain(Expr.Chain chain, Scope scope) {
    String first = chain.operators().get(0);
    if (first.equals("==") || first.equals("!=")) {
      List<Member> members =
          chain.operands().stream()
              .flatMap(operand -> context.members.asMember(operand, scope).stream())
              .toList();
      if (members.size() == 2) {
        Node same = context.indexing.same(members.get(0), members.get(1), chain.span());
        return first.equals("==") ? same : nodes.apply(Op.NOT, same);
      }
    }
    List<Node> values = all(chain.operands(), scope);
    if (context.calendar.isHistorical() && "<>=!".indexOf(first.charAt(0)) >= 0) {
      warnOfDuration(chain, values);
    }
    Node left = values.get(0);
    Node right = values.get(1);
    return switch (first) {
      case "and" -> nodes.and(values);
      case "or" -> nodes.or(values);
      case "+", "-" ->
          nodes.sum(
              IntStream.range(0, values.size())
                  .mapToObj(
                      i ->
                          i > 0 && chain.operators().get(i - 1).equals("-")
                              ? nodes.apply(Op.NEGATE, values.get(i))
                              : values.get(i))
                  .toList());
      case "*", "/" -> product(chain.operators(), values);
      case "^" -> power(left, right);
      case "<" -> nodes.apply(Op.LESS, left, right);
      case ">" -> nodes.apply(Op.LESS, right, left);
      case "<=" -> nodes.apply(Op.LESS_OR_EQUAL, left, right);
      case ">=" -> nodes.apply(Op.LESS_OR_EQUAL, right, left);
      case "==" -> nodes.apply(Op.EQUAL, left, right);
      default -> nodes.apply(Op.NOT, nodes.apply(Op.EQUAL, left, right));
    };
  }

  private Node product(List<String> operators, List<Node> values) {
    List<Node> factors = new ArrayList<>(values.subList(0, 1));
    for (int i = 1; i < values.size(); i++) {
      if (operators.get(i - 1).equals("/")) {
        factors =
            new ArrayList<>(
                List.of(nodes.divide(context.indexing.product(factors), values.get(i))));
      } else {
        factors.add(values.get(i));
      }
    }
    return context.indexing.product(factors);
  }

  private Node power(Node base, Node exponent) {
    return nodes.call(
        Builtin.POW,
        exponent.isLiteral() && exponent.value() % 1 == 0 ? base : underRoot(base),
        exponent);
  }

  /** A pool that runs out may end a solver's tolerance below 0, where a root has no value. */
  private Node underRoot(Node base) {
    return !base.reads(Node.Reads.COUNTS) || base.op() == Op.COUNT_WHERE
        ? base
        : nodes.call(Builtin.FORGIVEN, base, base.op() == Op.SUM ? base.arg(0) : nodes.one);
  }

  private Node call(Expr.Call call, Scope scope) {
    Name name = call.function();
    Declaration.Function own =
        context.resolved.declarationOf(name, Declaration.Function.class).orElse(null);
    if (own != null) {
      return macros.apply(
          name,
          own.formals(),
          call.arguments(),
          scope,
          nodes.error,
          inner -> of(own.body(), inner));
    }
    return switch (name.text()) {
      case "count" -> counts.count(call, scope);
      case "events" -> events.events(call, scope, Op.EVENTS);
      case "flow" -> {
        context.needSteps("'flow'", name.span(), "write 'increase(events(...))' in an output");
        yield events.events(call, scope, Op.FLOW);
      }
      case "index" ->
          context
              .members
              .asMember(call.arguments().get(0), scope)
              .map(context.indexing::position)
              .orElse(nodes.error);
      default -> ofValues(call, all(call.arguments(), scope), scope);
    };
  }

  private Node ofValues(Expr.Call call, List<Node> values, Scope scope) {
    Name name = call.function();
    return switch (name.text()) {
      case "increase" -> nodes.apply(Op.INCREASE, values.get(0));
      case "delayed" -> TimeFunctions.delayed(context, call, values.get(0), values.get(1));
      case "since" -> TimeFunctions.since(context, call, values.get(0));
      case "clamp" -> nodes.clamp(values.get(0), values.subList(1, 3));
      case "integral", "frozen", "central" -> variables.apply(name, values.get(0));
      case "pow" -> power(values.get(0), values.get(1));
      case "sqrt" -> nodes.call(Builtin.SQRT, underRoot(values.get(0)));
      case "past", "before", "triggered" -> {
        Scope.Event event = scope.event();
        yield event == null
            ? context.error(
                Code.MISPLACED,
                name.span(),
                "'" + name + "' can be read only in the actions of an event",
                "let an event put it in a variable, and read that")
            : name.is("past") ? event.past(call, values) : event.keep(name, values.get(0));
      }
      default -> {
        Builtin function = Builtin.named(name.text()).orElseThrow();
        yield function.arity() == 1
            ? nodes.call(function, values.get(0))
            : values.stream().reduce((a, b) -> nodes.call(function, a, b)).orElseThrow();
      }
    };
  }
}
