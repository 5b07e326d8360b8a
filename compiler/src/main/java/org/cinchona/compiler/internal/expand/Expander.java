package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.StartTables;

/** The phase that builds the joint states, and writes out every transition between them. */
public final class Expander {
  private final Elaborated model;
  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final Map<String, JointStateSpace> spaces = new LinkedHashMap<>();
  private final List<StateSearch> explorers = new ArrayList<>();

  private Expander(Elaborated model, Nodes nodes, Diagnostics diagnostics) {
    this.model = model;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    model
        .populations()
        .forEach(
            population ->
                spaces.put(population.name(), new JointStateSpace(population, diagnostics)));
  }

  public static Expanded expand(Elaborated model, Nodes nodes, Diagnostics diagnostics) {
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
            without ->
                explorers.add(new StateSearch(spaces.values(), without, nodes, diagnostics)));
    explorers.forEach(StateSearch::explore);
    diagnostics.stopOnErrors();
    return switches;
  }

  private Expanded expand() {
    Map<String, Node> switches = explore();
    StateVariables stateVariables =
        new StateVariables(spaces, explorers, nodes, model.start().totals(), diagnostics);
    FixedStays stays = new FixedStays(spaces, stateVariables, nodes, diagnostics);
    List<Expanded.Transition> transitions = new ArrayList<>();
    Map<String, List<Expanded.Amount>> starts = new LinkedHashMap<>();
    for (StateSearch search : explorers) {
      Node applies =
          nodes.and(
              switches.entrySet().stream()
                  .map(
                      entry ->
                          search.without.contains(entry.getKey())
                              ? nodes.apply(Op.NOT, entry.getValue())
                              : entry.getValue())
                  .toList());
      search.territories.forEach(
          (name, reachable) -> {
            new TransitionBuilder(
                    reachable, search, stateVariables, stays, nodes, applies, transitions)
                .build();
            addStart(
                reachable,
                stateVariables,
                applies,
                starts.computeIfAbsent(name, key -> new ArrayList<>()));
          });
    }
    addPools(stateVariables, starts);
    Dynamics dynamics = dynamics(stateVariables, starts);
    Totals totals = new Totals(stateVariables, nodes);
    model.reactions().forEach(reaction -> transitions.addAll(totals.of(reaction)));
    if (!dynamics.isStepped()) {
      dynamics.equations().forEach(equation -> transitions.addAll(totals.of(equation)));
    }
    spaces.values().forEach(space -> warnOfUnreached(space.population, stateVariables));
    List<Variable> counters =
        Stream.of(
                stateVariables.allCounters(),
                model.accruals().stream().map(Elaborated.Accrual::total).toList(),
                stays.counters())
            .flatMap(List::stream)
            .toList();
    List<Variable> variables =
        Stream.of(
                stateVariables.allStates(),
                dynamics.equations().stream()
                    .map(equation -> equation.variable().detail(Variable.class))
                    .toList(),
                model.pools().stream().map(Elaborated.Compartment::variable).toList(),
                counters)
            .flatMap(List::stream)
            .toList();
    Expanded expanded =
        new Expanded(
            model,
            variables,
            transitions,
            outputs(stateVariables),
            List.copyOf(starts.values()),
            accruals(stateVariables),
            Diagrams.of(model, stateVariables),
            dynamics,
            model.observations().stream().map(data -> data.map(stateVariables::resolve)).toList(),
            stays.stays(),
            Stream.concat(
                    counters.stream(),
                    model.start().totals().stream().map(total -> total.detail(Variable.class)))
                .toList(),
            model.targets().stream().map(target -> target.map(stateVariables::resolve)).toList(),
            explorers.stream()
                .flatMap(search -> search.territories.values().stream())
                .flatMap(ReachableStates::rulesApplied)
                .collect(Collectors.toSet()));
    return checked(expanded);
  }

  private Expanded checked(Expanded expanded) {
    BlockForms.check(expanded);
    MissingValues.report(expanded, diagnostics);
    refuseIncreases(expanded.transitions());
    Junctions.check(expanded, nodes, diagnostics);
    diagnostics.stopOnErrors();
    return expanded;
  }

  private void addPools(StateVariables stateVariables, Map<String, List<Expanded.Amount>> starts) {
    for (Elaborated.Compartment pool : model.pools()) {
      Expanded.Amount amount =
          new Expanded.Amount(
              pool.variable(), stateVariables.resolve(pool.initial()), List.of(), List.of());
      starts.put(pool.variable().name(), new ArrayList<>(List.of(amount)));
    }
  }

  private List<Elaborated.Output> outputs(StateVariables stateVariables) {
    return model.outputs().stream()
        .map(
            output ->
                new Elaborated.Output(
                    output.name(),
                    output.doc(),
                    output.labels(),
                    output.group(),
                    output.unit(),
                    output.whole(),
                    output.kind(),
                    stateVariables.resolve(output.value()),
                    output.indices()))
        .toList();
  }

  private List<Elaborated.Accrual> accruals(StateVariables stateVariables) {
    return model.accruals().stream()
        .map(
            accrual ->
                new Elaborated.Accrual(
                    accrual.total(),
                    stateVariables.resolve(accrual.price()),
                    stateVariables.resolve(accrual.quantity()),
                    accrual.perEvent()))
        .toList();
  }

  private Dynamics dynamics(
      StateVariables stateVariables, Map<String, List<Expanded.Amount>> starts) {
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
                  return stateVariables.resolve(node);
                });
    List<Dynamics.Step> start = new ArrayList<>(resolved.start());
    Map<String, Span> places = new LinkedHashMap<>();
    model.populations().forEach(population -> places.put(population.name(), population.span()));
    model.pools().forEach(pool -> places.put(pool.variable().name(), pool.span()));
    places.forEach(
        (name, span) ->
            start.addAll(
                StartOrder.takeUnfixed(starts.getOrDefault(name, List.of()), span, nodes)));
    start.replaceAll(step -> step.map((node, span) -> Delays.atStart(node, nodes)));
    return resolved.withStart(StartOrder.of(start, diagnostics));
  }

  private void refuseIncreases(List<Expanded.Transition> transitions) {
    transitions.stream()
        .filter(
            transition ->
                transition.rate().reads(Node.Reads.ROWS)
                    || transition.probabilities().stream()
                        .anyMatch(node -> node.reads(Node.Reads.ROWS)))
        .map(transition -> transition.origin().span())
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
      ReachableStates reachable,
      StateVariables stateVariables,
      Node applies,
      List<Expanded.Amount> amounts) {
    Elaborated.Population population = reachable.space.population;
    if (model.start().kind() != StartTables.Kind.INITIAL) {
      // A steady start fills every state, and rounding must know them all.
      new TreeSet<>(reachable.states)
          .forEach(joint -> amounts.add(amount(reachable, stateVariables, joint, nodes.zero)));
    }
    reachable.forEachStart(
        (joint, amount) -> {
          for (ImmediateTransitions.Landing landing : reachable.immediate.settle(joint)) {
            if (!landing.probability().isFixed()) {
              diagnostics.report(
                  Code.NOT_FIXED,
                  population.initials().get(0).span(),
                  "the start passes through a move of "
                      + landing.interactions()
                      + " whose probability reads the time or a count",
                  "give that move a fixed probability, or start no one in "
                      + reachable.space.name(joint));
            } else if (landing.joint() != JointStateSpace.GONE) {
              amounts.add(
                  amount(
                      reachable,
                      stateVariables,
                      landing.joint(),
                      nodes.product(
                          List.of(
                              stateVariables.resolve(amount), landing.probability(), applies))));
            }
          }
        });
  }

  private static Expanded.Amount amount(
      ReachableStates reachable, StateVariables stateVariables, long joint, Node amount) {
    JointStateSpace space = reachable.space;
    return new Expanded.Amount(
        stateVariables.state(space.population.name(), joint),
        amount,
        space.statesOf(joint),
        space.membersOf(space.stratumOf(joint)));
  }

  private void warnOfUnreached(Elaborated.Population population, StateVariables stateVariables) {
    Map<String, Boolean> reached = new LinkedHashMap<>();
    for (int axis = 0; axis < population.axes().size(); axis++) {
      List<String> states = population.axes().get(axis).states();
      for (int state = 0; state < states.size(); state++) {
        reached.merge(
            population.axes().get(axis).declared(state),
            !stateVariables.inState(population.name(), axis, state).isEmpty(),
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
