package org.cinchona.compiler.internal.layout;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.differentiate.Differentiator;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.runtime.internal.model.Slots;

/** Formulas over stand-ins for their inputs, so that those of one shape are one object. */
public final class Templates {
  public final Nodes nodes = new Nodes();
  private final SlotPlan plan;

  public Templates(SlotPlan plan) {
    this.plan = plan;
  }

  /** Returns a stand-in for each input. Those that are {@code varying} are variables. */
  public List<Node> standIns(int[] inputs, BitSet varying) {
    return IntStream.range(0, inputs.length)
        .mapToObj(i -> nodes.leaf(varying.get(inputs[i]) ? Op.VARIABLE : Op.HELD, i))
        .toList();
  }

  /** Returns a slot's formula. */
  public Node of(int slot, int[] inputs, List<Node> standIns) {
    return of(plan.nodesBySlot.get(slot), inputs, standIns);
  }

  private Node of(Node node, int[] inputs, List<Node> standIns) {
    return nodes.intern(
        node.op(),
        node.args().stream()
            .map(
                arg ->
                    plan.has(arg) && (!arg.isLiteral() || !plan.examples.isEmpty())
                        ? standIns.get(SlotPlan.placeAmong(inputs, inputs.length, plan.of(arg)))
                        : of(arg, inputs, standIns))
            .toList(),
        node.detail(Object.class));
  }

  /**
   * Returns what two slots share only if they have one template. Loops have sorted them already.
   */
  public static List<Object> keyOf(Slots slots, int slot, BitSet varying) {
    int kind = slots.kinds()[slot - slots.firstComputed()];
    int[] inputs = slots.inputsOf(slot);
    BitSet places = new BitSet();
    for (int i = 0; i < inputs.length; i++) {
      places.set(i, varying.get(inputs[i]));
    }
    return List.of(kind == Slots.FORMULA ? -slot : kind, places);
  }

  /** Returns the derivative by each stand-in that varies, or nothing if one has no rule. */
  public Optional<Map<Integer, Node>> partials(Node formula, List<Node> standIns) {
    Map<Integer, Node> partials = new TreeMap<>();
    for (int i = 0; i < standIns.size(); i++) {
      if (standIns.get(i).op() == Op.VARIABLE) {
        Optional<Node> partial =
            Differentiator.partial(nodes, formula, standIns.get(i), node -> false);
        if (partial.isEmpty()) {
          return Optional.empty();
        }
        partials.put(i, partial.get());
      }
    }
    return Optional.of(partials);
  }
}
