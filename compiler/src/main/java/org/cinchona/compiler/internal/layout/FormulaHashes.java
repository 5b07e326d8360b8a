package org.cinchona.compiler.internal.layout;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.runtime.internal.link.Placement;

/**
 * For each slot, a hash of its whole formula. It does not depend on which other formulas the model
 * has, nor on where they are written. A parameter counts by its name, and a value from a table by
 * its place, since both can change with no compile.
 *
 * @param data the slots of the values from tables
 */
public record FormulaHashes(long[] bySlot, int[] data) {
  public static FormulaHashes of(SlotPlan plan) {
    Map<Node, Long> hashes = new HashMap<>();
    for (Node node : Rewriter.allUnder(plan.nodesBySlot)) {
      long hash = mix(mix(0, node.op().name()), detail(node, plan));
      for (Node argument : node.args()) {
        hash = mix(hash, Objects.requireNonNull(hashes.get(argument)));
      }
      hashes.put(node, hash);
    }
    return new FormulaHashes(
        plan.nodesBySlot.stream()
            .mapToLong(node -> Objects.requireNonNull(hashes.get(node)))
            .toArray(),
        plan.nodesBySlot.stream()
            .filter(node -> node.op() == Op.DATUM)
            .mapToInt(plan::of)
            .toArray());
  }

  /** Returns those of a block for the slots of some of its members. */
  public FormulaHashes linked(Placement placement) {
    long[] linked = new long[placement.size()];
    List<String> names = placement.block.members.names();
    for (int slot = 0; slot < bySlot.length; slot++) {
      for (int[] at : placement.instancesOf(slot)) {
        linked[placement.placeOf(slot, at)] =
            mix(
                mix(bySlot[slot], at[0] < 0 ? "" : names.get(at[0])),
                at[1] < 0 ? "" : names.get(at[1]));
      }
    }
    return new FormulaHashes(
        linked,
        Arrays.stream(data)
            .flatMap(
                slot ->
                    placement.instancesOf(slot).stream()
                        .mapToInt(at -> placement.placeOf(slot, at)))
            .toArray());
  }

  private static String detail(Node node, SlotPlan plan) {
    Object detail = node.detail(Object.class);
    if (detail instanceof Node.Datum datum) {
      return datum.read() + " " + datum.index();
    }
    if (detail instanceof Variable variable) {
      return variable.name() + " " + variable.kind();
    }
    if (detail instanceof Node.Column
        || node.isCrossing()
        || detail instanceof Elaborated.Param
        || detail instanceof Number
        || detail instanceof Enum<?>) {
      return detail.toString();
    }
    // What only events and delays set is known by its place after the switches.
    int place =
        plan.has(node) && plan.of(node) < plan.slots.firstParameter()
            ? plan.of(node) - plan.slots.time() - plan.switches.size()
            : 0;
    return place > 0 ? String.valueOf(place) : "";
  }

  public static long mix(long hash, String text) {
    long mixed = mix(hash, text.length());
    for (int i = 0; i < text.length(); i++) {
      mixed = mix(mixed, text.charAt(i));
    }
    return mixed;
  }

  /** Steele, Lea and Flood's SplitMix64, whose every bit depends on every bit of its input. */
  public static long mix(long hash, long value) {
    return new SplittableRandom(31 * hash + value).nextLong();
  }
}
