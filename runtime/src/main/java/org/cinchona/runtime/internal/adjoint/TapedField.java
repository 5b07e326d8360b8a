package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;

/**
 * The mean-field equations of the variables that a likelihood needs, with their adjoints. It works
 * in a small array of its own. The part that changes during a run comes first, and is kept for each
 * stage of each step.
 */
final class TapedField {
  /** The most values that the stages of one run may take: 128 MB. */
  private static final int MAX_KEPT = 1 << 24;

  /** The variables: first those that the formulas read, and then those that only add up. */
  final int[] variables;

  final int unknowns;

  /** The values and their adjoints. The unknowns come first, and then the time. */
  final double[] u;

  final double[] b;

  /** The cell of each slot that has one. */
  final int[] cellOf;

  /** The formulas that delays read. */
  final FormulaGraph sources;

  private final FormulaGraph rates;
  private final SlopeTerms terms;
  private final int moving;

  /** The slots that change only between steps, and those that are fixed. */
  private final int[] held;

  private final int[] fixed;
  private double[] stages = new double[0];
  private int used;

  TapedField(Activity activity, BitSet needed, SlopeTerms terms) {
    LinkedModel model = activity.model;
    Slots slots = model.slots();
    this.terms = terms;
    BitSet drivers = terms.read();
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
    unknowns = state.length;
    variables =
        IntStream.concat(
                Arrays.stream(state),
                needed.get(0, slots.variables()).stream().filter(slot -> !read.get(slot)))
            .toArray();
    held =
        read.stream().filter(slot -> slot > slots.time() && slot < slots.firstDelayed()).toArray();
    fixed = read.stream().filter(slot -> !model.isDynamic(slot)).toArray();
    int[] dynamic = read.stream().filter(model::isDynamic).toArray();
    moving = dynamic.length + terms.fluxes();
    cellOf = new int[slots.size()];
    BitSet varying = new BitSet();
    IntStream.range(0, dynamic.length).forEach(i -> cellOf[dynamic[i]] = i);
    IntStream.range(0, fixed.length).forEach(i -> cellOf[fixed[i]] = moving + i);
    read.stream().forEach(slot -> varying.set(cellOf[slot], activity.varying.get(slot)));
    u = new double[moving + fixed.length + 1];
    b = new double[u.length];
    u[u.length - 1] = 1;
    FormulaGraph.Builder graph =
        new FormulaGraph.Builder(model, varying).addSlots(model, rateProgram, slot -> cellOf[slot]);
    terms.place(graph, slot -> slot < 0 ? u.length - 1 : cellOf[slot], dynamic.length, variables);
    rates = graph.build();
    sources =
        new FormulaGraph.Builder(model, varying)
            .addSlots(model, sourceProgram, slot -> cellOf[slot])
            .build();
  }

  /** Takes the fixed values of a new run. */
  void load(double[] v) {
    for (int slot : fixed) {
      u[cellOf[slot]] = v[slot];
    }
    terms.load(v);
    used = 0;
  }

  /** Hands back the adjoints of the fixed values. */
  void unload(double[] a) {
    move(fixed, a);
    terms.unload(a);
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
    move(held, a);
  }

  private void move(int[] slots, double[] a) {
    for (int slot : slots) {
      a[slot] += b[cellOf[slot]];
      b[cellOf[slot]] = 0;
    }
  }

  /** Writes the slopes at the values in {@link #u}. */
  void slopes(double[] out) {
    rates.forward(u);
    terms.multiply(u, out);
  }

  /** Stops a run in which someone is subject to a rate that is not valid. */
  void check(double tolerance) {
    terms.check(u, tolerance);
  }

  /** Keeps the present values, and returns their place. */
  int keep() {
    if (used + moving > stages.length) {
      if (used + moving > MAX_KEPT) {
        throw new TapeFull();
      }
      stages = Arrays.copyOf(stages, Math.min(MAX_KEPT, 2 * used + 64 * moving));
    }
    System.arraycopy(u, 0, stages, used, moving);
    used += moving;
    return used - moving;
  }

  /** Returns the place of the stage that was kept so many after another. */
  int after(int place, int stages) {
    return place + stages * moving;
  }

  /** Forgets the stages from a place on. */
  void dropFrom(int place) {
    used = place;
  }

  void restore(int place) {
    System.arraycopy(stages, place, u, 0, moving);
  }

  /** Takes the adjoints of the slopes at a kept stage, and adds to those in {@link #b}. */
  void reverse(int place, double[] ofSlopes) {
    restore(place);
    terms.multiplyTransposed(u, ofSlopes, b);
    rates.reverse(u, b);
  }

  /** Moves the adjoints of the unknowns to an array. */
  void takeAdjoints(double[] into) {
    for (int i = 0; i < unknowns; i++) {
      into[i] = b[i];
      b[i] = 0;
    }
  }

  /** Returns about how many steps the run has taken. */
  int steps() {
    return used / moving / Tsitouras.STAGES;
  }

  /** Returns the share of the room for stages that the run has taken. */
  double fullness() {
    return (double) used / MAX_KEPT;
  }
}
