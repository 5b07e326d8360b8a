package org.cinchona.analysis.internal.fit;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;

/** The instants at which a run is compared with the data, or notes the start of an interval. */
final class ObservationTimes {
  /**
   * An increase below this share of its total has lost digits, and is worked out from the growth.
   */
  private static final double BLURRED = 1e-7;

  private static final double ROUNDING = 1e-12;

  /**
   * Something to do at a time.
   *
   * @param point the number of the point among those of all observations
   * @param mark where the totals at the start of the point's interval are kept
   */
  record Visit(
      double time, boolean opens, int observation, ModelTables.Point data, int point, int mark) {}

  final List<List<Visit>> instants;
  final int points;

  /** The variables whose increase some observation reads. */
  final int[] growing;

  /** The length of the array of marks. */
  final int marks;

  private final LinkedModel model;
  private final int[][] programs;

  ObservationTimes(LinkedModel model) {
    this.model = model;
    List<ModelTables.Observation> observations = model.tables().observations();
    programs = new int[observations.size()][];
    TreeMap<Double, List<Visit>> visits = new TreeMap<>();
    int point = 0;
    int used = 0;
    for (int i = 0; i < programs.length; i++) {
      ModelTables.Observation observation = observations.get(i);
      BitSet roots = new BitSet();
      Arrays.stream(observation.arguments()).forEach(roots::set);
      roots.set(observation.logDensity());
      programs[i] = model.program(roots);
      int totals =
          (int)
              Arrays.stream(programs[i])
                  .filter(slot -> model.slots().is(Slots.INCREASE, slot))
                  .count();
      // A mark is used again once its interval is over.
      Deque<Visit> open = new ArrayDeque<>();
      for (ModelTables.Point data : observation.points()) {
        boolean reused = !open.isEmpty() && open.element().time() < data.from() - 1e-6;
        Visit visit =
            new Visit(data.time(), false, i, data, point++, reused ? open.remove().mark() : used);
        used += reused ? 0 : totals;
        open.add(visit);
        if (totals > 0) {
          add(visits, new Visit(data.from(), true, i, data, visit.point(), visit.mark()));
        }
        add(visits, visit);
      }
    }
    instants = List.copyOf(visits.values());
    points = point;
    marks = used;
    BitSet increases = new BitSet();
    Arrays.stream(programs)
        .flatMapToInt(Arrays::stream)
        .filter(slot -> model.slots().is(Slots.INCREASE, slot))
        .forEach(increases::set);
    growing =
        model.slots().withInputs(increases).get(0, model.slots().variables()).stream().toArray();
  }

  /** Times that differ only in their last digits are one instant. */
  private static void add(NavigableMap<Double, List<Visit>> visits, Visit visit) {
    Double near = visits.ceilingKey(visit.time() - 1e-9);
    visits
        .computeIfAbsent(
            near != null && near < visit.time() + 1e-9 ? near : visit.time(),
            time -> new ArrayList<>())
        .add(visit);
  }

  /**
   * Computes an observation's slots, given the state in them.
   *
   * @param growth gives that of the {@link #growing} variables in the visit's interval
   */
  void evaluate(Visit visit, double[] slots, double[] kept, Supplier<double[]> growth) {
    slots[model.tables().observations().get(visit.observation()).observed()] = visit.data().value();
    int mark = visit.mark();
    for (int slot : programs[visit.observation()]) {
      if (model.slots().is(Slots.INCREASE, slot)) {
        double total = slots[model.slots().inputsOf(slot)[0]];
        kept[mark] = visit.opens() ? total : kept[mark];
        slots[slot] = total - kept[mark++];
        if (!visit.opens() && Math.abs(slots[slot]) < BLURRED * Math.abs(total)) {
          double fine =
              totalAt(visit, slot, slots, growth.get())
                  - totalAt(visit, slot, slots, new double[growing.length]);
          // The two disagree where the total is not linear in the variables, or an event has moved
          // them.
          slots[slot] =
              Math.abs(fine - slots[slot]) < ROUNDING * Math.abs(total) ? fine : slots[slot];
        }
      } else {
        model.evaluate(slot, slots);
      }
    }
  }

  /** Returns what an increase is of, with other values for the growing variables. */
  private double totalAt(Visit visit, int increase, double[] slots, double[] values) {
    double[] copy = slots.clone();
    for (int i = 0; i < growing.length; i++) {
      copy[growing[i]] = values[i];
    }
    Arrays.stream(programs[visit.observation()])
        .filter(slot -> slot < increase)
        .forEach(slot -> model.evaluate(slot, copy));
    return copy[model.slots().inputsOf(increase)[0]];
  }
}
