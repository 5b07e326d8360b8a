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

/**
 * The instants at which a run is compared with the data, or notes what a later comparison needs.
 */
final class ObservationTimes {
  /**
   * An increase below this share of its total has lost digits, and is worked out from the growth.
   */
  private static final double BLURRED = 1e-7;

  private static final double ROUNDING = 1e-12;

  /**
   * Where in a point's interval a visit is. Totals are noted at the start, and levels at the
   * middle.
   */
  enum Stage {
    START,
    MIDDLE,
    END
  }

  /**
   * Something to do at a time.
   *
   * @param point the number of the point among those of all observations
   * @param mark where the totals and the levels of the point's interval are kept
   */
  record Visit(
      double time, Stage stage, int observation, ModelTables.Point data, int point, int mark) {}

  /**
   * The slots of one observation.
   *
   * @param levels those that change with the run and that it reads outside any increase
   * @param fromIncreases the formulas that read an increase or the observed value, in order
   */
  private record Formulas(int[] program, int totals, int[] levels, int[] fromIncreases) {}

  final List<List<Visit>> instants;

  /** The variables whose increase some observation reads. */
  final int[] growing;

  /** The length of the array of marks. */
  final int marks;

  private final LinkedModel model;
  private final List<Formulas> formulas;

  ObservationTimes(LinkedModel model) {
    this.model = model;
    List<ModelTables.Observation> observations = model.tables().observations();
    formulas = observations.stream().map(this::formulasOf).toList();
    TreeMap<Double, List<Visit>> visits = new TreeMap<>();
    int point = 0;
    int used = 0;
    for (int i = 0; i < formulas.size(); i++) {
      Formulas own = formulas.get(i);
      // A mark is used again once its interval is over.
      Deque<Visit> open = new ArrayDeque<>();
      for (ModelTables.Point data : observations.get(i).points()) {
        boolean reused =
            !open.isEmpty() && open.element().time() < Math.min(data.from(), data.middle()) - 1e-6;
        Visit visit =
            new Visit(
                data.time(), Stage.END, i, data, point++, reused ? open.remove().mark() : used);
        used += reused ? 0 : own.totals() + own.levels().length;
        open.add(visit);
        if (own.totals() > 0) {
          add(visits, new Visit(data.from(), Stage.START, i, data, visit.point(), visit.mark()));
        }
        if (hasMiddle(visit)) {
          add(visits, new Visit(data.middle(), Stage.MIDDLE, i, data, visit.point(), visit.mark()));
        }
        add(visits, visit);
      }
    }
    instants = List.copyOf(visits.values());

    marks = used;
    BitSet increases = new BitSet();
    formulas.stream()
        .flatMapToInt(own -> Arrays.stream(own.program()))
        .filter(this::isIncrease)
        .forEach(increases::set);
    growing =
        model.slots().withInputs(increases).get(0, model.slots().variables()).stream().toArray();
  }

  private boolean isIncrease(int slot) {
    return model.slots().is(Slots.INCREASE, slot);
  }

  private boolean hasMiddle(Visit visit) {
    return visit.data().period() > 0 && formulas.get(visit.observation()).levels().length > 0;
  }

  private Formulas formulasOf(ModelTables.Observation observation) {
    BitSet roots = new BitSet();
    Arrays.stream(observation.arguments()).forEach(roots::set);
    roots.set(observation.logDensity());
    int[] program = model.program(roots);
    BitSet atEnd = new BitSet();
    atEnd.set(observation.observed());
    BitSet levels = (BitSet) roots.clone();
    for (int slot : program) {
      int[] inputs = model.slots().inputsOf(slot);
      if (isIncrease(slot) || Arrays.stream(inputs).anyMatch(atEnd::get)) {
        atEnd.set(slot);
        Arrays.stream(inputs).filter(input -> !isIncrease(slot)).forEach(levels::set);
      }
    }
    levels.andNot(atEnd);
    int totals = (int) Arrays.stream(program).filter(this::isIncrease).count();
    return new Formulas(
        program,
        totals,
        levels.stream().filter(slot -> totals > 0 && model.isDynamic(slot)).toArray(),
        Arrays.stream(program).filter(slot -> atEnd.get(slot) && !isIncrease(slot)).toArray());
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
   * Computes an observation's slots, given the state in them. At the end of a period it puts the
   * levels of its middle in their place, until {@link #restore}.
   *
   * @param growth gives that of the {@link #growing} variables in the visit's interval
   */
  void evaluate(Visit visit, double[] slots, double[] kept, Supplier<double[]> growth) {
    Formulas own = formulas.get(visit.observation());
    slots[model.tables().observations().get(visit.observation()).observed()] = visit.data().value();
    int mark = visit.mark();
    for (int slot : own.program()) {
      if (isIncrease(slot)) {
        double total = slots[model.slots().inputsOf(slot)[0]];
        kept[mark] = visit.stage() == Stage.START ? total : kept[mark];
        slots[slot] = total - kept[mark++];
        if (visit.stage() == Stage.END && Math.abs(slots[slot]) < BLURRED * Math.abs(total)) {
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
    if (visit.stage() == Stage.MIDDLE) {
      for (int level : own.levels()) {
        kept[mark++] = slots[level];
      }
    } else if (visit.stage() == Stage.END && hasMiddle(visit)) {
      swapLevels(visit, slots, kept);
      model.evaluate(own.fromIncreases(), slots);
    }
  }

  /** Gives the slots their present state again, once the end of an interval has been read. */
  void restore(Visit visit, double[] slots, double[] kept) {
    if (hasMiddle(visit)) {
      swapLevels(visit, slots, kept);
    }
  }

  private void swapLevels(Visit visit, double[] slots, double[] kept) {
    Formulas own = formulas.get(visit.observation());
    int mark = visit.mark() + own.totals();
    for (int level : own.levels()) {
      double present = slots[level];
      slots[level] = kept[mark];
      kept[mark++] = present;
    }
  }

  /** Returns what an increase is of, with other values for the growing variables. */
  private double totalAt(Visit visit, int increase, double[] slots, double[] values) {
    double[] copy = slots.clone();
    for (int i = 0; i < growing.length; i++) {
      copy[growing[i]] = values[i];
    }
    Arrays.stream(formulas.get(visit.observation()).program())
        .filter(slot -> slot < increase)
        .forEach(slot -> model.evaluate(slot, copy));
    return copy[model.slots().inputsOf(increase)[0]];
  }
}
