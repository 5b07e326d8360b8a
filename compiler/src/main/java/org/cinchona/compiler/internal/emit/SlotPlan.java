package org.cinchona.compiler.internal.emit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.check.Checked;
import org.cinchona.compiler.internal.expand.Flat;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.optimise.Term;
import org.cinchona.runtime.internal.model.Slots;

/** Decides which nodes get a slot in the run's array, and where. The rest are written inline. */
final class SlotPlan {
  /** The most nodes in one Java expression. */
  private static final int MAX_INLINE = 48;

  /** The node in each slot. */
  final List<Node> nodesBySlot = new ArrayList<>();

  final List<Node> switches;
  final List<Checked.Param> parameters;
  final Slots slots;

  private final Map<Node, Integer> slotOf = new HashMap<>();
  private final Map<Node, Integer> sizes = new HashMap<>();

  /** {@code roots} are the nodes that the runtime must find in a slot. */
  SlotPlan(Flat flat, List<Term> terms, Set<Node> roots, Nodes nodes) {
    Set<Node> all = Rewriter.allUnder(roots);
    Set<Node> readByRates =
        Rewriter.allUnder(
            Stream.concat(
                    terms.stream().map(Term::driver),
                    flat.accruals().stream().map(Checked.Accrual::price))
                .collect(Collectors.toSet()));
    List<Node> variables =
        flat.variables().stream().map(variable -> nodes.leaf(Op.VARIABLE, variable)).toList();
    int continuous = place(variables, node -> kind(node) == Variable.Kind.CONTINUOUS);
    int active =
        place(
            variables, node -> kind(node) == Variable.Kind.DISCRETE || readByRates.contains(node));
    int tallied = place(variables, node -> true);
    place(List.of(nodes.time), node -> true);
    switches = all.stream().filter(node -> node.op() == Op.SWITCH).toList();
    int firstParameter = place(switches, node -> true);
    parameters =
        Stream.concat(
                flat.checked().parameters().stream(),
                flat.checked().definitions().keySet().stream())
            .distinct()
            .toList();
    int firstLiteral =
        place(
            parameters.stream().map(parameter -> nodes.leaf(Op.PARAMETER, parameter)).toList(),
            node -> true);
    Set<Node> held = choose(all, roots);
    int firstComputed = place(all, node -> node.isLiteral() && held.contains(node));
    place(all, held::contains);
    List<Node> computed = nodesBySlot.subList(firstComputed, nodesBySlot.size());
    slots =
        new Slots(
            continuous,
            active,
            tallied,
            firstParameter,
            firstLiteral,
            nodesBySlot.subList(firstLiteral, firstComputed).stream()
                .mapToDouble(Node::value)
                .toArray(),
            computed.stream().map(this::inputsOf).toArray(int[][]::new),
            computed.stream()
                .mapToInt(
                    node ->
                        node.op() == Op.COUNT
                            ? Slots.COUNT
                            : node.op() == Op.PROBABILITY ? Slots.PROBABILITY : Slots.FORMULA)
                .toArray());
  }

  private static Variable.Kind kind(Node variable) {
    return variable.detail(Variable.class).kind();
  }

  /** Gives the next slots to the wanted nodes that have none, and returns the slot after them. */
  private int place(Collection<Node> candidates, Predicate<Node> wanted) {
    for (Node node : candidates) {
      if (wanted.test(node) && slotOf.putIfAbsent(node, nodesBySlot.size()) == null) {
        nodesBySlot.add(node);
      }
    }
    return nodesBySlot.size();
  }

  /** Holds what is shared, what is fixed inside something that changes, and what is too long. */
  private Set<Node> choose(Set<Node> all, Set<Node> roots) {
    Set<Node> held = new HashSet<>(roots);
    Set<Node> used = new HashSet<>();
    for (Node node : all) {
      boolean tabled = node.op() == Op.COUNT || node.op() == Op.PROBABILITY;
      if (tabled) {
        held.add(node);
      }
      for (Node arg : node.args()) {
        if (tabled
            || node.op() == Op.SWITCH
            || (!arg.isLiteral() && (!used.add(arg) || (arg.isFixed() && !node.isFixed())))) {
          held.add(arg);
        }
      }
    }
    for (Node node : all) {
      int size = 1;
      for (Node arg : node.args()) {
        int inline = held.contains(arg) ? 1 : sizeOf(arg);
        if (inline > 1 && size + inline > MAX_INLINE) {
          held.add(arg);
        }
        size += held.contains(arg) ? 1 : inline;
      }
      sizes.put(node, size);
    }
    return held;
  }

  /** Returns the number of nodes in the Java expression that computes a node. */
  int sizeOf(Node node) {
    return sizes.getOrDefault(node, 1);
  }

  private int[] inputsOf(Node node) {
    IntStream inputs =
        node.args().stream()
            .flatMapToInt(arg -> has(arg) ? IntStream.of(of(arg)) : Arrays.stream(inputsOf(arg)));
    return (node.op() == Op.COUNT ? inputs : inputs.distinct()).toArray();
  }

  boolean has(Node node) {
    return slotOf.containsKey(node);
  }

  int of(Node node) {
    return Objects.requireNonNull(slotOf.get(node));
  }
}
