package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Action;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EventTables;

/** Checks events: when they fire, and what they do. */
final class EventRules implements Scope.Event {
  private final Expressions expressions;
  private final Context context;
  private final Nodes nodes;
  private final String label;
  private final FreeIndices own;

  /** What the event keeps from when it was triggered, and from just before its first action. */
  private final List<Dynamics.Step> triggered = new ArrayList<>();

  private final List<Dynamics.Step> before = new ArrayList<>();

  private EventRules(Expressions expressions, Name name, List<Member> members) {
    own = Indexing.indicesOf(members);
    this.expressions = expressions;
    context = expressions.context;
    label = Member.subscripted(name, members);
    nodes = context.nodes;
  }

  static List<Dynamics.Event> check(Expressions expressions) {
    Context context = expressions.context;
    List<Dynamics.Event> events = new ArrayList<>();
    for (Declaration.Event event : context.symbols.events().values()) {
      context.members.forEach(
          event.indices(),
          event.name(),
          members ->
              events.add(
                  new EventRules(expressions, event.name(), members)
                      .check(event, Scope.of(event.indices(), members))));
    }
    return events;
  }

  private Dynamics.Event check(Declaration.Event event, Scope scope) {
    Map<String, Node> timing = new TreeMap<>();
    Set<String> words = new HashSet<>();
    for (Declaration.Timing clause : event.timing()) {
      Name word = clause.word();
      Expr written = clause.value();
      if (!words.add(word.text())) {
        context.diagnostics.report(
            Code.DUPLICATE,
            word.span(),
            "this event already has '" + word + "'",
            "remove one of them");
      } else if (written != null && word.is("when")) {
        timing.put("when", expressions.of(written, scope));
      } else if (written != null) {
        Node value = expressions.of(written, scope);
        timing.put(word.text(), word.is("at") ? context.elapsed(value) : value);
      }
    }
    boolean timed = words.contains("at") || words.contains("every");
    boolean conditional = words.contains("when");
    if (Stream.of(timed, conditional, words.contains("call")).filter(has -> has).count() != 1
        || (!conditional && (words.contains("initially") || words.contains("transient")))
        || (words.contains("call") && words.contains("after"))) {
      context.diagnostics.report(
          Code.BAD_SETTING,
          event.name().span(),
          "the clauses of '" + event.name() + "' do not give it one cause",
          "write 'at' or 'every', or 'when', or 'on call'; 'not initially' and 'transient' go with"
              + " 'when', and a call has its own 'after'");
    }
    if (timed) {
      timing.putIfAbsent("at", nodes.zero);
      timing.putIfAbsent("every", nodes.literal(Double.POSITIVE_INFINITY));
    }
    timing.putIfAbsent("after", nodes.zero);
    List<Dynamics.Step> actions = steps(event.actions(), scope.during(this));
    return new Dynamics.Event(
        label,
        timing,
        !words.contains("initially"),
        words.contains("transient"),
        triggered,
        Stream.concat(before.stream(), actions.stream()).toList(),
        event.name().span(),
        Member.indexed(event.name(), scope.members()),
        own);
  }

  private List<Dynamics.Step> steps(List<Action> actions, Scope scope) {
    List<Dynamics.Step> steps = new ArrayList<>();
    for (Action action : actions) {
      context.members.spend(1, action.span());
      if (action instanceof Action.For loop && context.indexing.isIndex(loop.set())) {
        steps.add(overIndex(loop, scope));
      } else if (action instanceof Action.For loop) {
        context
            .symbols
            .membersOf(loop.set())
            .forEach(
                member ->
                    steps.addAll(steps(loop.body(), scope.bind(loop.variable().text(), member))));
      } else {
        step(action, scope).ifPresent(steps::add);
      }
    }
    return steps;
  }

  private Dynamics.Step overIndex(Action.For loop, Scope scope) {
    if (scope.indices() > 1) {
      throw new Unlike(loop.span(), "it is for three members at once");
    }
    if (scope.indices() == 1) {
      context.indexing.checkPairs(loop.span());
    }
    return repeat(
        List.of(),
        context.indexing.membersOf(loop.set(), scope.indices()).stream()
            .map(
                member ->
                    repeat(
                        List.of(context.indexing.presence(member)),
                        steps(loop.body(), scope.bind(loop.variable().text(), member)),
                        loop.span()))
            .toList(),
        loop.span());
  }

  private static Dynamics.Step repeat(List<Node> members, List<Dynamics.Step> body, Span span) {
    return new Dynamics.Step(EventTables.Verb.FOR, null, "", "", members, body, List.of(), span);
  }

  private Optional<Dynamics.Step> step(Action action, Scope scope) {
    Span span = action.span();
    if (action instanceof Action.Assign assign) {
      return assign(assign, scope);
    }
    if (action instanceof Action.Draw draw) {
      return context
          .resolved
          .declarationOf(draw.target().name(), Declaration.Drawn.class)
          .flatMap(
              random ->
                  expressions
                      .ownMembersOf(draw.target(), random.indices(), scope)
                      .flatMap(
                          members ->
                              new VariableEquations(expressions).draw(random, members, span)));
    }
    if (action instanceof Action.Call call) {
      Expr written = call.delay();
      Node delay = written == null ? nodes.zero : expressions.of(written, scope);
      return expressions
          .eventNamed(call.event(), scope)
          .map(
              name ->
                  new Dynamics.Step(
                      EventTables.Verb.CALL,
                      null,
                      name,
                      "",
                      List.of(delay),
                      List.of(),
                      List.of(),
                      span));
    }
    if (action instanceof Action.If choice) {
      return block(EventTables.Verb.IF, choice.condition(), choice.yes(), choice.no(), scope, span);
    }
    if (action instanceof Action.While loop) {
      return block(EventTables.Verb.WHILE, loop.condition(), loop.body(), List.of(), scope, span);
    }
    return Optional.of(
        new Dynamics.Step(
            ((Action.End) action).rejects() ? EventTables.Verb.REJECT : EventTables.Verb.STOP,
            null,
            "",
            "",
            List.of(),
            List.of(),
            List.of(),
            span));
  }

  private Optional<Dynamics.Step> block(
      EventTables.Verb verb,
      Expr condition,
      List<Action> body,
      List<Action> otherwise,
      Scope scope,
      Span span) {
    return Optional.of(
        new Dynamics.Step(
            verb,
            null,
            "",
            "",
            List.of(expressions.of(condition, scope)),
            steps(body, scope),
            steps(otherwise, scope),
            span));
  }

  private Optional<Dynamics.Step> assign(Action.Assign assign, Scope scope) {
    Name name = assign.target().name();
    Node value = expressions.of(assign.value(), scope);
    Node old = expressions.of(assign.target(), scope);
    Declaration declaration = context.symbols.values().get(name.text());
    if (declaration instanceof Declaration.Variable variable) {
      return expressions
          .membersOf(assign.target(), variable.indices(), scope)
          .map(members -> assign(variable, members, value, assign.span()));
    }
    if (!(declaration instanceof Declaration.Compartment)) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          name.span(),
          "an event cannot set '" + name + "'",
          "declare it with 'variable'; move individuals with a transition such as 'name: A -> B on"
              + " EVENT'");
    }
    return Optional.of(Dynamics.Step.assign(old, name.text(), value, assign.span()));
  }

  private Dynamics.Step assign(
      Declaration.Variable variable, List<Member> members, Node value, Span span) {
    if (members.stream().map(Member::each).anyMatch(each -> each != null && each.offset() != 0)) {
      throw new Unlike(span, "it sets a neighbour's variable");
    }
    List<Node> range =
        IntStream.range(0, variable.range().size())
            .mapToObj(
                end ->
                    context.indexing.read(
                        members,
                        declared ->
                            expressions
                                .variables
                                .range(
                                    variable.range(), Scope.of(variable.indices(), declared), true)
                                .get(end)))
            .toList();
    return Dynamics.Step.assign(
        context.indexing.read(members, declared -> expressions.variables.slot(variable, declared)),
        Member.subscripted(variable.name(), members),
        nodes.clamp(value, range),
        span);
  }

  @Override
  public Node keep(Name function, Node value) {
    List<Dynamics.Step> kept = function.is("before") ? before : triggered;
    if (!value.indices().without(0).isEmpty()) {
      throw new Unlike(function.span(), "it keeps a value of another member");
    }
    Node holder =
        nodes.held(label + " \"" + function + "\" " + kept.size(), own.with(value.indices()));
    kept.add(Dynamics.Step.assign(holder, function.text(), value, function.span()));
    return holder;
  }

  @Override
  public Node past(Expr.Call call, List<Node> values) {
    if (values.size() < 2 || values.size() > 3 || values.get(0).op() != Op.HELD) {
      return context.error(
          Code.ARGUMENTS,
          call.span(),
          "'past' takes a variable that has no rate, and how many updates ago",
          "write 'past(x, 1)', or 'past(x, 1, 7)' for a sum");
    }
    values.stream()
        .skip(1)
        .forEach(
            back -> {
              if (back.isLiteral() && (back.value() % 1 != 0 || back.value() < 0)) {
                context.diagnostics.report(
                    Code.OUT_OF_RANGE,
                    call.span(),
                    "'past' counts whole updates back, but this is " + Numbers.brief(back.value()),
                    "give a whole number that is not negative, with 'round', 'floor' or 'ceil' if"
                        + " need be");
              }
            });
    return nodes.intern(
        Op.PAST, List.of(values.get(0), values.get(1), values.get(values.size() - 1)), "");
  }
}
