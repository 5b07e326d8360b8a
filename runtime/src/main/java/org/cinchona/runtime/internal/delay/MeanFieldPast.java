package org.cinchona.runtime.internal.delay;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Buckets;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;

/** The history and the fixed stays of a mean field, which make it a delay differential equation. */
public final class MeanFieldPast {
  /**
   * A lag below this share of the run limits no step. It is read partly from the present instead.
   */
  private static final double BRIEF = 1e-5;

  private final History history;
  private final List<Characteristics> stays;
  private final List<LaggedReader> readers;

  /** The highest order of a break that the solver stops at when it arrives. */
  private final int tracked;

  /** The lowest order of what has broken since the solver last started. */
  private int order;

  /** A {@code fine} solution stops at kinks too, while those are few. */
  public MeanFieldPast(Network network, boolean fine) {
    LinkedModel model = network.model();
    history = new History(model, network.start());
    List<FixedStay> fixed = FixedStay.allOf(model, network.start());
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
    readers =
        Stream.concat(
                history.readers().stream(), stays.stream().flatMap(stay -> stay.readers.stream()))
            .toList();
    long lags = readers.stream().mapToDouble(reader -> reader.lag).distinct().count();
    tracked = !fine || lags > 5 ? 0 : lags > 2 ? 2 : 4;
  }

  public boolean hasStays() {
    return !stays.isEmpty();
  }

  /** Returns the longest step within which no fixed stay both starts and ends. */
  public double stepOfStays() {
    return stays.stream()
        .mapToDouble(stay -> stay.stay.lengths[0] / 2)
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
    stays.forEach(stay -> stay.begin(time, v));
    order = 1;
    fill(time, v);
  }

  public Stepper.Memory save(double time) {
    return new SavedPast(
        time, history.knots.shifted(0), stays.stream().map(Characteristics::save).toList());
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

  public void addSlopes(double time, double[] v, double[] out) {
    for (int i = 0; i < stays.size(); i++) {
      stays.get(i).addSlopes(time, v, out);
    }
  }

  public void recordHistory(double time, double[] v) {
    history.record(time, v);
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
    stays.forEach(stay -> stay.followJumps(v));
    fill(time, v);
  }

  /** Breaks the history where the solver starts anew. */
  public void cutHistory(double[] v) {
    history.knots.cut(history.sample(v), order, tracked);
  }

  /** Follows {@link #cutHistory}, with the slopes there. */
  public void cutStays(double time, double[] v, double[] slopes) {
    stays.forEach(stay -> stay.cut(v, slopes, order, tracked));
    order = LaggedReader.SMOOTH;
    readers.forEach(reader -> reader.moveTo(time));
  }

  /** Returns when a break or a pulse next arrives. */
  public double nextArrival() {
    double next = Double.POSITIVE_INFINITY;
    for (LaggedReader reader : readers) {
      next = Math.min(next, reader.nextArrival());
    }
    for (Characteristics stay : stays) {
      next = Math.min(next, stay.nextPulse());
    }
    return next;
  }

  /** Lets in what arrives at the end of an advance. Tells whether anything has. */
  public boolean arrive(double time, double[] v) {
    stays.forEach(stay -> stay.stay.mark(v));
    for (LaggedReader reader : readers) {
      order = Math.min(order, reader.moveTo(time) + 1);
    }
    fill(time, v);
    for (Characteristics stay : stays) {
      if (stay.release(v)) {
        disturb(time, v);
      }
    }
    return order < LaggedReader.SMOOTH;
  }

  /** Tells whether a time is as good as that of an arrival. */
  public static boolean isAt(double time, double arrival) {
    return Math.abs(time - arrival) <= Knots.slack(time);
  }
}
