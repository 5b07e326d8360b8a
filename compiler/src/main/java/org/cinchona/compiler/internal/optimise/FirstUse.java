package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.EventTables;
import org.jspecify.annotations.Nullable;

/**
 * Finds the parameters that cannot change the state before some time, as one that is read only
 * while a schedule is true. Scenarios that differ only in those share their past.
 */
public final class FirstUse {
  /** A value with more times than this counts as always read. */
  private static final int MAX_TIMES = 64;

  /** The times of a value that is always read. */
  private static final Set<Node> ALWAYS = Set.of();

  /**
   * For each node that the state depends on, it does so only from the first of some fixed times.
   */
  private final List<@Nullable Set<Node>> times;

  private final IdentityHashMap<Node, Set<Node>> whenTrue = new IdentityHashMap<>();

  public FirstUse(
      Expanded expanded, List<FactoredTransition> transitions, Timeline timeline, Nodes nodes) {
    times = new ArrayList<>(Collections.nCopies(nodes.size(), null));
    for (FactoredTransition transition : transitions) {
      read(transition.driver(), ALWAYS);
      transition.factors().forEach(factor -> read(factor, firstTrue(transition.driver())));
    }
    Set<String> called =
        timeline
            .dynamics
            .steps()
            .filter(step -> step.verb() == EventTables.Verb.CALL)
            .map(Dynamics.Step::name)
            .collect(Collectors.toSet());
    for (Dynamics.Event event : timeline.dynamics.events()) {
      Node at = event.timing().get("at");
      Set<Node> from =
          at != null
                  && at.isFixed()
                  && !event.timing().containsKey("when")
                  && !called.contains(event.name())
              ? Set.of(at)
              : ALWAYS;
      event.timing().values().forEach(node -> read(node, ALWAYS));
      valuesOf(Stream.concat(event.triggered().stream(), event.actions().stream()))
          .forEach(node -> read(node, from));
      timeline.moves.getOrDefault(event.name(), List.of()).stream()
          .flatMap(List::stream)
          .flatMap(List::stream)
          .forEach(group -> group.weights().forEach(node -> read(node, from)));
    }
    Stream.of(
            valuesOf(
                Stream.concat(
                    timeline.dynamics.start().stream(), timeline.dynamics.central().stream())),
            expanded.starts().stream().flatMap(List::stream).map(Expanded.Amount::amount),
            timeline.accruals.stream()
                .flatMap(accrual -> Stream.of(accrual.price(), accrual.quantity())),
            expanded.elaborated().settings().times().values().stream(),
            Stream.of(expanded.elaborated().start().period()),
            timeline.stayFormulas(),
            timeline.linkWeights(),
            timeline.step.next.stream(),
            timeline.step.linear.stream().flatMap(part -> part.coefficients().stream()))
        .flatMap(part -> part)
        .forEach(node -> read(node, ALWAYS));
  }

  private static Stream<Node> valuesOf(Stream<Dynamics.Step> steps) {
    return steps.flatMap(Dynamics.Step::all).flatMap(step -> step.values().stream());
  }

  /**
   * Returns the times of those of some parameters that are not always read. One that the state
   * never depends on has none.
   *
   * @param all every node of the model, each after its arguments
   */
  public Map<Node, Set<Node>> of(List<Node> parameters, List<Node> all) {
    // A history is kept from the start, whenever it is read.
    all.stream().filter(node -> node.op() == Op.DELAYED).forEach(node -> read(node, ALWAYS));
    for (int i = all.size() - 1; i >= 0; i--) {
      Set<Node> from = times.get(all.get(i).number());
      if (from != null) {
        passOn(all.get(i), from);
      }
    }
    Map<Node, Set<Node>> found = new LinkedHashMap<>();
    for (Node parameter : parameters) {
      Set<Node> from = parameter.number() < times.size() ? times.get(parameter.number()) : null;
      if (from == null || !from.isEmpty()) {
        found.put(parameter, from == null ? Set.of() : from);
      }
    }
    return found;
  }

  private void read(Node node, Set<Node> from) {
    if (node.reads(Node.Reads.PARAMETER)) {
      Set<Node> known = times.get(node.number());
      times.set(node.number(), known == null ? from : either(known, from));
    }
  }

  private static Set<Node> either(Set<Node> a, Set<Node> b) {
    if (a.isEmpty() || b.isEmpty() || a.containsAll(b)) {
      return b.isEmpty() ? b : a;
    }
    Set<Node> both = new LinkedHashSet<>(a);
    both.addAll(b);
    return both.size() > MAX_TIMES ? ALWAYS : both;
  }

  private void passOn(Node node, Set<Node> from) {
    for (int i = 0; i < node.args().size(); i++) {
      if (node.arg(i).reads(Node.Reads.PARAMETER)) {
        Set<Node> guard = guardOf(node, i);
        // A member's times say nothing of the others whom it reads.
        boolean others =
            node.isCrossing() && from.stream().anyMatch(time -> !time.indices().isEmpty());
        read(node.arg(i), !guard.isEmpty() ? guard : others ? ALWAYS : from);
      }
    }
  }

  /** Returns the times before which a node does not depend on one of its arguments. */
  private Set<Node> guardOf(Node node, int argument) {
    if (!node.reads(Node.Reads.SWITCH)) {
      return ALWAYS;
    }
    return switch (node.op()) {
      case SWITCH -> firstTrue(node);
      case IF ->
          argument == 0 ? ALWAYS : argument == 1 ? firstTrue(node.arg(0)) : firstFalse(node.arg(0));
      case PRODUCT, AND ->
          firstGuard(
              IntStream.range(0, node.args().size())
                  .filter(i -> i != argument)
                  .mapToObj(node::arg));
      default -> ALWAYS;
    };
  }

  private Set<Node> firstGuard(Stream<Node> factors) {
    return factors.map(this::firstTrue).filter(from -> !from.isEmpty()).findFirst().orElse(ALWAYS);
  }

  /** Returns the times before all of which a value is 0. */
  private Set<Node> firstTrue(Node node) {
    Set<Node> known = node.reads(Node.Reads.SWITCH) ? whenTrue.get(node) : ALWAYS;
    if (known == null) {
      known =
          switch (node.op()) {
            case SWITCH ->
                node.detail(Object.class) instanceof Span && node.arg(0).isFixed()
                    ? Set.of(node.arg(0))
                    : ALWAYS;
            case PRODUCT, AND -> firstGuard(node.args().stream());
            case OR, SUM ->
                node.args().stream().map(this::firstTrue).reduce(FirstUse::either).orElse(ALWAYS);
            case DIVIDE, PROBABILITY -> firstTrue(node.arg(0));
            case NOT -> firstFalse(node.arg(0));
            case IF ->
                node.arg(2).is(0)
                    ? firstGuard(Stream.of(node.arg(0), node.arg(1)))
                    : node.arg(1).is(0) ? firstFalse(node.arg(0)) : ALWAYS;
            default -> ALWAYS;
          };
      whenTrue.put(node, known);
    }
    return known;
  }

  private Set<Node> firstFalse(Node node) {
    return node.op() == Op.NOT ? firstTrue(node.arg(0)) : ALWAYS;
  }
}
