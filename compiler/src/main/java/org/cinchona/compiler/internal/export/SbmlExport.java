package org.cinchona.compiler.internal.export;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.formats.internal.sbml.SbmlWriter;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.StartTables;

/**
 * Writes one scenario of an expanded model as SBML, with each joint state and counter a species.
 */
public final class SbmlExport {
  private final SbmlWriter out = new SbmlWriter();
  private final Expanded expanded;
  private final Nodes nodes;
  private final MathMl math;
  private final Rewriter meanField;

  /** What is being written, for a refusal to point at. */
  private Span place;

  private String subject = "the model";

  private SbmlExport(Expanded expanded, Nodes nodes, Elaborated.Scenario scenario) {
    this.expanded = expanded;
    this.nodes = nodes;
    place = expanded.elaborated().settings().span();
    Map<Elaborated.Param, Elaborated.Definition> definitions =
        new HashMap<>(expanded.elaborated().definitions());
    definitions.putAll(scenario.definitions());
    math = new MathMl(out, nodes, definitions, this::refusal);
    meanField =
        new Rewriter(
            nodes,
            node -> node.reads(Node.Reads.PARAMETER),
            node ->
                node.op() == Op.PARAMETER
                        && node.detail(Elaborated.Param.class).base().equals(Dynamics.STOCHASTIC)
                    ? nodes.zero
                    : node);
  }

  /**
   * Returns the document, or throws a {@link CompileException} that names what SBML cannot hold.
   */
  public static String write(Expanded expanded, Nodes nodes, Elaborated.Scenario scenario) {
    return new SbmlExport(expanded, nodes, scenario).write();
  }

  private CompileException refusal(String what) {
    return new CompileException(
        List.of(
            new Diagnostic(
                Code.MISPLACED,
                place,
                "SBML cannot hold " + what + ", which " + subject + " has",
                "export a variant without it; 'import \"FILE\" without outputs' drops the"
                    + " columns")));
  }

  private void at(Span span, String name) {
    place = span;
    subject = "'" + name + "'";
  }

  private String write() {
    Dynamics dynamics = expanded.dynamics();
    if (dynamics.isStepped() || !dynamics.central().isEmpty()) {
      throw refusal(dynamics.isStepped() ? "fixed steps" : "'central'");
    }
    if (expanded.elaborated().start().kind() != StartTables.Kind.INITIAL
        || !expanded.targets().isEmpty()) {
      throw refusal(expanded.targets().isEmpty() ? "a steady start" : "'calibrate'");
    }
    // The columns get their ids first, so that they keep their names.
    Map<Elaborated.Output, String> columns = new LinkedHashMap<>();
    for (Elaborated.Output output : expanded.outputs()) {
      Node value = output.value();
      if (!output
          .name()
          .equals(
              value.op() == Op.VARIABLE
                  ? value.detail(Variable.class).name()
                  : value.op() == Op.PARAMETER
                      ? value.detail(Elaborated.Param.class).id().toString()
                      : value.op() == Op.HELD ? value.detail(Node.Held.class).name() : "")) {
        columns.put(output, out.id(output.name().toString()));
      }
    }
    declareState();
    expanded.elaborated().parameters().stream()
        .filter(expanded.elaborated().definitions()::containsKey)
        .forEach(parameter -> math.of(nodes.leaf(Op.PARAMETER, parameter)));
    columns.forEach(
        (output, id) -> {
          at(expanded.elaborated().settings().span(), output.name().toString());
          math.define(output.value(), id, output.name().toString());
        });
    writeFlows();
    for (int i = 0; i < dynamics.events().size(); i++) {
      writeEvent(dynamics.events().get(i), i);
    }
    return out.finish(expanded.elaborated().name(), expanded.elaborated().checksUnits());
  }

  private Node leaf(Variable variable) {
    return nodes.leaf(Op.VARIABLE, variable);
  }

  private String id(Node state) {
    return Objects.requireNonNull(math.ids.get(state));
  }

  private boolean hasEquation(Variable variable) {
    return expanded.dynamics().equations().stream()
        .anyMatch(equation -> equation.variable() == leaf(variable));
  }

  private boolean isSpecies(Node node) {
    return node.op() == Op.VARIABLE
        && !hasEquation(node.detail(Variable.class))
        && expanded.accruals().stream().noneMatch(accrual -> leaf(accrual.total()) == node);
  }

  private void declareState() {
    Map<Node, Node> firsts = new LinkedHashMap<>();
    expanded.variables().forEach(variable -> firsts.put(leaf(variable), nodes.zero));
    expanded.starts().stream()
        .flatMap(List::stream)
        .forEach(
            start ->
                firsts.merge(
                    leaf(start.variable()), start.amount(), (a, b) -> nodes.sum(List.of(a, b))));
    for (Dynamics.Step step : expanded.dynamics().start()) {
      if (step.verb() != EventTables.Verb.ASSIGN) {
        at(step.span(), step.name());
        throw refusal("a random value");
      }
      firsts.put(Objects.requireNonNull(step.target()), step.values().get(0));
    }
    Function<Node, String> label =
        state ->
            state.op() == Op.HELD
                ? state.detail(Node.Held.class).name()
                : state.detail(Variable.class).name();
    firsts.keySet().forEach(state -> math.ids.put(state, out.id(label.apply(state))));
    firsts.forEach(
        (state, first) -> {
          if (isSpecies(state)) {
            out.species(id(state), label.apply(state), math.of(first));
          } else {
            out.parameter(id(state), label.apply(state), false, math.of(first));
          }
        });
  }

  private Node flux(Expanded.Transition transition) {
    Node rate = meanField.apply(transition.rate());
    List<Node> factors = new ArrayList<>(List.of(rate));
    factors.addAll(transition.probabilities());
    Optional.ofNullable(transition.source()).ifPresent(source -> factors.add(leaf(source)));
    Optional.ofNullable(transition.meeting())
        .ifPresent(
            meeting ->
                factors.add(nodes.call(Builtin.SHARED, meeting.partners(), meeting.everyone())));
    Set<Node> read =
        Rewriter.allUnder(transition.effect().needs().isEmpty() ? List.of() : List.of(rate));
    transition.effect().needs().keySet().stream()
        .map(this::leaf)
        .filter(need -> !read.contains(need))
        .forEach(need -> factors.add(nodes.call(Builtin.PRESENT, need)));
    return nodes.product(factors);
  }

  /** Returns the value whose positive part a node is, if it is one. */
  private Optional<Node> signed(Node node) {
    return Optional.of(node)
        .filter(
            part ->
                part.op() == Op.CALL
                    && part.detail(Builtin.class) == Builtin.MAX
                    && part.arg(1) == nodes.zero)
        .map(part -> part.arg(0));
  }

  private void writeFlows() {
    Map<Node, List<Node>> slopes = new HashMap<>();
    List<Expanded.Transition> transitions = expanded.transitions();
    for (int i = 0; i < transitions.size(); i++) {
      Expanded.Transition transition = transitions.get(i);
      at(transition.origin().span(), transition.origin().name());
      if (!expanded.isTimed(transition)) {
        throw refusal(transition.origin().cue().exact() ? "a fixed stay" : "a move on an event");
      }
      Node rate = flux(transition);
      // A signed rate was split in two for the engines, and is joined again here.
      boolean reversible =
          signed(rate).isPresent()
              && i + 1 < transitions.size()
              && transitions.get(i + 1).origin().equals(transition.origin())
              && signed(flux(transitions.get(i + 1)))
                  .equals(signed(rate).map(value -> nodes.apply(Op.NEGATE, value)));
      i += reversible ? 1 : 0;
      Node net = reversible ? rate.arg(0) : rate;
      Map<String, Integer> changes = new LinkedHashMap<>();
      transition
          .effect()
          .changes()
          .forEach(
              (variable, change) -> {
                slopes
                    .computeIfAbsent(leaf(variable), key -> new ArrayList<>())
                    .add(nodes.times(nodes.literal(change), net));
                if (isSpecies(leaf(variable))) {
                  changes.put(id(leaf(variable)), change);
                }
              });
      if (net != nodes.zero && !changes.isEmpty()) {
        String law = math.of(net);
        out.reaction(
            out.id(transition.origin().name()),
            transition.origin().name(),
            changes,
            Rewriter.allUnder(List.of(net)).stream()
                .filter(this::isSpecies)
                .map(this::id)
                .filter(id -> law.contains(SbmlWriter.name(id)))
                .toList(),
            law,
            reversible);
      }
    }
    writeRateRules(state -> nodes.sum(slopes.getOrDefault(state, List.of())));
  }

  private void writeRateRules(Function<Node, Node> slope) {
    expanded
        .dynamics()
        .equations()
        .forEach(
            equation ->
                out.rule(
                    "rateRule",
                    id(equation.variable()),
                    math.of(slope.apply(equation.variable()))));
    Node discount =
        nodes.call(
            Builtin.EXP,
            nodes.apply(
                Op.NEGATE,
                nodes.times(
                    expanded.elaborated().settings().times().getOrDefault("discount", nodes.zero),
                    nodes.time)));
    expanded
        .accruals()
        .forEach(
            accrual ->
                out.rule(
                    "rateRule",
                    id(leaf(accrual.total())),
                    math.of(
                        nodes.product(
                            List.of(
                                discount,
                                accrual.price(),
                                accrual.perEvent()
                                    ? slope.apply(accrual.quantity())
                                    : accrual.quantity())))));
  }

  /** SBML's assignments all read the state before the event, so each is put in terms of that. */
  private void perform(List<Dynamics.Step> steps, Node guard, Map<Node, Node> state) {
    for (Dynamics.Step step : steps) {
      if (step.verb() != EventTables.Verb.ASSIGN && step.verb() != EventTables.Verb.IF) {
        throw refusal("'" + step.verb().name().toLowerCase(Locale.ROOT) + "'");
      }
      Node value =
          new Rewriter(nodes, node -> !node.isFixed(), node -> state.getOrDefault(node, node))
              .apply(step.values().get(0));
      Node target = step.target();
      if (target == null) {
        perform(step.body(), nodes.both(guard, value), state);
        perform(step.otherwise(), nodes.both(guard, nodes.apply(Op.NOT, value)), state);
      } else {
        state.put(target, nodes.choose(guard, value, state.getOrDefault(target, target)));
      }
    }
  }

  private void writeEvent(Dynamics.Event event, int number) {
    at(event.span(), event.name());
    Map<String, Node> timing = event.timing();
    Node delay = timing.getOrDefault("after", nodes.zero);
    Map<Node, Node> state = new LinkedHashMap<>();
    perform(event.actions(), nodes.one, state);
    boolean early = !event.triggered().isEmpty();
    boolean readsLater =
        state.entrySet().stream()
            .filter(entry -> math.ids.containsKey(entry.getKey()))
            .flatMap(entry -> Rewriter.allUnder(List.of(entry.getValue())).stream())
            .anyMatch(
                node ->
                    node == nodes.time
                        || (node.isLeaf()
                            && !node.isFixed()
                            && (node.op() != Op.HELD || math.ids.containsKey(node))));
    if (delay != nodes.zero && ((early && readsLater) || timing.containsKey("at"))) {
      throw refusal(
          early ? "values from both before and after a delay" : "a delay after a set time");
    }
    state.clear();
    perform(
        Stream.concat(event.triggered().stream(), event.actions().stream()).toList(),
        nodes.one,
        state);
    Map<String, String> assignments = new LinkedHashMap<>();
    state.keySet().stream()
        .filter(math.ids::containsKey)
        .toList()
        .forEach(
            target -> assignments.put(id(target), math.of(state.getOrDefault(target, target))));
    Map<String, String> parts =
        new HashMap<>(Map.of("trigger", math.condition(timing.getOrDefault("when", nodes.zero))));
    Node first = timing.get("at");
    if (first != null) {
      String next = out.id(event.name() + "_next");
      out.parameter(next, event.name() + ", next time", false, math.of(first));
      parts.put("trigger", SbmlWriter.apply("geq", SbmlWriter.TIME, SbmlWriter.name(next)));
      assignments.put(
          next,
          SbmlWriter.apply(
              "plus", SbmlWriter.name(next), math.of(timing.getOrDefault("every", nodes.zero))));
    }
    if (delay != nodes.zero) {
      parts.put("delay", math.of(delay));
    }
    // Without a priority, events go last and in the order declared. SBML has no such order.
    parts.put("priority", math.of(timing.getOrDefault("priority", nodes.literal(-1e12 - number))));
    out.event(
        event.name(),
        new SbmlWriter.Event(parts, event.initially(), !event.lapses(), early, assignments));
  }
}
