package org.cinchona.compiler.internal.layout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.NodeSet;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.optimise.FactoredTransition;
import org.cinchona.runtime.internal.model.Slots;

/** Decides which nodes get a slot in the run's array, and where. The rest are written inline. */
public final class SlotPlan {
  /** The most nodes in one Java expression. */
  private static final int MAX_INLINE = 48;

  /**
   * A model with strata, or with more nodes than this, has loops, unless its shapes are too many.
   */
  private static final int MANY_NODES = 20_000;

  /** What the runtime computes itself, from a list of slots. */
  private static final Map<Op, Integer> TABLED =
      Map.of(
          Op.COUNT,
          Slots.COUNT,
          Op.PROBABILITY,
          Slots.PROBABILITY,
          Op.LINEAR,
          Slots.LINEAR,
          Op.STEPPED,
          Slots.STEPPED,
          Op.INCREASE,
          Slots.INCREASE,
          Op.ROW_MEAN,
          Slots.ROW_MEAN,
          Op.PAST,
          Slots.PAST,
          Op.READ,
          Slots.PRODUCTS,
          Op.SUM_OVER,
          Slots.PRODUCTS);

  /** The node in each slot. */
  public final List<Node> nodesBySlot = new ArrayList<>();

  public final List<Node> switches;
  public final List<Elaborated.Param> parameters;
  public final Slots slots;
  public final Shapes shapes;

  /** Whether a set stays an index. */
  public final boolean isBlock;

  /**
   * Whether the model, or for a block one member, is so plain that its rates may be written out
   * line by line.
   */
  public final boolean isPlain;

  final Map<Node, Elaborated.Param> standIns;

  /** See {@link ModelTables#discontinuities}. */
  final int[] discontinuities;

  /** By the nodes' numbers: each one's slot plus 1, and the size of its expression. */
  private int[] slotOf = {};

  private final int[] sizes;

  /**
   * {@code roots} are the nodes that the runtime must find in a slot, and {@code all} those under
   * them. {@code conditions} are watched as rates are. {@code runRoots} are the roots but for the
   * outputs.
   */
  SlotPlan(
      Expanded expanded,
      List<FactoredTransition> transitions,
      Set<Node> roots,
      Set<Node> all,
      List<Node> conditions,
      Supplier<Set<Node>> runRoots,
      Nodes nodes) {
    sizes = new int[nodes.size()];
    Set<Node> readByRates =
        Rewriter.allUnder(
            Stream.concat(
                    transitions.stream().map(FactoredTransition::driver),
                    Stream.concat(
                        conditions.stream(),
                        expanded.accruals().stream().map(Elaborated.Accrual::price)))
                .toList());
    List<Node> variables =
        expanded.variables().stream().map(variable -> nodes.leaf(Op.VARIABLE, variable)).toList();
    int continuous = place(variables, node -> kind(node) == Variable.Kind.CONTINUOUS);
    int active =
        place(
            variables, node -> kind(node) == Variable.Kind.DISCRETE || readByRates.contains(node));
    int tallied = place(variables, node -> true);
    place(List.of(nodes.time), node -> true);
    switches = all.stream().filter(node -> node.op() == Op.SWITCH).toList();
    place(switches, node -> true);
    int firstDelayed = place(all, node -> node.op() == Op.HELD || node.op() == Op.FLOW);
    int firstParameter = place(all, node -> node.op() == Op.DELAYED);
    isBlock = expanded.elaborated().classes().size() > 0;
    standIns = BlockTableBuilder.standIns(all, expanded.elaborated().settings().span());
    parameters =
        Stream.of(
                expanded.elaborated().parameters(),
                expanded.elaborated().definitions().keySet(),
                standIns.values())
            .flatMap(Collection::stream)
            .distinct()
            .toList();
    int firstLiteral =
        place(
            parameters.stream().map(parameter -> nodes.leaf(Op.PARAMETER, parameter)).toList(),
            node -> true);
    BitSet held = choose(all, roots);
    isPlain =
        all.size() <= MANY_NODES
            && expanded.elaborated().populations().stream()
                .allMatch(population -> population.strata().size() <= 1);
    boolean loops = isBlock || !isPlain;
    int firstComputed =
        place(
            all,
            node ->
                node.op() == Op.DATUM || (node.isLiteral() && (loops || held.get(node.number()))));
    place(all, node -> held.get(node.number()));
    List<Node> computed = nodesBySlot.subList(firstComputed, nodesBySlot.size());
    int[][] inputs = computed.stream().map(this::inputsOf).toArray(int[][]::new);
    Slots plain =
        new Slots(
            continuous,
            active,
            tallied,
            firstDelayed,
            firstParameter,
            firstLiteral,
            nodesBySlot.subList(firstLiteral, firstComputed).stream()
                .mapToDouble(node -> isBlock && node.op() == Op.DATUM ? 0 : node.value())
                .toArray(),
            inputs,
            computed.stream()
                .mapToInt(node -> TABLED.getOrDefault(node.op(), Slots.FORMULA))
                .toArray());
    LikelihoodSlots likelihood = LikelihoodSlots.of(this, plain, expanded, runRoots);
    discontinuities = likelihood.discontinuities();
    shapes = shapes(plain, loops, readByRates, likelihood);
    slots = plain.withKinds(shapes.kinds());
  }

  /**
   * The Jacobian needs the rates' derivatives by the state, and a gradient those of a likelihood.
   */
  private Shapes shapes(
      Slots plain, boolean loops, Set<Node> readByRates, LikelihoodSlots likelihood) {
    Shapes found = new Shapes(this, plain);
    if (loops) {
      found.tryAll();
    }
    BitSet moving = plain.movingWith(plain.active());
    BitSet rates = new BitSet();
    moving.stream().filter(slot -> readByRates.contains(nodesBySlot.get(slot))).forEach(rates::set);
    found.differentiate(rates, moving);
    found.differentiate(likelihood.read(), likelihood.varying());
    return found;
  }

  private static Variable.Kind kind(Node variable) {
    return variable.detail(Variable.class).kind();
  }

  /** Gives the next slots to the wanted nodes that have none, and returns the slot after them. */
  private int place(Collection<Node> candidates, Predicate<Node> wanted) {
    for (Node node : candidates) {
      if (!has(node) && wanted.test(node)) {
        nodesBySlot.add(node);
        slotOf =
            node.number() < slotOf.length
                ? slotOf
                : Arrays.copyOf(slotOf, Math.max(sizes.length, 2 * node.number()) + 1);
        slotOf[node.number()] = nodesBySlot.size();
      }
    }
    return nodesBySlot.size();
  }

  /** Holds what is shared, what changes less often than its reader, and what is too long. */
  private BitSet choose(Set<Node> all, Set<Node> roots) {
    BitSet held = new BitSet();
    roots.forEach(root -> held.set(root.number()));
    Set<Node> used = new NodeSet();
    for (Node node : all) {
      boolean tabled = TABLED.containsKey(node.op());
      if (tabled || node.op() == Op.SOLVE) {
        held.set(node.number());
      }
      for (Node arg : node.args()) {
        if (tabled
            || node.isLeaf()
            || (!arg.isLiteral()
                && !arg.reads(Node.Reads.UNKNOWN)
                && (!used.add(arg)
                    || (arg.isFixed() && !node.isFixed())
                    || !arg.indices().equals(node.indices())
                    || (arg.isSteady() && arg.reads(Node.Reads.HELD) && !node.isSteady())
                    || (readsState(node) && !readsState(arg) && arg.reads(Node.Reads.TIME))
                    || node.reads(Node.Reads.UNKNOWN)))) {
          held.set(arg.number());
        }
      }
    }
    for (Node node : all) {
      int size = 1;
      for (Node arg : node.args()) {
        int inline = held.get(arg.number()) ? 1 : sizeOf(arg);
        if (inline > 1 && !arg.reads(Node.Reads.UNKNOWN) && size + inline > MAX_INLINE) {
          held.set(arg.number());
        }
        size += held.get(arg.number()) ? 1 : inline;
      }
      sizes[node.number()] = size;
    }
    return held;
  }

  /** A formula of the time alone gets a slot, in which a solver can look for pulses cheaply. */
  private static boolean readsState(Node node) {
    return node.reads(Node.Reads.COUNTS) || node.reads(Node.Reads.HISTORY);
  }

  /** Returns the number of nodes in the Java expression that computes a node. */
  public int sizeOf(Node node) {
    return node.number() < sizes.length ? Math.max(1, sizes[node.number()]) : 1;
  }

  private int[] inputsOf(Node node) {
    if (TABLED.containsKey(node.op())) {
      return node.args().stream().mapToInt(this::of).toArray();
    }
    List<Integer> inputs = new ArrayList<>();
    addInputs(node, inputs);
    int[] slots = new int[inputs.size()];
    Arrays.setAll(slots, inputs::get);
    return slots;
  }

  private void addInputs(Node node, List<Integer> inputs) {
    for (Node arg : node.args()) {
      if (!has(arg)) {
        addInputs(arg, inputs);
      } else if (!inputs.contains(of(arg))) {
        inputs.add(of(arg));
      }
    }
  }

  /** The nodes of another compile, such as the templates of derivatives, have no slots. */
  public boolean has(Node node) {
    return node.number() < slotOf.length
        && slotOf[node.number()] > 0
        && nodesBySlot.get(slotOf[node.number()] - 1) == node;
  }

  public int of(Node node) {
    if (!has(node)) {
      throw new IllegalStateException(node.op() + " has no slot");
    }
    return slotOf[node.number()] - 1;
  }

  /** Tells whether a slot has no Java expression, so that only the runtime can compute it. */
  public boolean isOnlyTabled(int slot) {
    return slots.is(Slots.LINEAR, slot)
        || slots.is(Slots.STEPPED, slot)
        || slots.is(Slots.PRODUCTS, slot);
  }
}
