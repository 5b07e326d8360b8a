package org.cinchona.compiler.internal.layout;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.Term;

/**
 * Sorts formulas by their structure. Those of one shape differ only in the slots that they read, so
 * one generated loop computes them all, and one hands back all their adjoints.
 */
public final class Shapes {
  /** With more, the switch over them would be too long for the JIT. */
  private static final int MAX_SHAPES = 700;

  /**
   * Past this many, loops would save a model's code little, and its formulas are written singly.
   */
  private static final int MAX_LOOPS = 400;

  /** A loop over a formula with more inputs would be too long for the JIT. */
  private static final int MAX_INPUTS = 300;

  /**
   * A formula over stand-ins for its inputs.
   *
   * @param example the first slot that has it
   * @param varying the places of the inputs by which a derivative is wanted
   */
  public record Shape(int example, List<Node> inputs, Node formula, BitSet varying) {}

  private record Key(Node formula, int inputs) {}

  /** The stand-ins, and the formulas over them. Equal ones are one object. */
  public final Nodes nodes = new Nodes();

  public final List<Shape> all = new ArrayList<>();

  private final SlotPlan plan;
  private final List<Node> standIns = new ArrayList<>();
  private final Map<Key, Integer> numbers = new HashMap<>();
  private final Slots plain;
  private int[] kinds;
  private boolean loops;

  /** In {@code plain}, no slot has a shape yet. */
  Shapes(SlotPlan plan, Slots plain) {
    this.plan = plan;
    this.plain = plain;
    kinds = plain.kinds().clone();
  }

  /** Tells whether every generated formula has a shape, so that the code has only loops. */
  public boolean areAllLoops() {
    return loops;
  }

  int[] kinds() {
    return kinds;
  }

  /** Gives every formula a shape, unless they would be too many. Each literal must have a slot. */
  void tryAll() {
    loops = true;
    for (int slot = plain.firstComputed(); slot < plain.size() && all.size() <= MAX_LOOPS; slot++) {
      if (plain.isGenerated(slot)) {
        assign(slot);
      }
    }
    if (all.isEmpty() || all.size() > MAX_LOOPS) {
      loops = false;
      all.clear();
      numbers.clear();
      kinds = plain.kinds().clone();
    }
  }

  /** Gives some slots shapes, while there is room, and asks for their derivatives by others. */
  void differentiate(BitSet wanted, BitSet by) {
    wanted.stream()
        .filter(plain::isGenerated)
        .forEach(
            slot -> {
              int[] inputs = plain.inputsOf(slot);
              if (kinds[slot - plain.firstComputed()] == Slots.FORMULA
                  && all.size() < MAX_SHAPES
                  && inputs.length <= MAX_INPUTS) {
                assign(slot);
              }
              int shape = kinds[slot - plain.firstComputed()] - Slots.FIRST_SHAPE;
              for (int i = 0; shape >= 0 && i < inputs.length; i++) {
                if (by.get(inputs[i])) {
                  all.get(shape).varying().set(i);
                }
              }
            });
  }

  private void assign(int slot) {
    int[] inputs = plain.inputsOf(slot);
    while (standIns.size() < inputs.length) {
      standIns.add(nodes.leaf(Op.VARIABLE, standIns.size()));
    }
    Node formula = over(plan.nodesBySlot.get(slot), inputs);
    kinds[slot - plain.firstComputed()] =
        Slots.FIRST_SHAPE
            + numbers.computeIfAbsent(
                new Key(formula, inputs.length),
                key -> {
                  all.add(
                      new Shape(
                          slot,
                          List.copyOf(standIns.subList(0, inputs.length)),
                          formula,
                          new BitSet()));
                  return all.size() - 1;
                });
  }

  /**
   * Outside loops, a literal stays in its formula even if it has a slot, so that derivatives fold.
   */
  private Node over(Node node, int[] inputs) {
    List<Node> args = new ArrayList<>(node.args().size());
    for (Node arg : node.args()) {
      args.add(
          plan.has(arg) && (loops || !arg.isLiteral())
              ? standIns.get(placeAmong(inputs, plan.of(arg)))
              : over(arg, inputs));
    }
    return nodes.intern(node.op(), args, node.detail(Object.class));
  }

  private static int placeAmong(int[] slots, int slot) {
    int place = 0;
    while (slots[place] != slot) {
      place++;
    }
    return place;
  }

  /** Returns the structure of each shape, for the runtime's proofs. */
  List<Term> terms() {
    return all.stream().map(shape -> termOf(shape.formula())).toList();
  }

  private static Term termOf(Node node) {
    Term.Operator operator =
        switch (node.op()) {
          case VARIABLE -> Term.Operator.INPUT;
          case SUM -> Term.Operator.SUM;
          case NEGATE -> Term.Operator.NEGATE;
          case PRODUCT -> Term.Operator.PRODUCT;
          case DIVIDE -> Term.Operator.DIVIDE;
          case IF -> Term.Operator.IF;
          case AND -> Term.Operator.AND;
          default -> Term.Operator.OTHER;
        };
    return new Term(
        operator,
        operator == Term.Operator.INPUT ? node.detail(Integer.class) : -1,
        node.args().stream().map(Shapes::termOf).toList());
  }
}
