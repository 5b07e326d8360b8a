package org.cinchona.runtime.internal.delay;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.time.Instants;

/** The history and the fixed stays of a mean field, which make it a delay differential equation. */
public final class MeanFieldPast {
  /**
   * A lag below this share of the run limits no step. It is read partly from the present instead.
   */
  private static final double BRIEF = 1e-5;

  /** The cells in a stay whose length changes, for errors of about 1e-5 and 1e-4. */
  private static final int FINE_CELLS = 128;

  private static final int COARSE_CELLS = 48;

  private final History history;
  private final List<Characteristics> stays;
  private final List<LaggedReader> readers;

  /** The highest order of a break that the solver stops at when it arrives. */
  private final int tracked;

  /** The lowest order of what has broken since the solver last started. */
  private int order;

  /** The stays whose length changes. They share their cells, so that the solver stops less. */
  private final List<Characteristics> changing;

  private final int cells;
  private final double longestCell;
  private double cellEnd;
  private boolean disturbed;

  /** A {@code fine} solution stops at kinks too, while those are few. */
  public MeanFieldPast(Network network, double span, boolean fine) {
    LinkedModel model = network.model();
    history = new History(model, network.start());
    List<FixedStay> fixed = FixedStay.allOf(model, network.start(), span);
    int[][] counted =
        Buckets.invert(
            model.slots().variables(),
            fixed.isEmpty() ? 0 : model.transitions().size(),
            transition ->
                network.coefficient(transition) > 0
                    ? Buckets.firsts(model.transitions().changesOf(transition))
                    : new int[0]);
    BitSet exits = new BitSet();
    fixed.stream()
        .flatMap(stay -> stay.table.exits().groups().stream())
        .flatMap(group -> Arrays.stream(group.changes()))
        .map(Buckets::firsts)
        .flatMapToInt(Arrays::stream)
        .forEach(exits::set);
    stays =
        fixed.stream()
            .map(stay -> new Characteristics(stay, new PassageRates(stay, network, counted, exits)))
            .toList();
    changing = stays.stream().filter(stay -> stay.stay.changes()).toList();
    cells = fine ? FINE_CELLS : COARSE_CELLS;
    longestCell = span > 0 ? span / JumpProcess.LEAST_STEPS : Double.POSITIVE_INFINITY;
    readers =
        Stream.concat(history.readers().stream(), stays.stream().flatMap(Characteristics::readers))
            .toList();
    long lags = readers.stream().mapToDouble(reader -> reader.lag).distinct().count();
    // Each cell ends in a jump, whose echoes would be too many.
    tracked = !fine || !changing.isEmpty() || lags > 5 ? 0 : lags > 2 ? 2 : 4;
  }

  /** Tells whether a stay's length changes, so that short cells set the steps and the error. */
  public boolean hasCells() {
    return !changing.isEmpty();
  }

  public boolean hasStays() {
    return !stays.isEmpty();
  }

  /** Returns the longest step within which no fixed stay both starts and ends. */
  public double stepOfStays() {
    return stays.stream()
        .flatMap(Characteristics::readers)
        .mapToDouble(reader -> reader.lag / 2)
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /**
   * Returns the longest step in which each delayed value is already known, in a run of some length.
   */
  public double longestStep(double span) {
    return history.readers().stream()
        .mapToDouble(reader -> reader.lag)
        .filter(lag -> lag > BRIEF * span)
        .reduce(
            Math.min(
                stepOfStays(),
                history.hasMovingLag() ? span / JumpProcess.LEAST_STEPS : Double.POSITIVE_INFINITY),
            Math::min);
  }

  /** Tells whether a step of some length can read a delayed value from within itself. */
  public boolean readsWithin(double step) {
    return history.hasMovingLag()
        || history.readers().stream().anyMatch(reader -> reader.lag < step);
  }

  /** Returns, for each delay, how much of its last value was its source's present one. */
  public double[] immediacy() {
    return history.immediacy;
  }

  public void begin(double time, double[] v) {
    history.begin(time, v);
    fill(time, v);
    stays.forEach(stay -> stay.begin(time, v));
    order = 1;
    disturbed = true;
    cellEnd = Double.POSITIVE_INFINITY;
  }

  public Stepper.Memory save(double time) {
    return new SavedPast(
        time,
        reach(),
        history.knots.shifted(0),
        null,
        stays.stream().map(Characteristics::save).toList());
  }

  /** Returns the longest lag or stay. */
  public double reach() {
    return stays.stream()
        .mapToDouble(stay -> stay.stay.longest())
        .reduce(history.longestLag(), Math::max);
  }

  /** Follows {@link #begin}. */
  public void restore(Stepper.Memory memory, double time, double[] v) {
    SavedPast saved = (SavedPast) memory;
    history.restore(saved.history(), time - saved.time(), v);
    for (int i = 0; i < stays.size(); i++) {
      stays.get(i).restore(saved.stays().get(i), time - saved.time());
    }
    readers.forEach(reader -> reader.moveTo(time));
    fill(time, v);
  }

  public void fill(double time, double[] v) {
    history.fill(time, time, Knots.POINTS, v);
  }

  /** Empties each delayed value that is tiny, if its source is empty in the slots. */
  public void emptyTiny(double tiny, double[] v) {
    history.emptyTiny(tiny, v);
  }

  /** Adds the ends of stays, but with a {@code tiny} size not those from an empty state. */
  public void addSlopes(double time, double[] v, double tiny, double[] out) {
    for (int i = 0; i < stays.size(); i++) {
      stays.get(i).addSlopes(time, v, tiny, out);
    }
  }

  public void recordHistory(double time, double[] v) {
    history.record(time, v);
  }

  /** Returns how many knots the history needs in a step, given the slots at a share of it. */
  public int knotsOfHistory(DoubleFunction<double[]> slots, int least) {
    return history.sharpness == null
        ? least
        : history.sharpness.knots(share -> history.sample(slots.apply(share)), least);
  }

  /** Returns how many knots the fixed stays need in a step. */
  public int knotsIn(double step) {
    double spacing = Double.POSITIVE_INFINITY;
    for (Characteristics stay : stays) {
      spacing = Math.min(spacing, stay.knotSpacing());
    }
    return (int) Math.ceil(step / spacing);
  }

  /** Tells whether, after a step, a count is so far from its timers that the advance must end. */
  public boolean disagrees(double[] values) {
    boolean wrong = false;
    for (Characteristics stay : stays) {
      wrong |= !stay.stay.changes() && stay.compare(values, false);
    }
    return wrong;
  }

  /** Takes the slots and the slopes half way to the next knot. */
  public void lookHalfWay(double[] v, double[] slopes) {
    stays.forEach(stay -> stay.lookHalfWay(v, slopes));
  }

  public void recordStays(double time, double[] v, double[] slopes) {
    stays.forEach(stay -> stay.record(time, v, slopes));
  }

  /** Is told that events have changed the slots, or that rates have jumped. */
  public void disturb(double time, double[] v) {
    order = Math.min(order, 1);
    disturbed = true;
    fill(time, v);
    stays.forEach(stay -> stay.followJumps(v));
  }

  /** Breaks the history where the solver starts anew. */
  public void cutHistory(double[] v) {
    history.knots.cut(history.sample(v), order, tracked);
  }

  /** Starts a new cell if one is due, given the slopes. Tells whether that has changed them. */
  public boolean turnCell(double time, double[] v, double[] slopes) {
    if (changing.isEmpty() || !(disturbed || isAt(time, cellEnd))) {
      return false;
    }
    cellEnd = time + longestCell;
    for (Characteristics stay : changing) {
      stay.cells.close(time, v, disturbed);
      cellEnd = Math.min(cellEnd, stay.cells.latestEnd(time, cells));
    }
    changing.forEach(stay -> stay.openCell(cellEnd, v, slopes));
    disturbed = false;
    return true;
  }

  /** Follows {@link #cutHistory}, with the slopes there. */
  public void cutStays(double time, double[] v, double[] slopes) {
    stays.forEach(stay -> stay.cut(v, slopes, order, tracked));
    order = LaggedReader.SMOOTH;
    readers.forEach(reader -> reader.moveTo(time));
  }

  /** Returns when a break or a pulse next arrives. */
  public double nextArrival() {
    double next = cellEnd;
    for (LaggedReader reader : readers) {
      next = Math.min(next, reader.nextArrival());
    }
    for (Characteristics stay : stays) {
      next = Math.min(next, stay.nextPulse());
    }
    return next;
  }

  /**
   * Lets in what arrives at the end of an advance. Tells whether anything has.
   *
   * @param solved the variables as the solver has them
   */
  public boolean arrive(double time, double[] v, double[] solved) {
    for (LaggedReader reader : readers) {
      order = Math.min(order, reader.moveTo(time) + 1);
    }
    fill(time, v);
    boolean turns = isAt(time, cellEnd);
    if (turns) {
      changing.forEach(stay -> stay.compare(solved, true));
    }
    boolean corrected = correct(v, solved);
    for (Characteristics stay : stays) {
      if (stay.release(v)) {
        disturb(time, v);
        stay.compare(v, true);
        corrected |= correct(v, v);
      }
    }
    return order < LaggedReader.SMOOTH || corrected || turns;
  }

  /** What a correction moves is too little to have a timer of its own, so it is marked as known. */
  private boolean correct(double[] v, double[] solved) {
    boolean any = false;
    for (Characteristics stay : stays) {
      any |= stay.correct(v, solved);
    }
    stays.forEach(stay -> stay.stay.mark(v));
    return any;
  }

  /** Tells whether a time is as good as that of an arrival. */
  public static boolean isAt(double time, double arrival) {
    return Instants.DATED.areSame(time, arrival);
  }
}
