package org.cinchona.compiler.internal.optimise;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;

/**
 * The phase that hoists what is fixed out of each rate, so that many transitions share one driver,
 * and finds the reactions that are rates for each individual. It changes no rate.
 */
public final class Optimiser {
  private final Nodes nodes;
  private final Factoring factoring;
  private final Rewriter simplifier;

  private Optimiser(Expanded expanded, Nodes nodes) {
    this.nodes = nodes;
    factoring = new Factoring(nodes);
    Thresholds thresholds =
        new Thresholds(
            nodes, expanded.elaborated().settings().span(), nodes.zero, Thresholds.Use.RATE);
    simplifier =
        new Rewriter(
            nodes,
            node -> !node.isFixed() && node.op() != Op.COUNT,
            node -> thresholds.rewrite(mergeCounts(node)));
  }

  public static List<FactoredTransition> optimise(Expanded expanded, Nodes nodes) {
    Optimiser optimiser = new Optimiser(expanded, nodes);
    return expanded.transitions().stream()
        .filter(expanded::isTimed)
        .map(optimiser::transition)
        .toList();
  }

  /** S + I + R is one count, which the engines keep up to date and watch as a whole. */
  private Node mergeCounts(Node node) {
    if (node.op() != Op.SUM) {
      return node;
    }
    Map<Boolean, List<Node>> parts =
        node.args().stream().collect(Collectors.partitioningBy(arg -> isUnsigned(arg)));
    List<Node> counts = parts.getOrDefault(true, List.of());
    return counts.size() < 2
        ? node
        : nodes.sum(
            Stream.concat(
                    Stream.of(nodes.count(counts)), parts.getOrDefault(false, List.of()).stream())
                .toList());
  }

  private FactoredTransition transition(Expanded.Transition transition) {
    Factoring.Split rate = factoring.of(simplifier.apply(transition.rate()));
    if (!transition.effect().needs().isEmpty()) {
      return reaction(transition, rate);
    }
    List<Node> factors = new ArrayList<>(List.of(rate.fixed()));
    Node driver = rate.varying();
    for (Node probability : transition.probabilities()) {
      Factoring.Split part = factoring.of(simplifier.apply(probability));
      if (part.fixed() != nodes.one) {
        factors.add(part.fixed());
      }
      driver = nodes.times(driver, part.varying());
    }
    Expanded.Meeting meeting = transition.meeting();
    if (meeting == null) {
      return new FactoredTransition(
          transition, transition.source(), factors, rate.varying(), driver, null);
    }
    Node perPartner =
        nodes.choose(
            nodes.apply(Op.LESS, nodes.zero, meeting.everyone()),
            nodes.divide(driver, meeting.everyone()),
            nodes.zero);
    return new FactoredTransition(
        transition,
        transition.source(),
        factors,
        rate.varying(),
        nodes.times(perPartner, meeting.partners()),
        meeting.partners());
  }

  private FactoredTransition reaction(Expanded.Transition transition, Factoring.Split rate) {
    Node driver = rate.varying();
    for (Map.Entry<Variable, Integer> need : transition.effect().needs().entrySet()) {
      Node reactant = nodes.leaf(Op.VARIABLE, need.getKey());
      Optional<Node> each = factoring.without(rate.varying(), reactant);
      boolean alone =
          transition.effect().needs().size() == 1
              && need.getValue() == 1
              && transition.effect().changes().getOrDefault(need.getKey(), 0) == -1;
      if (alone && each.isPresent()) {
        return new FactoredTransition(
            transition, need.getKey(), List.of(rate.fixed()), rate.varying(), each.get(), null);
      }
      // A total that does not fall with its reactant must still stop when that runs out.
      driver =
          each.isPresent() ? driver : nodes.times(driver, nodes.call(Builtin.PRESENT, reactant));
    }
    return new FactoredTransition(
        transition, null, List.of(rate.fixed()), rate.varying(), driver, null);
  }

  private static boolean isUnsigned(Node node) {
    return node.isGathered()
        ? isUnsigned(node.arg(0))
        : node.op() == Op.COUNT
            || (node.op() == Op.VARIABLE && !node.detail(Variable.class).signed());
  }
}
