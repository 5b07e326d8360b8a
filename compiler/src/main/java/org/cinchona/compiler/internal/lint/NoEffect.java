package org.cinchona.compiler.internal.lint;

import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.NodeSet;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.StartTables;

/** Finds the rules, events and times of a model that can change no result. */
final class NoEffect {
  /**
   * What makes a formula of the time level in stretches, so that it can equal a value for a while.
   */
  private static final Set<Builtin> LEVELLING =
      EnumSet.of(
          Builtin.FLOOR, Builtin.CEIL, Builtin.ROUND, Builtin.SIGN, Builtin.MIN, Builtin.MAX);

  private static final Set<Op> SMOOTH =
      EnumSet.of(Op.TIME, Op.SUM, Op.NEGATE, Op.PRODUCT, Op.DIVIDE, Op.CALL);

  private final Expanded expanded;
  private final Elaborated model;
  private final Source outermost;
  private final Diagnostics diagnostics;
  private final List<FixedValues> scenarios;

  /**
   * A variant may leave rules of what it imports idle, so only those of the {@code outermost}
   * count.
   */
  NoEffect(Expanded expanded, Source outermost, Diagnostics diagnostics) {
    this.outermost = outermost;
    this.expanded = expanded;
    this.diagnostics = diagnostics;
    model = expanded.elaborated();
    scenarios =
        model.scenarios().stream().map(scenario -> FixedValues.of(model, scenario)).toList();
  }

  private void report(Span span, String cause, String fix) {
    diagnostics.report(Code.NO_EFFECT, span, cause + ", so it has no effect", fix);
  }

  void check() {
    // A state that nothing reaches has its own warning, and explains the rules that start there.
    if (diagnostics.all().stream().noneMatch(found -> found.code() == Code.UNREACHED_STATE)) {
      model.populations().forEach(this::checkRules);
    }
    checkEvents();
    checkTimes();
    if (model.settings().times().containsKey("discount") && model.accruals().isEmpty()) {
      report(
          model.settings().span(),
          "'discount' is given, but the model has no cost or loss",
          "add a 'cost' or a 'loss', or remove it");
    }
  }

  private void checkRules(Elaborated.Population population) {
    Set<Span> firing =
        expanded.transitions().stream()
            .map(transition -> transition.origin().span())
            .collect(Collectors.toSet());
    population.clocks().stream()
        .filter(clock -> !clock.rate().is(0) && !firing.contains(clock.span()))
        .forEach(
            clock ->
                report(
                    clock.span(),
                    "'" + clock.name() + "' moves no one, and nothing counts it",
                    "check its states and its condition"));
    for (Elaborated.When rule : population.rules()) {
      rule.changes().stream()
          .filter(change -> change.span().source().equals(outermost))
          .filter(
              change ->
                  !rule.condition().is(0)
                      && !change.guard().is(0)
                      && !expanded.rulesApplied().contains(change.span()))
          .forEach(
              change ->
                  report(
                      change.span(),
                      "no transition of those who meet this rule's condition reads '"
                          + change.parameter().base()
                          + "'",
                      "an interaction changes only transitions; check the condition and the"
                          + " parameter"));
      rule.moves().stream()
          .filter(move -> move.span().source().equals(outermost))
          .filter(move -> !rule.condition().is(0) && !expanded.rulesApplied().contains(move.span()))
          .forEach(
              move ->
                  report(
                      move.span(),
                      "no one is ever in this move's state and meets its condition",
                      "check both, or remove it"));
    }
  }

  private void checkEvents() {
    Dynamics dynamics = expanded.dynamics();
    Set<String> called =
        dynamics
            .steps()
            .filter(step -> step.verb() == EventTables.Verb.CALL)
            .map(Dynamics.Step::name)
            .collect(Collectors.toSet());
    Set<String> followed =
        expanded.transitions().stream()
            .map(transition -> transition.origin().cue().event())
            .collect(Collectors.toSet());
    // An event with subscripts has an effect if any of its members has.
    for (List<Dynamics.Event> events :
        dynamics.events().stream()
            .collect(
                Collectors.groupingBy(
                    Dynamics.Event::span, LinkedHashMap::new, Collectors.toList()))
            .values()) {
      Dynamics.Event first = events.get(0);
      if (events.stream()
          .allMatch(event -> event.actions().isEmpty() && !followed.contains(event.name()))) {
        report(
            first.span(),
            "'" + first.name() + "' has no action, and no transition follows it",
            "add one, such as 'name: A -> B on EVENT'");
      } else if (events.stream()
          .allMatch(
              event ->
                  !event.timing().containsKey("at")
                      && !event.timing().containsKey("when")
                      && !called.contains(event.name()))) {
        report(
            first.span(),
            "nothing calls '" + first.name() + "'",
            "add 'call' to another event, or give it a time");
      } else if (events.stream().allMatch(this::isNeverDue)) {
        report(first.span(), "'" + first.name() + "' is at no time of the run", outsideFix());
      }
    }
  }

  private String outsideFix() {
    return model.settings().axis().origin() == 0
        ? "check its time against 'until'; a calendar year or a date needs 'simulate { from = ..."
            + " }'"
        : "with a calendar, its time is a date or a year such as '2025 years', between 'from' and"
            + " 'until'";
  }

  private boolean isNeverDue(Dynamics.Event event) {
    Node at = event.timing().get("at");
    Node every = event.timing().get("every");
    return at != null
        && every != null
        && scenarios.stream().allMatch(values -> liesOutside(values, at, 0, every));
  }

  /**
   * A time that a parameter gives may be meant for --set to move, unless it is before the start.
   */
  private boolean liesOutside(FixedValues values, Node start, double length, Node every) {
    Node until = model.settings().times().get("until");
    return (values.overMembers(start).getMax() + length < -1e-6
            && values.of(every) == Double.POSITIVE_INFINITY
            && model.start().kind() == StartTables.Kind.INITIAL
            && model.settings().axis().origin() != 0)
        || (until != null && start.isLiteral() && start.value() > values.of(until));
  }

  private void checkTimes() {
    Set<Node> seen = new NodeSet();
    for (Expanded.Transition transition : expanded.transitions()) {
      for (Node node :
          Rewriter.allUnder(
              Stream.concat(Stream.of(transition.rate()), transition.probabilities().stream())
                  .toList(),
              part ->
                  !seen.contains(part)
                      && (part.reads(Node.Reads.TIME) || part.reads(Node.Reads.SWITCH)))) {
        seen.add(node);
        if (node.op() == Op.SWITCH && node.detail(Object.class) instanceof Span schedule) {
          if (scenarios.stream()
              .allMatch(
                  values ->
                      liesOutside(values, node.arg(0), values.of(node.arg(1)), node.arg(2)))) {
            report(schedule, "this schedule is true at no time of the run", outsideFix());
          }
        } else if (node.op() == Op.EQUAL
            && expanded.isTimed(transition)
            && node.reads(Node.Reads.TIME)
            && holdsForAnInstant(node)) {
          report(
              transition.origin().span(),
              "a test in '" + transition.origin().name() + "' holds only at an instant of the time",
              "test a stretch of time with < or a schedule, or use an event");
        }
      }
    }
  }

  private static boolean holdsForAnInstant(Node equality) {
    return Rewriter.allUnder(equality.args(), node -> !node.isFixed()).stream()
        .allMatch(
            node ->
                SMOOTH.contains(node.op())
                    && !(node.op() == Op.CALL && LEVELLING.contains(node.detail(Builtin.class))));
  }
}
