package org.cinchona.runtime.internal.model;

import java.util.BitSet;

/** A generated kernel with its tables unpacked. It is immutable, and threads share it. */
public final class LinkedModel {
  private final Kernel kernel;
  private final Blueprint blueprint;
  private final Slots slots;
  private final Wiring wiring;
  private final BitSet dynamic;

  public LinkedModel(Kernel kernel) {
    this.kernel = kernel;
    this.blueprint = BlueprintCodec.decode(kernel.tables());
    this.slots = blueprint.slots();
    this.wiring = Wiring.of(blueprint);
    this.dynamic = slots.dynamic();
  }

  public Kernel kernel() {
    return kernel;
  }

  public Blueprint blueprint() {
    return blueprint;
  }

  public Slots slots() {
    return slots;
  }

  public Terms terms() {
    return blueprint.terms();
  }

  public Wiring wiring() {
    return wiring;
  }

  public boolean isDynamic(int slot) {
    return dynamic.get(slot);
  }

  /** Returns the slots to compute, in order, to bring the roots up to date during a run. */
  public int[] program(BitSet roots) {
    return slots.program(roots, dynamic);
  }

  /** Computes these slots in order. */
  public void evaluate(int[] program, double[] v) {
    for (int slot : program) {
      evaluate(slot, v);
    }
  }

  /** Computes one slot from its inputs. */
  public void evaluate(int slot, double[] v) {
    int row = slot - slots.firstComputed();
    switch (slots.kinds()[row]) {
      case Slots.COUNT -> {
        double sum = 0;
        for (int input : slots.inputs()[row]) {
          sum += v[input];
        }
        v[slot] = sum;
      }
      case Slots.PROBABILITY -> v[slot] = Functions.probability(v[slots.inputs()[row][0]]);
      default -> v[slot] = kernel.formula(slot, v);
    }
  }

  public Blueprint.Transition transitionOf(int term) {
    return blueprint.transitions().get(terms().transition()[term]);
  }
}
