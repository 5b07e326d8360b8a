package org.cinchona.compiler.internal.elaborate;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.IndexedName;
import org.jspecify.annotations.Nullable;

/**
 * A model's equations and events.
 *
 * @param method {@code euler} or {@code rk4} for fixed steps, else empty
 * @param start the first values that are not fixed
 * @param central what is read from the end of the central run
 */
public record Dynamics(
    String method,
    List<Equation> equations,
    List<Step> start,
    List<Step> central,
    List<Event> events) {
  /** The name of the slot that holds the length of a fixed step. No model can spell it. */
  public static final String STEP = "\"step\"";

  /** The name of the parameter that is 1 in the stochastic engines. */
  public static final String STOCHASTIC = "\"stochastic\"";

  /** The rate of a variable, which is held within {@code range} where that has two ends. */
  public record Equation(Node variable, Node slope, List<Node> range, Span span) {}

  /**
   * An action, as {@link EventTables.Action} has it. A call's {@code name} is that of the event.
   */
  public record Step(
      EventTables.Verb verb,
      @Nullable Node target,
      String name,
      String distribution,
      List<Node> values,
      List<Step> body,
      List<Step> otherwise,
      Span span) {
    public static Step assign(Node target, String name, Node value, Span span) {
      return new Step(
          EventTables.Verb.ASSIGN, target, name, "", List.of(value), List.of(), List.of(), span);
    }

    public Step map(Change change) {
      return new Step(
          verb,
          target,
          name,
          distribution,
          values.stream().map(value -> change.apply(value, span)).toList(),
          mapAll(body, change),
          mapAll(otherwise, change),
          span);
    }

    /** Returns this step and all inside it. */
    public Stream<Step> all() {
      return Stream.concat(
          Stream.of(this), Stream.concat(body.stream(), otherwise.stream()).flatMap(Step::all));
    }
  }

  /** An event. {@code timing} holds those of at, every, when, after and priority that it has. */
  public record Event(
      String name,
      Map<String, Node> timing,
      boolean initially,
      boolean lapses,
      List<Step> triggered,
      List<Step> actions,
      Span span,
      IndexedName id,
      FreeIndices indices) {}

  /** Rewrites a formula that stands at a place. */
  public interface Change {
    Node apply(Node node, Span span);
  }

  public boolean isStepped() {
    return !method.isEmpty();
  }

  /** Returns every step, however deep inside others. */
  public Stream<Step> steps() {
    return Stream.concat(
            Stream.of(start, central),
            events.stream().flatMap(event -> Stream.of(event.triggered(), event.actions())))
        .flatMap(List::stream)
        .flatMap(Step::all);
  }

  /** Returns every formula. The parameter that pins a draw needs no value, so it is left out. */
  public Stream<Node> formulas() {
    return Stream.of(
            steps()
                .flatMap(
                    step ->
                        step.values().stream().skip(step.verb() == EventTables.Verb.DRAW ? 1 : 0)),
            events.stream().flatMap(event -> event.timing().values().stream()),
            equations.stream()
                .flatMap(
                    equation ->
                        Stream.concat(Stream.of(equation.slope()), equation.range().stream())))
        .flatMap(part -> part);
  }

  public Dynamics withStart(List<Step> steps) {
    return new Dynamics(method, equations, steps, central, events);
  }

  public Dynamics map(Change change) {
    return new Dynamics(
        method,
        equations.stream()
            .map(
                old ->
                    new Equation(
                        old.variable(),
                        change.apply(old.slope(), old.span()),
                        old.range(),
                        old.span()))
            .toList(),
        mapAll(start, change),
        mapAll(central, change),
        events.stream().map(event -> map(event, change)).toList());
  }

  /** Rewrites the events' conditions alone. */
  public Dynamics mapConditions(UnaryOperator<Node> change) {
    return new Dynamics(
        method,
        equations,
        start,
        central,
        events.stream()
            .map(
                event -> {
                  Map<String, Node> timing = new TreeMap<>(event.timing());
                  timing.computeIfPresent("when", (word, condition) -> change.apply(condition));
                  return new Event(
                      event.name(),
                      timing,
                      event.initially(),
                      event.lapses(),
                      event.triggered(),
                      event.actions(),
                      event.span(),
                      event.id(),
                      event.indices());
                })
            .toList());
  }

  private static Event map(Event event, Change change) {
    Map<String, Node> timing = new TreeMap<>(event.timing());
    timing.replaceAll((word, node) -> change.apply(node, event.span()));
    return new Event(
        event.name(),
        timing,
        event.initially(),
        event.lapses(),
        mapAll(event.triggered(), change),
        mapAll(event.actions(), change),
        event.span(),
        event.id(),
        event.indices());
  }

  private static List<Step> mapAll(List<Step> steps, Change change) {
    return steps.stream().map(step -> step.map(change)).toList();
  }
}
