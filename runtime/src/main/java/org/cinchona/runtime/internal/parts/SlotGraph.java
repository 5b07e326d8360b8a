package org.cinchona.runtime.internal.parts;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.Term;
import org.cinchona.runtime.internal.model.TransitionTable;

/** What each slot depends on in any scenario, the times of switches and definitions included. */
final class SlotGraph {
  private final int[][] inputs;

  /** The fixed slots that are known to be 0. */
  private final BitSet zeros = new BitSet();

  SlotGraph(LinkedModel model) {
    Slots slots = model.slots();
    ModelTables tables = model.tables();
    inputs = new int[slots.size()][];
    Arrays.setAll(inputs, slots::inputsOf);
    for (int i = 0; i < tables.switches().size(); i++) {
      inputs[slots.time() + 1 + i] = tables.switches().get(i).times();
      add(slots.time() + 1 + i, tables.switches().get(i).lag());
    }
    tables
        .delayTables()
        .delays()
        .forEach(delay -> inputs[delay.value()] = new int[] {delay.source(), delay.lag()});
    for (int i = 0; i < tables.definitions().length; i++) {
      add(slots.firstParameter() + i, tables.definitions()[i]);
    }
    for (ModelTables.Scenario scenario : tables.scenarios()) {
      for (int i = 0; i < scenario.parameters().length; i++) {
        add(slots.firstParameter() + scenario.parameters()[i], scenario.definitions()[i]);
      }
    }
  }

  /**
   * Drops what a value of 0 cuts off, such as a mixing between districts.
   *
   * @param free the parameters whose values may yet change, by number
   */
  void cutAtZeros(LinkedModel model, double[] fixed, BitSet free) {
    Slots slots = model.slots();
    BitSet open = new BitSet();
    free.stream().forEach(parameter -> open.set(slots.firstParameter() + parameter));
    model
        .tables()
        .startTables()
        .targets()
        .forEach(target -> open.set(slots.firstParameter() + target.parameter()));
    BitSet changing = withReaders(open);
    IntStream.range(slots.firstParameter(), slots.size())
        .filter(slot -> fixed[slot] == 0 && !changing.get(slot) && !model.isDynamic(slot))
        .forEach(zeros::set);
    int one =
        IntStream.range(slots.firstLiteral(), slots.firstComputed())
            .filter(slot -> fixed[slot] == 1)
            .findFirst()
            .orElse(-1);
    double[] v = fixed.clone();
    BitSet vanishing = (BitSet) zeros.clone();
    IntPredicate isKnown = slot -> !model.isDynamic(slot) && !changing.get(slot);
    for (int slot = slots.firstComputed(); slot < slots.size() && one >= 0; slot++) {
      if (!model.isDynamic(slot)) {
        continue;
      }
      int[] read = slots.inputsOf(slot);
      Term term = model.tables().termOf(slot).orElse(null);
      if (term != null) {
        Proof proof = new Proof(read, vanishing, isKnown);
        BitSet needed = proof.needs(term);
        int[] cut =
            IntStream.range(0, read.length)
                .map(i -> model.isDynamic(read[i]) && !needed.get(i) ? one : read[i])
                .toArray();
        if (!Arrays.equals(cut, read) && hasValue(model, slot, cut, v)) {
          inputs[slot] = cut;
        }
        vanishing.set(slot, proof.isZero(term));
      }
      model.evaluate(slot, v);
    }
  }

  /** What is cut off is still computed, from ones, and 0 times what has no value has none. */
  private static boolean hasValue(LinkedModel model, int slot, int[] cut, double[] v) {
    model
        .kernel()
        .values(
            model.slots().kindOf(slot) - Slots.FIRST_SHAPE,
            IntStream.concat(IntStream.of(slot), Arrays.stream(cut)).toArray(),
            v);
    return Double.isFinite(v[slot]);
  }

  /**
   * Shows from a formula's structure which inputs cannot change its value.
   *
   * @param read its inputs
   * @param isKnown tells the slots that have one value, which is not 0 unless they are among the
   *     zeros
   */
  private record Proof(int[] read, BitSet zeros, IntPredicate isKnown) {
    boolean isZero(Term term) {
      List<Term> arguments = term.arguments();
      return switch (term.operator()) {
        case INPUT -> zeros.get(read[term.input()]);
        case PRODUCT, AND -> arguments.stream().anyMatch(this::isZero);
        case SUM, NEGATE -> arguments.stream().allMatch(this::isZero);
        case DIVIDE -> isZero(arguments.get(0));
        case IF -> branches(term).allMatch(this::isZero);
        case OTHER -> false;
      };
    }

    private Stream<Term> branches(Term choice) {
      Term condition = choice.arguments().get(0);
      return isZero(condition)
          ? Stream.of(choice.arguments().get(2))
          : condition.operator() == Term.Operator.INPUT && isKnown.test(read[condition.input()])
              ? Stream.of(choice.arguments().get(1))
              : choice.arguments().stream().skip(1);
    }

    /** Returns the places of the inputs that the value may depend on. */
    BitSet needs(Term term) {
      BitSet needed = new BitSet();
      if (term.operator() == Term.Operator.INPUT) {
        needed.set(term.input());
      } else if (isZero(term)) {
        keepZeros(term, needed);
      } else if (term.operator() == Term.Operator.IF) {
        Stream.concat(Stream.of(term.arguments().get(0)), branches(term))
            .map(this::needs)
            .forEach(needed::or);
      } else {
        term.arguments().stream().map(this::needs).forEach(needed::or);
      }
      return needed;
    }

    /** The zeros that make a term 0 must stay. */
    private void keepZeros(Term term, BitSet needed) {
      if (term.operator() == Term.Operator.INPUT && isZero(term)) {
        needed.set(term.input());
      }
      term.arguments().forEach(argument -> keepZeros(argument, needed));
    }
  }

  /** Tells whether a transition's coefficient is known to be 0. */
  boolean isIdle(TransitionTable transitions, int transition) {
    return !zeros.isEmpty()
        && Arrays.stream(transitions.factors()[transition]).anyMatch(zeros::get);
  }

  private void add(int slot, int input) {
    if (input >= 0) {
      inputs[slot] = Arrays.copyOf(inputs[slot], inputs[slot].length + 1);
      inputs[slot][inputs[slot].length - 1] = input;
    }
  }

  int[] inputsOf(int slot) {
    return inputs[slot];
  }

  BitSet withInputs(BitSet roots) {
    return reach(roots, slot -> inputs[slot]);
  }

  BitSet withReaders(BitSet leaves) {
    int[][] readers = Buckets.invert(inputs.length, inputs.length, slot -> inputs[slot]);
    return reach(leaves, slot -> readers[slot]);
  }

  static BitSet reach(BitSet from, IntFunction<int[]> next) {
    BitSet seen = (BitSet) from.clone();
    int[] pending = from.stream().toArray();
    for (int size = pending.length; size > 0; ) {
      for (int other : next.apply(pending[--size])) {
        if (!seen.get(other)) {
          seen.set(other);
          pending = size < pending.length ? pending : Arrays.copyOf(pending, 2 * size + 1);
          pending[size++] = other;
        }
      }
    }
    return seen;
  }
}
