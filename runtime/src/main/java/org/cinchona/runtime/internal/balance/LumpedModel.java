package org.cinchona.runtime.internal.balance;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.Network;

/**
 * A model in which each fast cycle is one state, held in the slot of its first. Each way out of a
 * state, and each formula that reads one, takes that state's share of the whole.
 */
final class LumpedModel extends Kernel {
  final Network network;

  /** The variables and the counts that hold only part of some cycle. */
  final BitSet partial = new BitSet();

  private final LinkedModel whole;
  private final Slots slots;
  private final ModelTables tables;

  /** Each slot's true value is its scale times that in its holder. */
  private final int[] holders;

  private final double[] scales;

  /** The slots' inputs, and the weights of those of a count whose parts have unlike shares. */
  private final int[][] inputs;

  private final Map<Integer, double[]> weights = new HashMap<>();

  /** The slot, after all the others, of each share that is a factor. */
  private final Map<Double, Integer> factors = new LinkedHashMap<>();

  LumpedModel(Network original, List<FastCycles.Cycle> cycles) {
    whole = original.model();
    slots = whole.slots();
    holders = IntStream.range(0, slots.size()).toArray();
    scales = new double[slots.size()];
    Arrays.fill(scales, 1);
    BitSet fast = new BitSet();
    for (FastCycles.Cycle cycle : cycles) {
      fast.or(cycle.transitions());
      for (int i = 0; i < cycle.states().length; i++) {
        holders[cycle.states()[i]] = cycle.states()[0];
        scales[cycle.states()[i]] = cycle.shares()[i];
        partial.set(cycle.states()[i]);
      }
    }
    inputs = slots.inputs().clone();
    int[] kinds = slots.kinds().clone();
    IntStream.range(slots.firstComputed(), slots.size()).forEach(slot -> lump(slot, kinds));
    TransitionTable transitions =
        TransitionTable.of(
            IntStream.range(0, whole.transitions().size())
                .mapToObj(number -> lump(whole.transitions().row(number), fast.get(number)))
                .toList());
    int computed = inputs.length + factors.size();
    int[][] extended = Arrays.copyOf(inputs, computed);
    Arrays.fill(extended, inputs.length, computed, new int[0]);
    tables =
        whole
            .tables()
            .with(
                new Slots(
                    slots.continuous(),
                    slots.active(),
                    slots.variables(),
                    slots.firstDelayed(),
                    slots.firstParameter(),
                    slots.firstLiteral(),
                    slots.literals(),
                    extended,
                    Arrays.copyOf(kinds, computed)),
                transitions);
    double[] start = Arrays.copyOf(original.start(), slots.size() + factors.size());
    factors.forEach((share, slot) -> start[slot] = share);
    gather(cycles, start);
    network = new Network(new LinkedModel(this), start);
  }

  /** Puts everyone in a cycle in the slot of its first state. */
  static void gather(List<FastCycles.Cycle> cycles, double[] v) {
    for (FastCycles.Cycle cycle : cycles) {
      int[] states = cycle.states();
      for (int i = 1; i < states.length; i++) {
        v[states[0]] += v[states[i]];
        v[states[i]] = 0;
      }
    }
  }

  private void lump(int slot, int[] kinds) {
    int row = slot - slots.firstComputed();
    if (!slots.is(Slots.COUNT, slot)) {
      if (Arrays.stream(inputs[row]).anyMatch(input -> scales[input] != 1)) {
        inputs[row] = Arrays.stream(inputs[row]).map(input -> holders[input]).distinct().toArray();
        kinds[row] = Slots.FORMULA;
      }
      return;
    }
    Map<Integer, Double> shares = new TreeMap<>();
    variablesOf(slot)
        .forEach(variable -> shares.merge(holders[variable], scales[variable], Double::sum));
    inputs[row] = shares.keySet().stream().mapToInt(Integer::intValue).toArray();
    double[] each = shares.values().stream().mapToDouble(Double::doubleValue).toArray();
    partial.set(slot, Arrays.stream(each).anyMatch(share -> Math.abs(share - 1) > 1e-9));
    if (Arrays.stream(each).allMatch(share -> Math.abs(share - each[0]) < 1e-9)) {
      scales[slot] = partial.get(slot) ? each[0] : 1;
    } else {
      weights.put(slot, each);
      kinds[row] = Slots.FORMULA;
    }
  }

  private IntStream variablesOf(int slot) {
    return slots.is(Slots.COUNT, slot)
        ? Arrays.stream(slots.inputsOf(slot)).flatMap(this::variablesOf)
        : IntStream.of(slot);
  }

  private TransitionTable.Row lump(TransitionTable.Row row, boolean fast) {
    double share = fast ? 0 : scales[row.driver()] * (row.source() < 0 ? 1 : scales[row.source()]);
    int[] own = Arrays.copyOf(row.factors(), row.factors().length + (share == 1 ? 0 : 1));
    if (share != 1) {
      own[own.length - 1] = factors.computeIfAbsent(share, key -> slots.size() + factors.size());
    }
    IntUnaryOperator holder = slot -> slot < 0 ? slot : holders[slot];
    return new TransitionTable.Row(
        holder.applyAsInt(row.source()),
        holders[row.driver()],
        own,
        lump(row.changes()),
        lump(row.needs()),
        holders[row.written()],
        holder.applyAsInt(row.partners()),
        row.contact(),
        row.declaration());
  }

  private int[] lump(int[] pairs) {
    Map<Integer, Integer> sums = new LinkedHashMap<>();
    for (int i = 0; i < pairs.length; i += 2) {
      sums.merge(holders[pairs[i]], pairs[i + 1], Integer::sum);
    }
    return sums.entrySet().stream()
        .filter(sum -> sum.getValue() != 0)
        .flatMapToInt(sum -> IntStream.of(sum.getKey(), sum.getValue()))
        .toArray();
  }

  @Override
  public ModelTables tables() {
    return tables;
  }

  @Override
  public void values(int shape, int[] rows, double[] v) {
    whole.kernel().values(shape, rows, v);
  }

  @Override
  public boolean adjoints(int shape, int[] rows, double[] v, double[] out) {
    return whole.kernel().adjoints(shape, rows, v, out);
  }

  @Override
  public double formula(int slot, double[] v) {
    int[] read = slots.inputsOf(slot);
    int[] lumped = inputs[slot - slots.firstComputed()];
    if (slots.is(Slots.COUNT, slot)) {
      double[] each = Objects.requireNonNull(weights.get(slot));
      double sum = 0;
      for (int i = 0; i < each.length; i++) {
        sum += each[i] * v[lumped[i]];
      }
      return sum;
    }
    if (read == lumped) {
      return whole.kernel().formula(slot, v);
    }
    // The generated code reads the true values from their own slots, so they are lent to it.
    double[] kept = new double[2 * read.length];
    for (int i = 0; i < read.length; i++) {
      kept[2 * i] = v[read[i]];
      kept[2 * i + 1] = scales[read[i]] * v[holders[read[i]]];
    }
    for (int i = 0; i < read.length; i++) {
      v[read[i]] = kept[2 * i + 1];
    }
    whole.evaluate(slot, v);
    for (int i = 0; i < read.length; i++) {
      v[read[i]] = kept[2 * i];
    }
    return v[slot];
  }
}
