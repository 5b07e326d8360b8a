package org.cinchona.compiler.internal.layout;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.MemberTables;
import org.cinchona.runtime.internal.model.Subscript;

/** Lays out what makes a model's tables those of a block, and the data of its members. */
final class BlockTableBuilder {
  private final Expanded expanded;
  private final SlotPlan plan;
  private final Nodes nodes;
  private final Map<Home, Integer> homes = new LinkedHashMap<>();

  BlockTableBuilder(Expanded expanded, SlotPlan plan, Nodes nodes) {
    this.expanded = expanded;
    this.plan = plan;
    this.nodes = nodes;
  }

  /**
   * Returns the parameters that stand in for fixed values of other members, where a member is run
   * without them.
   */
  static Map<Node, Elaborated.Param> standIns(Collection<Node> all, Span span) {
    Map<Node, Elaborated.Param> standIns = new LinkedHashMap<>();
    all.stream()
        .filter(
            node ->
                node.isFixed()
                    && (node.op() == Op.SUM_OVER
                        || (node.op() == Op.READ
                            && !node.detail(Node.Reading.class).subscripts().stream()
                                .allMatch(Subscript::isPlain))))
        .forEach(
            node ->
                standIns.put(
                    node,
                    Elaborated.Param.hidden(
                        "of others " + (standIns.size() + 1), span, node.indices())));
    return standIns;
  }

  private List<Node> data() {
    return plan.nodesBySlot.stream().filter(node -> node.op() == Op.DATUM).toList();
  }

  private int[] homesOf(Stream<FreeIndices> indices) {
    return indices
        .mapToInt(each -> homes.computeIfAbsent(each.home(), key -> homes.size()))
        .toArray();
  }

  BlockTables block(Map<Node, Set<Node>> gates) {
    Elaborated model = expanded.elaborated();
    int[] slots = homesOf(plan.nodesBySlot.stream().map(Node::indices));
    int[] outputs = homesOf(expanded.outputs().stream().map(Elaborated.Output::indices));
    int[] observations =
        homesOf(expanded.observations().stream().map(Elaborated.Observation::indices));
    int[] events = homesOf(expanded.dynamics().events().stream().map(Dynamics.Event::indices));
    return new BlockTables(
        model.classes().set(),
        List.copyOf(homes.keySet()),
        slots,
        outputs,
        observations,
        events,
        expanded.dynamics().events().stream().map(Dynamics.Event::id).toList(),
        plan.of(nodes.zero),
        plan.of(nodes.one),
        data().stream().mapToInt(plan::of).toArray(),
        plan.nodesBySlot.stream()
            .filter(Node::isCrossing)
            .map(
                node ->
                    crossing(
                        node,
                        gates.containsKey(node),
                        gates.getOrDefault(node, Set.of()).stream().mapToInt(plan::of).toArray()))
            .toList(),
        IntStream.range(0, expanded.starts().size())
            .map(
                i ->
                    i < model.populations().size()
                        ? model.populations().get(i).division().place()
                        : -1)
            .toArray());
  }

  private BlockTables.Crossing crossing(Node node, boolean read, int[] gates) {
    int standIn =
        Optional.ofNullable(plan.standIns.get(node))
            .map(parameter -> plan.of(nodes.leaf(Op.PARAMETER, parameter)))
            .orElse(-1);
    return node.detail(Object.class) instanceof Node.Summed summed
        ? new BlockTables.Crossing(
            plan.of(node), List.of(), summed.index(), summed.over(), standIn, read, gates)
        : new BlockTables.Crossing(
            plan.of(node),
            node.detail(Node.Reading.class).subscripts(),
            -1,
            Home.NONE,
            standIn,
            read,
            gates);
  }

  MemberTables members() {
    MemberClasses classes = expanded.elaborated().classes();
    return new MemberTables(
        classes.names(),
        expanded.elaborated().memberLabels(),
        IntStream.range(0, classes.size()).map(classes::classOf).toArray(),
        data().stream()
            .map(
                node ->
                    node.detail(Object.class) instanceof Node.Column column
                        ? column.values()
                        : new double[] {node.value()})
            .toArray(double[][]::new),
        expanded.observations().stream()
            .map(
                data ->
                    new MemberTables.Observed(
                        data.points().stream().map(MemberTables.Points::new).toList()))
            .toList());
  }
}
