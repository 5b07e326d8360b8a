package org.cinchona.compiler.internal.layout;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.runtime.internal.model.Slots;

/**
 * What a likelihood needs of the formulas. It is empty for a model without data.
 *
 * @param read the slots that it computes for each set of values
 * @param varying those that its gradient may be taken by
 * @param discontinuities the slots that it reads and that jump with those
 */
record LikelihoodSlots(BitSet read, BitSet varying, int[] discontinuities) {
  /** {@code roots} are all that a run needs apart from its outputs. */
  static LikelihoodSlots of(
      SlotPlan plan, Slots slots, Expanded expanded, Supplier<Set<Node>> roots) {
    if (expanded.observations().isEmpty()) {
      return new LikelihoodSlots(new BitSet(), new BitSet(), new int[0]);
    }
    BitSet stateful = varying(plan, slots, expanded);
    BitSet varying = (BitSet) stateful.clone();
    // An event's time may be fitted, and its actions may read that time.
    if (!expanded.dynamics().events().isEmpty()) {
      varying.or(slots.withReaders(slots.time(), slots.time() + 1));
    }
    Set<Node> under = Rewriter.allUnder(roots.get());
    BitSet changing = slots.dynamic();
    changing.or(varying);
    BitSet read = new BitSet();
    changing.stream()
        .filter(slot -> slots.isGenerated(slot) && under.contains(plan.nodesBySlot.get(slot)))
        .forEach(read::set);
    return new LikelihoodSlots(
        read,
        varying,
        read.stream().filter(slot -> jumps(plan, plan.nodesBySlot.get(slot), stateful)).toArray());
  }

  /** Returns the slots that follow the state, or a value that is fitted or calibrated. */
  private static BitSet varying(SlotPlan plan, Slots slots, Expanded expanded) {
    Elaborated model = expanded.elaborated();
    BitSet leaves = new BitSet();
    leaves.set(0, slots.variables());
    leaves.set(slots.time() + 1 + plan.switches.size(), slots.firstParameter());
    expanded.observations().forEach(data -> leaves.clear(plan.of(data.observed())));
    Map<Elaborated.Param, Integer> slotOf = new HashMap<>();
    plan.parameters.forEach(each -> slotOf.put(each, slots.firstParameter() + slotOf.size()));
    ToIntFunction<Elaborated.Param> slot = each -> Objects.requireNonNull(slotOf.get(each));
    model.priors().forEach(prior -> leaves.set(slot.applyAsInt(prior.parameter())));
    expanded.targets().forEach(target -> leaves.set(slot.applyAsInt(target.parameter())));
    BitSet all = leaves;
    for (int before = -1; before < leaves.cardinality(); ) {
      before = leaves.cardinality();
      BitSet reached = slots.withReaders(leaves);
      Stream.concat(
              Stream.of(model.definitions()),
              model.scenarios().stream().map(Elaborated.Scenario::definitions))
          .flatMap(definitions -> definitions.entrySet().stream())
          .filter(entry -> reached.get(plan.of(entry.getValue().value())))
          .forEach(entry -> leaves.set(slot.applyAsInt(entry.getKey())));
      all = reached;
    }
    return all;
  }

  private static boolean jumps(SlotPlan plan, Node node, BitSet varying) {
    return Jumps.at(node, arg -> varies(plan, arg, varying))
        || node.args().stream().anyMatch(arg -> !plan.has(arg) && jumps(plan, arg, varying));
  }

  private static boolean varies(SlotPlan plan, Node node, BitSet varying) {
    return plan.has(node)
        ? varying.get(plan.of(node))
        : node.args().stream().anyMatch(arg -> varies(plan, arg, varying));
  }
}
