package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Action;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Script;
import org.cinchona.runtime.internal.model.Unit;

/** Checks events: when they fire, and what they do. */
final class EventRules {
  private final Context context;
  private final Nodes nodes;
  private final String label;

  /** What the event keeps from when it was triggered, and from just before its first action. */
  private final List<Dynamics.Step> triggered = new ArrayList<>();

  private final List<Dynamics.Step> before = new ArrayList<>();

  private EventRules(Context context, String label) {
    this.context = context;
    this.label = label;
    nodes = context.nodes;
  }

  static List<Dynamics.Event> check(Context context) {
    List<Dynamics.Event> events = new ArrayList<>();
    for (Declaration.Event event : context.symbols.events.values()) {
      context.symbols.forEach(
          event.indices(),
          event.name(),
          members ->
              events.add(
                  new EventRules(context, Names.label(event.name(), members))
                      .check(event, Symbols.scopeOf(event.indices(), members))));
    }
    return events;
  }

  /** Returns the name of the event that a reference means, or nothing past the end of its set. */
  static Optional<String> find(Context context, Expr.Reference reference, Scope scope) {
    Declaration.Event event = context.symbols.events.get(reference.name().text());
    if (event == null) {
      context.symbols.unknown(
          "event",
          reference.name(),
          context.symbols.events.keySet(),
          "declare it: 'event " + reference.name() + " on call { }'");
      return Optional.empty();
    }
    return membersOf(context, reference, event.indices(), scope)
        .map(members -> Names.label(event.name(), members));
  }

  private static Optional<List<Symbols.Member>> membersOf(
      Context context, Expr.Reference reference, List<Declaration.Index> indices, Scope scope) {
    return context
        .symbols
        .subscripts(reference.name(), indices, reference.subscripts(), scope)
        .filter(members -> members.stream().noneMatch(Symbols.Member::isOutside));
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
        timing.put("when", context.expressions.condition(written, scope));
      } else if (written != null) {
        Typed value = context.expressions.check(written, scope);
        context.expectUnit(
            value,
            word.is("priority") ? Unit.NONE : Unit.TIME,
            "an event's '" + word + "'",
            written.span());
        timing.put(word.text(), word.is("at") ? context.elapsed(value.node()) : value.node());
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
        event.name().span());
  }

  private List<Dynamics.Step> steps(List<Action> actions, Scope scope) {
    List<Dynamics.Step> steps = new ArrayList<>();
    for (Action action : actions) {
      context.symbols.spend(1, action.span());
      if (action instanceof Action.For loop) {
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

  private Optional<Dynamics.Step> step(Action action, Scope scope) {
    Span span = action.span();
    if (action instanceof Action.Assign assign) {
      return assign(assign, scope);
    }
    if (action instanceof Action.Draw draw) {
      Declaration.Drawn random = context.symbols.randoms.get(draw.target().name().text());
      if (random == null) {
        context.symbols.unknown(
            "random value",
            draw.target().name(),
            context.symbols.randoms.keySet(),
            "declare it with 'random'");
        return Optional.empty();
      }
      return membersOf(context, draw.target(), random.indices(), scope)
          .flatMap(members -> context.variables.draw(random, members, span));
    }
    if (action instanceof Action.Call call) {
      Expr written = call.delay();
      Typed delay =
          written == null
              ? Typed.number(nodes.zero, Unit.TIME)
              : context.expressions.check(written, scope);
      context.expectUnit(delay, Unit.TIME, "a delay", written == null ? span : written.span());
      return find(context, call.event(), scope)
          .map(
              name ->
                  new Dynamics.Step(
                      Script.Verb.CALL,
                      null,
                      name,
                      "",
                      List.of(delay.node()),
                      List.of(),
                      List.of(),
                      span));
    }
    if (action instanceof Action.If choice) {
      return block(Script.Verb.IF, choice.condition(), choice.yes(), choice.no(), scope, span);
    }
    if (action instanceof Action.While loop) {
      return block(Script.Verb.WHILE, loop.condition(), loop.body(), List.of(), scope, span);
    }
    return Optional.of(
        new Dynamics.Step(
            ((Action.End) action).rejects() ? Script.Verb.REJECT : Script.Verb.STOP,
            null,
            "",
            "",
            List.of(),
            List.of(),
            List.of(),
            span));
  }

  private Optional<Dynamics.Step> block(
      Script.Verb verb,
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
            List.of(context.expressions.condition(condition, scope)),
            steps(body, scope),
            steps(otherwise, scope),
            span));
  }

  private Optional<Dynamics.Step> assign(Action.Assign assign, Scope scope) {
    Name name = assign.target().name();
    Typed value = context.expressions.check(assign.value(), scope);
    Typed old = context.names.resolve(assign.target(), scope);
    context.expectUnit(value, old.unit(), "the value of '" + name + "'", assign.value().span());
    Declaration declaration = context.symbols.values.get(name.text());
    if (declaration instanceof Declaration.Variable variable) {
      return membersOf(context, assign.target(), variable.indices(), scope)
          .map(
              members ->
                  Dynamics.Step.assign(
                      context.variables.slot(variable, members),
                      Names.label(name, members),
                      nodes.clamp(
                          value.node(),
                          context.variables.range(
                              variable.range(),
                              Symbols.scopeOf(variable.indices(), members),
                              old.unit(),
                              true)),
                      assign.span()));
    }
    if (!(declaration instanceof Declaration.Compartment)) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          name.span(),
          "an event cannot set '" + name + "'",
          "declare it with 'variable'; move individuals with a transition such as 'name: A -> B on"
              + " EVENT'");
    }
    return Optional.of(Dynamics.Step.assign(old.node(), name.text(), value.node(), assign.span()));
  }

  /** Applies {@code triggered} or {@code before} to a value. */
  Typed keep(Name function, Typed value) {
    List<Dynamics.Step> kept = function.is("before") ? before : triggered;
    Node holder = nodes.held(label + " \"" + function + "\" " + kept.size());
    kept.add(Dynamics.Step.assign(holder, function.text(), value.node(), function.span()));
    return new Typed(holder, value.unit(), value.condition());
  }

  Typed past(Expr.Call call, List<Typed> values) {
    if (values.size() < 2 || values.size() > 3 || values.get(0).node().op() != Op.HELD) {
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
              context.expectUnit(back, Unit.NONE, "a number of updates", call.span());
              if (back.node().isLiteral()
                  && (back.node().value() % 1 != 0 || back.node().value() < 0)) {
                context.diagnostics.report(
                    Code.OUT_OF_RANGE,
                    call.span(),
                    "'past' counts whole updates back, but this is "
                        + Numbers.brief(back.node().value()),
                    "give a whole number that is not negative, with 'round', 'floor' or 'ceil' if"
                        + " need be");
              }
            });
    return Typed.number(
        nodes.intern(
            Op.PAST,
            List.of(
                values.get(0).node(), values.get(1).node(), values.get(values.size() - 1).node()),
            ""),
        values.get(0).unit());
  }
}
