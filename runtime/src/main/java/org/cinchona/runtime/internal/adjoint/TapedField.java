package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.field.Jacobian;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.RateChecks;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.jspecify.annotations.Nullable;

/**
 * The field of the variables that a likelihood needs, with the formulas of its drivers. It works in
 * a small array of its own. The part that changes during a run comes first, and is kept for each
 * stage of each step.
 */
final class TapedField {
  /** The most values that the stages of one run may take: 128 MB. */
  private static final int MAX_KEPT = 1 << 24;

  /**
   * The variable of each row: the unknowns; then those that only add up; and from {@link #distinct}
   * on, each unknown whose growth is read, once more.
   */
  final int[] variables;

  final int unknowns;
  final int distinct;

  /** The values and their adjoints. The unknowns come first, and then the time. */
  final double[] u;

  final double[] b;

  /** The cell of each slot that has one. */
  final int[] cellOf;

  /** The formulas that delays read. */
  final FormulaGraph sources;

  private final LinkedModel model;
  private final FormulaGraph rates;
  private final TapedWeights weights;
  private final Field field;
  private final Field.Reverse reverse;
  private @Nullable Jacobian jacobian;

  /** The slot of each cell, and how many of them change during a run. */
  private final int[] slotOf;

  private final int moving;

  /** The slots that change only between steps. */
  private final int[] held;

  /**
   * For each channel whose driver changes: one of its transitions, and the cells of its driver and
   * source.
   */
  private final int[] checked;

  private double[] stages = new double[0];
  private int used;

  TapedField(Activity activity, BitSet needed, int[] growing, TapedWeights weights) {
    model = activity.model;
    this.weights = weights;
    Slots slots = model.slots();
    TransitionTable table = model.transitions();
    BitSet drivers = new BitSet();
    Arrays.stream(weights.transitions)
        .flatMap(each -> IntStream.of(table.driver()[each], table.source()[each]))
        .filter(slot -> slot >= 0)
        .forEach(drivers::set);
    BitSet delayed = new BitSet();
    model.tables().delayTables().delays().forEach(delay -> delayed.set(delay.source()));
    int[] rateProgram = model.program(drivers);
    int[] sourceProgram = model.program(delayed);
    BitSet read = (BitSet) drivers.clone();
    read.or(delayed);
    IntStream.concat(Arrays.stream(rateProgram), Arrays.stream(sourceProgram))
        .forEach(
            slot -> {
              read.set(slot);
              Arrays.stream(slots.inputsOf(slot)).forEach(read::set);
            });
    read.set(slots.time());
    read.set(slots.firstDelayed(), slots.firstParameter());
    int[] state = read.get(0, slots.variables()).stream().toArray();
    int[] integrals =
        needed.get(0, slots.variables()).stream().filter(slot -> !read.get(slot)).toArray();
    unknowns = state.length;
    distinct = unknowns + integrals.length;
    variables =
        Stream.of(state, integrals, Arrays.stream(growing).filter(read::get).toArray())
            .flatMapToInt(Arrays::stream)
            .toArray();
    held =
        read.stream().filter(slot -> slot > slots.time() && slot < slots.firstDelayed()).toArray();
    moving = (int) read.stream().filter(model::isDynamic).count();
    slotOf =
        IntStream.concat(
                read.stream().filter(model::isDynamic),
                read.stream().filter(slot -> !model.isDynamic(slot)))
            .toArray();
    cellOf = new int[slots.size()];
    BitSet varying = new BitSet();
    for (int cell = 0; cell < slotOf.length; cell++) {
      cellOf[slotOf[cell]] = cell;
      varying.set(cell, activity.varying.get(slotOf[cell]));
    }
    u = new double[slotOf.length];
    b = new double[u.length];
    rates =
        new FormulaGraph.Builder(model, varying)
            .addSlots(rateProgram, slot -> cellOf[slot])
            .build();
    sources =
        new FormulaGraph.Builder(model, varying)
            .addSlots(sourceProgram, slot -> cellOf[slot])
            .build();
    IntPredicate moves = slot -> model.isDynamic(slot) || activity.anyVaries(slot);
    field =
        new Field(
            model,
            new Field.Scope(weights.transitions, variables, unknowns, slot -> cellOf[slot], moves));
    reverse = field.reverse(weights::varies);
    Set<Integer> channels = new HashSet<>();
    checked =
        Arrays.stream(weights.transitions)
            .filter(
                each ->
                    moves.test(table.driver()[each])
                        && channels.add(model.stoichiometry().channelOf()[each]))
            .flatMap(
                each ->
                    IntStream.of(
                        each,
                        cellOf[table.driver()[each]],
                        table.source()[each] < 0 ? -1 : cellOf[table.source()[each]]))
            .toArray();
  }

  /** Takes the fixed values of a new run. */
  void load(double[] v) {
    for (int cell = moving; cell < u.length; cell++) {
      u[cell] = v[slotOf[cell]];
    }
    field.setWeights(weights.of(v), u);
    used = 0;
  }

  /** Hands back the adjoints of the fixed values. */
  void unload(double[] a) {
    for (int cell = moving; cell < u.length; cell++) {
      a[slotOf[cell]] += b[cell];
    }
    weights.takeBack(reverse, u, a);
    Arrays.fill(b, 0);
  }

  /** Takes the switches and the values that events set. */
  void hold(double[] v) {
    for (int slot : held) {
      u[cellOf[slot]] = v[slot];
    }
  }

  /** Hands back their adjoints. */
  void release(double[] a) {
    for (int slot : held) {
      a[slot] += b[cellOf[slot]];
      b[cellOf[slot]] = 0;
    }
  }

  /** Writes the slopes at the values in {@link #u}. */
  void slopes(double[] out) {
    rates.forward(u);
    field.slopes(u, out);
  }

  double cost() {
    return 50 + 4.0 * moving + field.cost();
  }

  /** Returns what solves with the Jacobian at the values in {@link #u}. */
  LinearSolver jacobian() {
    if (jacobian == null) {
      double[] slots = new double[cellOf.length];
      jacobian =
          new Jacobian(
              field,
              unknowns,
              () -> {
                for (int cell = 0; cell < u.length; cell++) {
                  slots[slotOf[cell]] = u[cell];
                }
                return slots;
              },
              null);
    }
    return jacobian;
  }

  /**
   * Stops a run in which someone is subject to a rate that is not valid. A solver may pass the
   * point where a rate reaches zero by about its tolerance.
   */
  void check(double tolerance) {
    for (int i = 0; i < checked.length; i += 3) {
      double rate = u[checked[i + 1]];
      if (!(rate > -tolerance && rate < Double.POSITIVE_INFINITY)
          && (checked[i + 2] < 0 || u[checked[i + 2]] > RateChecks.EMPTY)) {
        throw TapedWeights.invalid(model, checked[i]);
      }
    }
  }

  /** Returns the place that the next values will be kept at. */
  int nextPlace() {
    return used;
  }

  /** Keeps the present values, and returns their place. */
  int keep() {
    return keepAt(used);
  }

  /** The same at a place, after which nothing is then kept. */
  int keepAt(int place) {
    used = place + moving;
    if (used > stages.length) {
      if (used > MAX_KEPT) {
        throw new TapeFull();
      }
      stages = Arrays.copyOf(stages, Math.min(MAX_KEPT, 2 * place + 64 * moving));
    }
    System.arraycopy(u, 0, stages, place, moving);
    return place;
  }

  /** Returns the place of the stage that was kept so many after another. */
  int after(int place, int count) {
    return place + count * moving;
  }

  void restore(int place) {
    System.arraycopy(stages, place, u, 0, moving);
  }

  /**
   * Takes back the adjoints of the slopes at the values in {@link #u}. It writes those of the
   * unknowns, and adds to the others in {@link #b}.
   */
  void reverse(double[] ofSlopes, double[] ofUnknowns) {
    reverse.sweep(u, ofSlopes, b);
    rates.reverse(u, b);
    System.arraycopy(b, 0, ofUnknowns, 0, unknowns);
    Arrays.fill(b, 0, unknowns, 0);
  }

  /** Returns the share of the room for stages that the run has taken. */
  double fullness() {
    return (double) used / MAX_KEPT;
  }
}
