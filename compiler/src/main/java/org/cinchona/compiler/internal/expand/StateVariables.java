package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.StateTest;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.runtime.internal.model.Subscript;

/** Makes the variables of a model, and turns counts by condition into sums of them. */
final class StateVariables {
  private final Nodes nodes;
  private final Map<String, JointStateSpace> spaces;
  private final Map<String, Map<Long, Variable>> states = new LinkedHashMap<>();
  private final Map<Elaborated.Events, Variable> counters = new LinkedHashMap<>();
  private final Map<List<Object>, Map<Elaborated.Events, Variable>> countersByOrigin =
      new HashMap<>();
  private final Map<List<Object>, List<Long>> byAxisState = new HashMap<>();
  private final Set<Variable> totals = new HashSet<>();
  private final Rewriter rewriter;
  private final Delays delays;

  StateVariables(
      Map<String, JointStateSpace> spaces,
      List<StateSearch> explorers,
      Nodes nodes,
      List<Node> integrals,
      Diagnostics diagnostics) {
    integrals.forEach(integral -> totals.add(integral.detail(Variable.class)));
    delays = new Delays(nodes, totals::contains, diagnostics);
    this.nodes = nodes;
    this.spaces = spaces;
    spaces.forEach(
        (name, space) -> {
          Variable.Kind kind =
              space.population.continuous() ? Variable.Kind.CONTINUOUS : Variable.Kind.DISCRETE;
          Map<Long, Variable> found = new TreeMap<>();
          explorers.forEach(
              search ->
                  Objects.requireNonNull(search.territories.get(name))
                      .states
                      .forEach(
                          joint ->
                              found.computeIfAbsent(
                                  joint,
                                  key ->
                                      new Variable(
                                          space.name(key),
                                          name,
                                          kind,
                                          space
                                              .population
                                              .division()
                                              .indices()
                                              .get(space.stratumOf(key))))));
          states.put(name, new LinkedHashMap<>(found));
          for (long joint : found.keySet()) {
            for (int axis = 0; axis <= space.axes(); axis++) {
              byAxisState
                  .computeIfAbsent(
                      List.of(name, axis, space.stateOn(axis, joint)), key -> new ArrayList<>())
                  .add(joint);
            }
          }
        });
    nodes.all(Op.EVENTS).forEach(node -> counter(node.detail(Elaborated.Events.class)));
    rewriter =
        new Rewriter(
            nodes,
            node -> node.reads(Node.Reads.COUNTS) || node.reads(Node.Reads.HISTORY),
            this::resolveLeaf);
  }

  Map<Long, Variable> statesOf(String population) {
    return Objects.requireNonNull(states.get(population));
  }

  Variable state(String population, long joint) {
    return Objects.requireNonNull(statesOf(population).get(joint));
  }

  /** Returns the joint states that have a state on an axis. */
  List<Long> inState(String population, int axis, int state) {
    return byAxisState.getOrDefault(List.of(population, axis, state), List.of());
  }

  List<Variable> allStates() {
    return states.values().stream().flatMap(found -> found.values().stream()).toList();
  }

  List<Variable> allCounters() {
    return List.copyOf(counters.values());
  }

  /** Returns the counters that name a transition; an empty name stands for a population's all. */
  Map<Elaborated.Events, Variable> countersOf(String population, String transition, int stratum) {
    return countersByOrigin.getOrDefault(List.of(population, transition, stratum), Map.of());
  }

  private Variable counter(Elaborated.Events events) {
    JointStateSpace space = spaces.get(events.population());
    Variable.Kind kind =
        space != null && space.population.continuous()
            ? Variable.Kind.CONTINUOUS
            : Variable.Kind.COUNTER;
    Variable counter =
        counters.computeIfAbsent(
            events, key -> Variable.alone(key.label(), kind, false, key.indices()));
    totals.add(counter);
    (space == null ? IntStream.of(0) : events.strata().stream())
        .forEach(
            stratum ->
                countersByOrigin
                    .computeIfAbsent(
                        List.of(events.population(), events.transition(), stratum),
                        key -> new LinkedHashMap<>())
                    .put(events, counter));
    return counter;
  }

  /** Returns the number of individuals in some joint states. */
  Node count(String population, Collection<Long> joints) {
    Node count =
        nodes.count(
            joints.stream()
                .sorted()
                .map(joint -> nodes.leaf(Op.VARIABLE, state(population, joint)))
                .toList());
    if (joints.size() == statesOf(population).size()) {
      nodes.name(count, "count(" + population + ")");
    }
    return count;
  }

  /**
   * Returns the number in some joint states at one member of the index, or with an unused subscript
   * at all.
   */
  Node count(String population, Collection<Long> joints, Subscript at) {
    Map<FreeIndices, List<Long>> byClass =
        joints.stream()
            .collect(
                Collectors.groupingBy(
                    joint -> state(population, joint).indices(),
                    LinkedHashMap::new,
                    Collectors.toList()));
    return nodes.count(
        byClass.entrySet().stream()
            .map(
                entry -> {
                  Node own = count(population, entry.getValue());
                  return entry.getKey().isEmpty()
                      ? own
                      : at.equals(Subscript.UNUSED)
                          ? nodes.sumOver(
                              List.of(own), new Node.Summed(0, entry.getKey().classAt(0)))
                          : nodes.read(own, List.of(at));
                })
            .toList());
  }

  /** Returns the joint states that pass a test of their strata. */
  List<Long> meeting(String population, Node among) {
    return among.op() == Op.IN_STATE
        ? passing(population, among.detail(StateTest.class))
        : among == nodes.one ? List.copyOf(statesOf(population).keySet()) : List.of();
  }

  private List<Long> passing(String population, StateTest test) {
    return test.states().stream()
        .boxed()
        .flatMap(state -> inState(population, test.axis(), state).stream())
        .toList();
  }

  Node resolve(Node node) {
    return rewriter.apply(node);
  }

  private Node resolveLeaf(Node node) {
    if (node.op() == Op.EVENTS) {
      return nodes.leaf(Op.VARIABLE, counter(node.detail(Elaborated.Events.class)));
    }
    if (node.op() != Op.COUNT_WHERE) {
      return node.op() == Op.DELAY ? delays.resolve(node) : node;
    }
    String population = node.detail(String.class);
    Node condition = node.arg(0);
    // A count within some strata has their test last, and need look at no others.
    Node last = condition.op() == Op.AND ? condition.arg(condition.args().size() - 1) : condition;
    Collection<Long> candidates = statesOf(population).keySet();
    if (last.op() == Op.IN_STATE) {
      candidates = passing(population, last.detail(StateTest.class));
    }
    JointStateSpace space = Objects.requireNonNull(spaces.get(population));
    Map<Node, List<Long>> groups =
        candidates.stream()
            .collect(
                Collectors.groupingBy(
                    joint -> space.settleTests(nodes, condition, joint, false),
                    LinkedHashMap::new,
                    Collectors.toList()));
    List<Node> parts = new ArrayList<>();
    groups.forEach(
        (rest, joints) ->
            parts.add(
                rest == nodes.zero
                    ? rest
                    : nodes.choose(resolve(rest), count(population, joints), nodes.zero)));
    return nodes.sum(parts);
  }
}
