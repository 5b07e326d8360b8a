package org.cinchona.compiler.internal.layout;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.NodeSet;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Periods;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.optimise.Curvature;
import org.cinchona.compiler.internal.optimise.FactoredTransition;
import org.cinchona.compiler.internal.optimise.FirstUse;
import org.cinchona.compiler.internal.optimise.Timeline;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.TransitionTable;

/** Lays a model out as the tables that the runtime reads. */
public final class TableBuilder {
  public final SlotPlan plan;

  /** See {@link Gates}. */
  final Map<Node, Set<Node>> gates;

  private final Expanded expanded;
  private final Elaborated model;
  private final List<FactoredTransition> transitions;
  private final Timeline timeline;
  private final Curvature curvature;
  private final Map<Node, Set<Node>> onsets;
  private final Nodes nodes;
  private final Map<String, ModelFile> files = new HashMap<>();
  private final Map<Span, Site> sites = new HashMap<>();
  private final Map<String, List<String>> lines = new HashMap<>();
  private final Map<Expanded.Origin, Integer> origins = new LinkedHashMap<>();

  public TableBuilder(
      Expanded expanded,
      List<FactoredTransition> transitions,
      List<ModelFile> sources,
      Nodes nodes) {
    this.expanded = expanded;
    this.model = expanded.elaborated();
    this.transitions = transitions;
    this.nodes = nodes;
    sources.forEach(file -> files.put(file.source().name(), file));
    timeline = new Timeline(expanded, nodes);
    curvature =
        Curvature.of(
            Stream.concat(
                    transitions.stream().map(FactoredTransition::driver),
                    timeline.accruals.stream()
                        .flatMap(accrual -> Stream.of(accrual.price(), accrual.quantity())))
                .toList(),
            nodes);
    Set<Node> roots = roots(true);
    Set<Node> all = Rewriter.allUnder(roots);
    for (Node node : List.copyOf(all)) {
      if (node.detail(Object.class) instanceof Elaborated.Corners corners && !corners.lag().is(0)) {
        roots.add(corners.lag());
        all.addAll(Rewriter.allUnder(List.of(corners.lag())));
      }
    }
    gates =
        new Gates(
                transitions,
                Stream.of(
                        timeline.roots(),
                        TimeTableBuilder.roots(expanded),
                        timeline.accruals.stream()
                            .flatMap(accrual -> Stream.of(accrual.price(), accrual.quantity())))
                    .flatMap(part -> part),
                all,
                nodes)
            .byCrossing;
    if (model.classes().size() > 0) {
      List<Node> more =
          Stream.of(
                  Stream.of(nodes.zero, nodes.one),
                  gates.values().stream().flatMap(Set::stream),
                  expanded.transitions().stream()
                      .flatMap(transition -> transition.effect().changes().keySet().stream())
                      .map(nodes::variable)
                      .filter(Node::isCrossing))
              .flatMap(part -> part)
              .toList();
      roots.addAll(more);
      all.addAll(Rewriter.allUnder(more));
    }
    onsets =
        new FirstUse(expanded, transitions, timeline, nodes)
            .of(
                model.parameters().stream()
                    .map(parameter -> nodes.leaf(Op.PARAMETER, parameter))
                    .toList(),
                List.copyOf(all));
    plan =
        new SlotPlan(
            expanded,
            transitions,
            roots,
            all,
            Stream.concat(timeline.conditions.stream(), timeline.stayFormulas()).toList(),
            () -> roots(false),
            nodes);
  }

  private Set<Node> roots(boolean withOutputs) {
    Set<Node> roots = new NodeSet();
    for (FactoredTransition transition : transitions) {
      roots.addAll(transition.factors());
      roots.add(transition.driver());
      if (transition.source() == null || transition.expanded().source() != null) {
        roots.add(transition.written());
      }
      if (transition.partners() != null) {
        roots.add(transition.partners());
      }
    }
    if (withOutputs) {
      expanded.outputs().forEach(output -> roots.add(output.value()));
    }
    expanded.starts().forEach(amounts -> amounts.forEach(amount -> roots.add(amount.amount())));
    model.definitions().values().forEach(definition -> roots.add(definition.value()));
    model
        .scenarios()
        .forEach(
            scenario ->
                scenario
                    .definitions()
                    .values()
                    .forEach(definition -> roots.add(definition.value())));
    openBounds().forEach(bound -> roots.addAll(List.of(bound.value(), bound.low(), bound.high())));
    timeline.accruals.forEach(
        accrual -> roots.addAll(List.of(accrual.price(), accrual.quantity())));
    model.priors().forEach(spread -> roots.addAll(spread.arguments()));
    roots.addAll(model.settings().times().values());
    timeline.roots().forEach(roots::add);
    TimeTableBuilder.roots(expanded).forEach(roots::add);
    roots.addAll(curvature.margins());
    expanded.observations().stream().flatMap(Elaborated.Observation::formulas).forEach(roots::add);
    return roots;
  }

  /** Returns the ranges that a setting at run time could still break. */
  private Stream<Elaborated.Bound> openBounds() {
    return model.bounds().stream()
        .filter(
            bound ->
                !(bound.value().isLiteral()
                    && bound.low().isLiteral()
                    && bound.high().isLiteral()));
  }

  public ModelTables tables() {
    TransitionTable table = transitions();
    Slots slots = plan.slots;
    EventTableBuilder events = new EventTableBuilder(timeline, this, nodes);
    TimeTableBuilder times = new TimeTableBuilder(expanded, this);
    return new ModelTables(
        model.name(),
        model.doc(),
        model.checksUnits(),
        slots,
        plan.shapes.terms(),
        plan.nodesBySlot.subList(0, slots.variables()).stream()
            .map(node -> node.detail(Variable.class))
            .map(variable -> new ModelTables.Variable(variable.name(), variable.population()))
            .toList(),
        model.parameters().stream()
            .map(
                parameter ->
                    new ModelTables.Parameter(
                        parameter.id(),
                        parameter.doc(),
                        parameter.unit(),
                        parameter.scale(),
                        parameter.plain()))
            .toList(),
        plan.parameters.stream()
            .map(model.definitions()::get)
            .mapToInt(definition -> definition == null ? -1 : plan.of(definition.value()))
            .toArray(),
        model.populations().stream()
            .flatMap(population -> population.derived().values().stream())
            .map(
                derived ->
                    new ModelTables.Derived(number(derived.parameter()), number(derived.choice())))
            .toList(),
        model.scenarios().stream().map(this::variant).toList(),
        expanded.outputs().stream().map(this::output).toList(),
        plan.switches.stream().map(this::switchOf).toList(),
        origins.keySet().stream().map(this::declaration).toList(),
        table,
        steep(),
        expanded.starts().stream().map(this::start).toList(),
        openBounds().map(this::bound).toList(),
        model.priors().stream().map(this::spread).toList(),
        timeline.accruals.stream().map(this::accrual).toList(),
        expanded.diagrams().stream().map(this::diagram).toList(),
        events.eventTables(expanded),
        times.delayTables(
            timeline.stayLengths, timeline.exits.stream().map(events::links).toList()),
        times.startTables(onsets),
        expanded.observations().stream().map(this::observation).toList(),
        plan.discontinuities,
        IntStream.range(0, expanded.outputs().size())
            .filter(
                i ->
                    model.distances().stream()
                        .anyMatch(expanded.outputs().get(i).name().base()::equals))
            .toArray(),
        new ModelTables.Defaults(
            time("until"),
            time("every"),
            time("step"),
            time("discount"),
            model.settings().runs(),
            model.settings().seed(),
            model.settings().engine(),
            model.settings().by(),
            model.settings().weeks(),
            model.settings().axis(),
            model.settings().goals(),
            site(model.settings().span())));
  }

  private ModelTables.Steep steep() {
    return new ModelTables.Steep(
        curvature.formulas().stream().mapToInt(plan::of).toArray(),
        curvature.margins().stream().mapToInt(plan::of).toArray(),
        curvature.curved().stream().mapToInt(plan::of).toArray());
  }

  private ModelTables.Output output(Elaborated.Output output) {
    return new ModelTables.Output(
        output.name(),
        output.doc(),
        output.labels(),
        output.group(),
        output.unit(),
        output.whole(),
        output.kind(),
        plan.of(output.value()),
        countsIn(output.value()).stream().mapToInt(plan::of).distinct().toArray());
  }

  /** Returns the counts that make a value positive, if it is 0 once they all are; else none. */
  private static List<Node> countsIn(Node value) {
    List<Node> moving = value.args().stream().filter(arg -> !arg.isFixed()).toList();
    return switch (value.op()) {
      case VARIABLE -> value.detail(Variable.class).signed() ? List.of() : List.of(value);
      case COUNT -> List.of(value);
      case READ, SUM_OVER ->
          value.isCount() && !countsIn(value.arg(0)).isEmpty() ? List.of(value) : List.of();
      case SUM, OR -> {
        List<List<Node>> terms = moving.stream().map(TableBuilder::countsIn).toList();
        yield terms.contains(List.<Node>of())
            ? List.of()
            : terms.stream().flatMap(List::stream).toList();
      }
      case PRODUCT -> moving.size() == 1 ? countsIn(moving.get(0)) : List.of();
      case DIVIDE -> countsIn(value.arg(0));
      case LESS -> value.arg(0).is(0) ? countsIn(value.arg(1)) : List.of();
      case IF -> value.arg(2).is(0) ? countsIn(value.arg(1)) : List.of();
      default -> List.of();
    };
  }

  ModelTables.Declaration declaration(Expanded.Origin origin) {
    return new ModelTables.Declaration(origin.name(), origin.continuous(), site(origin.span()));
  }

  private ModelTables.Switch switchOf(Node node) {
    int[] times = node.args().stream().mapToInt(plan::of).toArray();
    Object kind = node.detail(Object.class);
    if (kind instanceof Elaborated.Corners corners) {
      return new ModelTables.Switch(
          ModelTables.Switch.Kind.CORNERS,
          times,
          corners.limited(),
          corners.lag().is(0) ? -1 : plan.of(corners.lag()),
          site(corners.span()));
    }
    return kind instanceof Periods rounds
        ? new ModelTables.Switch(ModelTables.Switch.Kind.ROUNDS, times, "", -1, site(rounds.span()))
        : new ModelTables.Switch(
            ModelTables.Switch.Kind.SCHEDULE, times, "", -1, site((Span) kind));
  }

  private ModelTables.Start start(List<Expanded.Amount> amounts) {
    return new ModelTables.Start(
        amounts.stream().mapToInt(amount -> slot(amount.variable())).toArray(),
        amounts.stream().mapToInt(amount -> plan.of(amount.amount())).toArray(),
        amounts.stream().map(amount -> numbers(amount.states())).toArray(int[][]::new),
        amounts.stream().map(amount -> numbers(amount.members())).toArray(int[][]::new));
  }

  private static int[] numbers(List<Integer> list) {
    return list.stream().mapToInt(Integer::intValue).toArray();
  }

  private ModelTables.Bound bound(Elaborated.Bound bound) {
    return new ModelTables.Bound(
        plan.of(bound.value()),
        plan.of(bound.low()),
        plan.of(bound.high()),
        bound.slack(),
        bound.code(),
        bound.what(),
        bound.fix(),
        site(bound.span()));
  }

  private ModelTables.Prior spread(Elaborated.Prior spread) {
    return new ModelTables.Prior(
        number(spread.parameter()),
        spread.distribution(),
        spread.arguments().stream().mapToInt(plan::of).toArray(),
        site(spread.span()));
  }

  private ModelTables.Observation observation(Elaborated.Observation data) {
    return new ModelTables.Observation(
        data.name(),
        data.distribution(),
        plan.isBlock ? List.of() : data.points().get(0),
        plan.of(data.observed()),
        data.arguments().stream().mapToInt(plan::of).toArray(),
        plan.of(data.logDensity()),
        site(data.span()));
  }

  private ModelTables.Accrual accrual(Elaborated.Accrual accrual) {
    return new ModelTables.Accrual(
        slot(accrual.total()),
        plan.of(accrual.price()),
        plan.of(accrual.quantity()),
        accrual.perEvent());
  }

  private ModelTables.Diagram diagram(Expanded.Diagram diagram) {
    return new ModelTables.Diagram(
        diagram.name(),
        List.copyOf(diagram.states().keySet()),
        diagram.states().values().stream()
            .map(members -> members.stream().mapToInt(this::slot).toArray())
            .toArray(int[][]::new),
        diagram.arrows());
  }

  int number(Elaborated.Param parameter) {
    return plan.of(nodes.leaf(Op.PARAMETER, parameter)) - plan.slots.firstParameter();
  }

  private int time(String name) {
    return Optional.ofNullable(model.settings().times().get(name)).map(plan::of).orElse(-1);
  }

  int slot(Variable variable) {
    return plan.of(nodes.variable(variable));
  }

  private ModelTables.Scenario variant(Elaborated.Scenario scenario) {
    return new ModelTables.Scenario(
        scenario.name(),
        scenario.doc(),
        scenario.definitions().keySet().stream().mapToInt(this::number).toArray(),
        scenario.definitions().values().stream()
            .mapToInt(definition -> plan.of(definition.value()))
            .toArray());
  }

  Site site(Span span) {
    return sites.computeIfAbsent(span, this::newSite);
  }

  private Site newSite(Span span) {
    List<String> text =
        lines.computeIfAbsent(span.source().name(), name -> span.source().text().lines().toList());
    String line = span.line() <= text.size() ? text.get(span.line() - 1) : "";
    String shown =
        line.codePoints()
            .limit(160)
            .map(c -> Character.isISOControl(c) ? ' ' : c)
            .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
            .toString();
    return new Site(
        Optional.ofNullable(files.get(span.source().name()))
            .map(ModelFile::portableName)
            .orElse(span.source().name().replaceAll(".*[/\\\\]", "")),
        span.line(),
        span.column(),
        shown);
  }

  private TransitionTable transitions() {
    // Many transitions share an effect, and all that are equal list it in one order.
    Map<List<Object>, Expanded.Effect> first = new HashMap<>();
    IdentityHashMap<Expanded.Effect, int[]> changes = new IdentityHashMap<>();
    IdentityHashMap<Expanded.Effect, int[]> needs = new IdentityHashMap<>();
    List<TransitionTable.Row> rows = new ArrayList<>();
    for (FactoredTransition transition : transitions) {
      Expanded.Effect effect = transition.expanded().effect();
      if (!changes.containsKey(effect)) {
        // A map's own hash is a sum, which is the same for like moves in all strata.
        Expanded.Effect same =
            first.computeIfAbsent(
                List.of(effect, effect.changes().keySet().stream().mapToInt(this::slot).sum()),
                key -> effect);
        changes.put(effect, pairs(same.changes()));
        needs.put(effect, pairs(same.needs()));
      }
      rows.add(
          new TransitionTable.Row(
              transition.source() == null ? -1 : slot(transition.source()),
              plan.of(transition.driver()),
              transition.factors().stream().mapToInt(plan::of).toArray(),
              changes.get(effect),
              Objects.requireNonNull(needs.get(effect)),
              // A reaction's total takes no slot; a fault shows its rate for each individual.
              plan.of(plan.has(transition.written()) ? transition.written() : transition.driver()),
              transition.partners() == null ? -1 : plan.of(transition.partners()),
              transition.expanded().meeting() == null
                  ? -1
                  : transition.expanded().meeting().contact(),
              origins.computeIfAbsent(transition.expanded().origin(), origin -> origins.size())));
    }
    return TransitionTable.of(rows);
  }

  int[] pairs(Map<Variable, Integer> amounts) {
    int[] pairs = new int[2 * amounts.size()];
    int at = 0;
    for (Map.Entry<Variable, Integer> entry : amounts.entrySet()) {
      pairs[at++] = slot(entry.getKey());
      pairs[at++] = entry.getValue();
    }
    return pairs;
  }
}
