package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;

/** The second phase: builds the joint states, and writes out every transition between them. */
public final class Expander {
  private final Elaborated model;
  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final Map<String, Space> spaces = new LinkedHashMap<>();
  private final List<Explorer> explorers = new ArrayList<>();

  private Expander(Elaborated model, Nodes nodes, Diagnostics diagnostics) {
    this.model = model;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    model
        .populations()
        .forEach(population -> spaces.put(population.name(), new Space(population, diagnostics)));
  }

  public static Flat expand(Elaborated model, Nodes nodes, Diagnostics diagnostics) {
    return new Expander(model, nodes, diagnostics).expand();
  }

  /** Finds the joint states, and returns the switch of each interaction that has moves. */
  private Map<String, Node> explore() {
    // Switching off an interaction's moves changes the joint states, so each such choice that a
    // scenario makes is expanded on its own, and a parameter picks among them at run time.
    Map<String, Node> switches = new TreeMap<>();
    model
        .populations()
        .forEach(
            population ->
                population.rules().stream()
                    .filter(rule -> !rule.moves().isEmpty())
                    .forEach(rule -> switches.put(rule.interaction(), rule.active())));
    model.scenarios().stream()
        .map(
            scenario ->
                scenario.without().stream()
                    .filter(switches::containsKey)
                    .collect(Collectors.toSet()))
        .distinct()
        .forEach(
            without -> explorers.add(new Explorer(spaces.values(), without, nodes, diagnostics)));
    explorers.forEach(Explorer::explore);
    diagnostics.stopOnErrors();
    return switches;
  }

  private Flat expand() {
    Map<String, Node> switches = explore();
    Census census = new Census(spaces, explorers, nodes);
    List<Flat.Flow> flows = new ArrayList<>();
    Map<String, List<Flat.Amount>> starts = new LinkedHashMap<>();
    for (Explorer explorer : explorers) {
      Node applies =
          nodes.and(
              switches.entrySet().stream()
                  .map(
                      entry ->
                          explorer.without.contains(entry.getKey())
                              ? nodes.apply(Op.NOT, entry.getValue())
                              : entry.getValue())
                  .toList());
      explorer.territories.forEach(
          (name, territory) -> {
            new FlowBuilder(territory, explorer, census, nodes, applies, flows).build();
            addStart(
                territory, census, applies, starts.computeIfAbsent(name, key -> new ArrayList<>()));
          });
    }
    model
        .pools()
        .forEach(
            pool ->
                starts.put(
                    pool.variable().name(),
                    new ArrayList<>(
                        List.of(
                            new Flat.Amount(
                                pool.variable(),
                                census.resolve(pool.initial()),
                                List.of(),
                                List.of())))));
    Dynamics dynamics = dynamics(census, starts);
    Totals totals = new Totals(census, nodes);
    model.reactions().forEach(reaction -> flows.addAll(totals.of(reaction)));
    if (!dynamics.isStepped()) {
      dynamics.equations().forEach(equation -> flows.addAll(totals.of(equation)));
    }
    spaces.values().forEach(space -> warnOfUnreached(space.population, census));
    List<Variable> variables =
        Stream.of(
                census.allStates(),
                dynamics.equations().stream()
                    .map(equation -> equation.variable().detail(Variable.class))
                    .toList(),
                model.pools().stream().map(Elaborated.Pool::variable).toList(),
                census.allCounters(),
                model.accruals().stream().map(Elaborated.Accrual::total).toList())
            .flatMap(List::stream)
            .toList();
    Flat flat =
        new Flat(
            model,
            variables,
            flows,
            outputs(census),
            List.copyOf(starts.values()),
            accruals(census),
            Diagrams.of(model, census),
            dynamics,
            model.observations().stream().map(data -> data.map(census::resolve)).toList(),
            explorers.stream()
                .flatMap(explorer -> explorer.territories.values().stream())
                .flatMap(Territory::rulesApplied)
                .collect(Collectors.toSet()));
    MissingValues.report(flat, diagnostics);
    refuseIncreases(flows);
    Junctions.check(flat, diagnostics);
    diagnostics.stopOnErrors();
    return flat;
  }

  private List<Elaborated.Output> outputs(Census census) {
    return model.outputs().stream()
        .map(
            output ->
                new Elaborated.Output(
                    output.name(),
                    output.doc(),
                    output.label(),
                    output.group(),
                    output.unit(),
                    output.whole(),
                    census.resolve(output.value())))
        .toList();
  }

  private List<Elaborated.Accrual> accruals(Census census) {
    return model.accruals().stream()
        .map(
            accrual ->
                new Elaborated.Accrual(
                    accrual.total(),
                    census.resolve(accrual.price()),
                    census.resolve(accrual.quantity()),
                    accrual.perEvent()))
        .toList();
  }

  private Dynamics dynamics(Census census, Map<String, List<Flat.Amount>> starts) {
    Dynamics resolved =
        model
            .dynamics()
            .map(
                (node, span) -> {
                  if (node.reads(Node.Reads.ROWS)) {
                    diagnostics.report(
                        Code.MISPLACED,
                        span,
                        "this reads 'increase', so it would depend on the spacing of the rows",
                        "use 'increase' only in outputs");
                  }
                  return census.resolve(node);
                });
    List<Dynamics.Step> start = new ArrayList<>(resolved.start());
    Map<String, Span> places = new LinkedHashMap<>();
    model.populations().forEach(population -> places.put(population.name(), population.span()));
    model.pools().forEach(pool -> places.put(pool.variable().name(), pool.span()));
    places.forEach(
        (name, span) ->
            start.addAll(
                StartOrder.takeUnfixed(starts.getOrDefault(name, List.of()), span, nodes)));
    return resolved.withStart(StartOrder.of(start, diagnostics));
  }

  private void refuseIncreases(List<Flat.Flow> flows) {
    flows.stream()
        .filter(
            flow ->
                flow.rate().reads(Node.Reads.ROWS)
                    || flow.probabilities().stream().anyMatch(node -> node.reads(Node.Reads.ROWS)))
        .map(flow -> flow.origin().span())
        .distinct()
        .forEach(
            span ->
                diagnostics.report(
                    Code.MISPLACED,
                    span,
                    "this reads 'increase', so its rate would depend on the spacing of the rows",
                    "use 'increase' only in outputs"));
  }

  private void addStart(
      Territory territory, Census census, Node applies, List<Flat.Amount> amounts) {
    Elaborated.Population population = territory.space.population;
    territory.forEachStart(
        (joint, amount) -> {
          for (Settler.Landing landing : territory.settler.settle(joint)) {
            if (!landing.probability().isFixed()) {
              diagnostics.report(
                  Code.NOT_FIXED,
                  population.initials().get(0).span(),
                  "the start passes through a move of "
                      + landing.interactions()
                      + " whose probability reads the time or a count",
                  "give that move a fixed probability, or start no one in "
                      + territory.space.name(joint));
            } else if (landing.joint() != Space.GONE) {
              amounts.add(
                  new Flat.Amount(
                      census.state(population.name(), landing.joint()),
                      nodes.product(
                          List.of(census.resolve(amount), landing.probability(), applies)),
                      territory.space.statesOf(landing.joint()),
                      territory.space.membersOf(territory.space.stratumOf(landing.joint()))));
            }
          }
        });
  }

  private void warnOfUnreached(Elaborated.Population population, Census census) {
    Map<String, Boolean> reached = new LinkedHashMap<>();
    for (int axis = 0; axis < population.axes().size(); axis++) {
      List<String> states = population.axes().get(axis).states();
      for (int state = 0; state < states.size(); state++) {
        reached.merge(
            population.axes().get(axis).declared(state),
            !census.inState(population.name(), axis, state).isEmpty(),
            Boolean::logicalOr);
      }
    }
    reached.forEach(
        (state, found) -> {
          if (!found) {
            diagnostics.report(
                Code.UNREACHED_STATE,
                population.declared().getOrDefault(state, population.span()),
                "nothing reaches the state '"
                    + state
                    + "' of '"
                    + population.name()
                    + "', so it is always empty",
                "add a transition into it, name it in 'initial', or remove it");
          }
        });
  }
}
