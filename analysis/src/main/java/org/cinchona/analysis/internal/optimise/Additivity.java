package org.cinchona.analysis.internal.optimise;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.Term;

/** Proves from the formulas that a value is a sum with one term for each group of decisions. */
final class Additivity {
  /** What a value depends on, where that is not one group alone, whose number stands for it. */
  private static final int CONSTANT = -1;

  private static final int SUM = -2;
  private static final int MIXED = -3;

  private final LinkedModel model;
  private final int[] forms;

  /** The slots that are 0 whatever the plan and the draw. */
  private final IntPredicate isZero;

  Additivity(LinkedModel model, IntPredicate isZero) {
    this.model = model;
    this.isZero = isZero;
    forms = new int[model.slots().size()];
    Arrays.fill(forms, CONSTANT);
  }

  /** Notes that a group adds to a slot, or sets it. */
  void add(int slot, int group) {
    forms[slot] = plus(forms[slot], group);
  }

  /** Notes a slot that depends on the plan in a way that is not followed. */
  void mix(int slot) {
    forms[slot] = MIXED;
  }

  /** Finds the form of a slot whose inputs have theirs. */
  void compute(int slot, int[] inputs) {
    Slots slots = model.slots();
    if (slots.is(Slots.PRODUCTS, slot)) {
      forms[slot] =
          IntStream.range(0, inputs.length / 2)
              .filter(i -> !isZero.test(inputs[2 * i]))
              .map(i -> times(forms[inputs[2 * i]], forms[inputs[2 * i + 1]]))
              .reduce(CONSTANT, Additivity::plus);
      return;
    }
    boolean isLinear =
        slot < slots.firstLiteral()
            || slots.is(Slots.COUNT, slot)
            || slots.is(Slots.INCREASE, slot);
    forms[slot] =
        model
            .tables()
            .termOf(slot)
            .map(term -> formOf(term, inputs))
            .orElseGet(
                () ->
                    Arrays.stream(inputs)
                        .map(input -> forms[input])
                        .reduce(CONSTANT, isLinear ? Additivity::plus : Additivity::together));
  }

  boolean isSum(int slot) {
    return forms[slot] != MIXED;
  }

  /** Tells whether some slots depend on one group at most between them. */
  boolean areOfOneGroup(int... slots) {
    return Arrays.stream(slots).map(slot -> forms[slot]).reduce(CONSTANT, Additivity::together)
        != MIXED;
  }

  private int formOf(Term term, int[] inputs) {
    int[] of = term.arguments().stream().mapToInt(argument -> formOf(argument, inputs)).toArray();
    int any = Arrays.stream(of).reduce(CONSTANT, Additivity::together);
    return switch (term.operator()) {
      case INPUT -> forms[inputs[term.input()]];
      case SUM, NEGATE -> Arrays.stream(of).reduce(CONSTANT, Additivity::plus);
      case PRODUCT ->
          term.arguments().stream()
                  .anyMatch(
                      factor ->
                          factor.operator() == Term.Operator.INPUT
                              && isZero.test(inputs[factor.input()]))
              ? CONSTANT
              : Arrays.stream(of).reduce(CONSTANT, Additivity::times);
      case DIVIDE -> of[1] == CONSTANT ? of[0] : any;
      case IF -> of[0] == CONSTANT ? plus(of[1], of[2]) : any;
      case AND, OTHER -> any;
    };
  }

  private static int plus(int a, int b) {
    return a == MIXED || b == MIXED ? MIXED : a == CONSTANT || a == b ? b : b == CONSTANT ? a : SUM;
  }

  private static int times(int a, int b) {
    return a == CONSTANT ? b : b == CONSTANT ? a : together(a, b);
  }

  /** Returns the form of any function of two values. */
  private static int together(int a, int b) {
    int both = plus(a, b);
    return both == SUM ? MIXED : both;
  }
}
