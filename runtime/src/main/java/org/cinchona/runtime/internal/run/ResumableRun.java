package org.cinchona.runtime.internal.run;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.engine.EventConditions;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.events.ActionListener;
import org.cinchona.runtime.internal.events.EventQueue;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.step.FixedStepper;
import org.jspecify.annotations.Nullable;

/** One run in any engine, with its events. It can pause, and go on from a copy of any pause. */
public final class ResumableRun {
  /** All that a paused run consists of, apart from its random streams. */
  @SuppressWarnings("serial") // Its lists and maps are the JDK's own.
  public static final class Snapshot implements Serializable {
    private static final long serialVersionUID = 1L;

    private final double[] slots;
    private final double time;
    private final List<EventQueue.Due> pending;
    private double[] occupied = {};
    private final boolean[] truths;
    private final double[] timetable;
    private final Map<Integer, List<Double>> pasts = new HashMap<>();
    private final transient EventTables.@Nullable Action ending;
    private final Stepper.@Nullable Memory memory;

    /** Copies a run as it now is. */
    public Snapshot(ResumableRun resumable) {
      slots = Arrays.copyOf(resumable.v, resumable.model.slots().firstParameter());
      time = resumable.time;
      pending = List.copyOf(resumable.queue.pending);
      truths = resumable.queue.truths.clone();
      timetable = resumable.queue.timetable.clone();
      resumable.queue.interpreter.pasts.forEach((slot, past) -> pasts.put(slot, List.copyOf(past)));
      ending = resumable.ending();
      occupied = resumable.occupied.clone();
      memory = resumable.stepper.memory();
    }

    /** A state that no run has led to. */
    public Snapshot(double[] slots, double time, Stepper.@Nullable Memory memory) {
      this.slots = slots;
      this.time = time;
      this.memory = memory;
      pending = List.of();
      truths = new boolean[0];
      timetable = new double[0];
      ending = null;
    }

    /** Copies another, with other slots. */
    public Snapshot(Snapshot other, double[] slots) {
      this.slots = slots;
      time = other.time;
      memory = other.memory;
      pending = other.pending;
      truths = other.truths;
      timetable = other.timetable;
      pasts.putAll(other.pasts);
      ending = other.ending;
    }

    public double reach() {
      return memory == null ? 0 : memory.reach();
    }

    /**
     * Tells whether both wait for the same called or delayed events, within a millionth of a span.
     */
    public boolean awaitsTheSameAs(Snapshot other, double span) {
      List<EventQueue.Due> own = awaited();
      List<EventQueue.Due> others = other.awaited();
      return own.size() == others.size()
          && IntStream.range(0, own.size())
              .allMatch(i -> own.get(i).isLike(others.get(i), 1e-6, span));
    }

    private List<EventQueue.Due> awaited() {
      return pending.stream()
          .filter(due -> due.round() < 0 && due.time() < Double.POSITIVE_INFINITY)
          .sorted(
              Comparator.comparingInt(EventQueue.Due::event)
                  .thenComparingDouble(EventQueue.Due::time))
          .toList();
    }

    /** Callers do not change them. */
    public double[] slots() {
      return slots;
    }
  }

  /** Gives the steady state that follows from some slots at the start. */
  public @Nullable Function<double[], Snapshot> steadyStart;

  private final LinkedModel model;
  private final Stepper stepper;
  private final @Nullable EventConditions triggers;
  private final Switches switches;
  private final EventQueue queue;
  private final double[] v;
  private final double gridSlack;
  private double time;
  private double edge;

  /**
   * For each variable, the last stop up to which anyone was in it; empty unless that is watched.
   */
  private double[] occupied = {};

  /** {@code triggers} are those that the stepper watches, if any. */
  public ResumableRun(
      Network network, Stepper stepper, @Nullable EventConditions triggers, Options options) {
    this.stepper = stepper;
    this.triggers = triggers;
    model = network.model();
    v = stepper.values();
    switches = new Switches(network, options.until());
    gridSlack = model.eventTables().steps().fixed() ? FixedStepper.SLACK * options.step() : 0;
    queue =
        new EventQueue(
            model,
            v,
            options.engine() != EngineKind.ODE,
            options.until(),
            () -> stepper.disturb(time));
  }

  public Stepper stepper() {
    return stepper;
  }

  public double[] values() {
    return v;
  }

  /** From now on, it notes when each variable is not 0, between rows too. */
  public ResumableRun watchingOccupancy() {
    occupied = new double[model.slots().variables()];
    return this;
  }

  double[] occupied() {
    return occupied;
  }

  private void markOccupied() {
    for (int i = 0; i < occupied.length; i++) {
      occupied[i] = v[i] != 0 ? time : occupied[i];
    }
  }

  public double time() {
    return time;
  }

  /** Returns the action that has stopped or rejected the run, if one has. */
  public EventTables.@Nullable Action ending() {
    return queue.interpreter.ending;
  }

  /** Starts a run, and fires the events of its first instant. */
  public void start(long seed, long run) {
    setInitial(seed, run);
    if (steadyStart != null) {
      startFrom(steadyStart.apply(Arrays.copyOf(v, model.slots().firstDelayed())), 0);
      return;
    }
    stepper.begin();
    queue.begin(0);
    fire(true);
  }

  /** Puts what {@code initial} and the first values say in the slots. */
  public void setInitial(long seed, long run) {
    reset(seed, run);
    time = 0;
    edge = switches.set(0, v);
    queue.interpreter.ending = null;
    queue.interpreter.perform(model.eventTables().start(), true);
  }

  /**
   * Starts at any time from a state of another, with its past and with the events that it awaits.
   */
  public void startFrom(Snapshot snapshot, double at) {
    System.arraycopy(snapshot.slots, 0, v, 0, snapshot.slots.length);
    time = at;
    v[model.slots().time()] = at;
    edge = switches.set(at + gridSlack, v);
    begin(snapshot);
    queue.begin(at);
    System.arraycopy(snapshot.truths, 0, queue.truths, 0, snapshot.truths.length);
    snapshot.pending.stream()
        .filter(due -> due.round() < 0)
        .forEach(
            due ->
                queue.pending.add(
                    new EventQueue.Due(
                        due.event(),
                        due.time() - snapshot.time + at,
                        -1,
                        due.lapses(),
                        due.kept())));
    snapshot.pasts.forEach(
        (slot, past) -> queue.interpreter.pasts.put(slot, new ArrayList<>(past)));
    fire(true);
  }

  private void begin(Snapshot snapshot) {
    stepper.begin();
    if (snapshot.memory != null) {
      stepper.restore(snapshot.memory);
    }
  }

  /** Events have a stream of their own, so that what they draw is the same in every engine. */
  private void reset(long seed, long run) {
    stepper.reset(new RandomStream(seed, run));
    queue.interpreter.draws = new RandomStream(~seed, run);
    Arrays.fill(occupied, Double.NEGATIVE_INFINITY);
    queue.reset();
    if (triggers != null) {
      triggers.reset();
    }
  }

  /** From now on, runs take the median of each random value and reject nothing. */
  public void takeMedians() {
    queue.interpreter.central = true;
  }

  /** From now on, a listener is told what events do. */
  public void record(ActionListener listener) {
    queue.interpreter.listener = listener;
  }

  /** Makes the central run, and writes what the model reads from its end. */
  public void runCentral(double until, double[] into) {
    takeMedians();
    start(0, 0);
    advanceTo(until);
    queue.interpreter.ending = null;
    queue.interpreter.perform(model.eventTables().central(), true);
    model.eventTables().central().forEach(action -> into[action.target()] = v[action.target()]);
  }

  /** Goes on to a time, unless an event ends the run first. The slots are then ready for a row. */
  public void advanceTo(double time) {
    run(time, Stepper.Outputs.NONE);
    stepper.prepareRow();
  }

  /**
   * The one run loop: record the rows that are due, advance to the next stop, move the switches and
   * fire the events. It goes on to a time, unless an event ends the run first.
   */
  public void run(double until, Stepper.Outputs rows) {
    run(until, rows, true);
  }

  /** As {@link #run}, but leaves out the jumps, the events and the row of the last instant. */
  public void runToJustBefore(double until, Stepper.Outputs rows) {
    run(until, rows, false);
  }

  private void run(double until, Stepper.Outputs rows, boolean inclusive) {
    double end = stepper.lastStopBy(until);
    boolean interpolates = stepper.interpolates();
    while (ending() == null) {
      while (stepper.lastStopBy(rows.nextTime()) <= time + (interpolates ? slackAt(time) : 0)) {
        stepper.prepareRow();
        rows.accept(v);
      }
      if (time >= end) {
        return;
      }
      double target = interpolates ? end : Math.min(end, stepper.lastStopBy(rows.nextTime()));
      double due = Math.min(edge, queue.next());
      double stop = due < target - slackAt(target) ? Math.max(due, Math.nextUp(time)) : target;
      time = stepper.advance(time, stop, rows, stop - slackAt(stop));
      v[model.slots().time()] = time;
      if (occupied.length > 0) {
        stepper.markEntered(time, occupied);
        markOccupied();
      }
      if (!inclusive && time >= end) {
        return;
      }
      boolean jumped = edge <= time + slackAt(time);
      if (jumped) {
        edge = switches.set(Math.max(edge, time + gridSlack), v);
        stepper.disturb(time);
      }
      fire(jumped);
    }
    stepper.prepareRow();
  }

  /** Times that are meant to coincide may differ in their last digits. */
  private double slackAt(double instant) {
    return gridSlack + model.instants().slack(instant);
  }

  private void fire(boolean jumped) {
    boolean fired = queue.fire(time, slackAt(time));
    if (fired) {
      markOccupied();
    }
    if ((fired || jumped) && switches.followsEvents()) {
      edge = switches.set(time + gridSlack, v);
      stepper.disturb(time);
    }
    if (triggers != null) {
      triggers.arm(time, v, fired || jumped);
    }
  }

  /** Goes on from a pause, with new random streams. */
  public void resume(Snapshot snapshot, long seed, long run) {
    reset(seed, run);
    System.arraycopy(snapshot.slots, 0, v, 0, snapshot.slots.length);
    System.arraycopy(
        snapshot.occupied, 0, occupied, 0, Math.min(occupied.length, snapshot.occupied.length));
    time = snapshot.time;
    queue.pending.clear();
    queue.pending.addAll(snapshot.pending);
    System.arraycopy(snapshot.truths, 0, queue.truths, 0, snapshot.truths.length);
    System.arraycopy(snapshot.timetable, 0, queue.timetable, 0, snapshot.timetable.length);
    snapshot.pasts.forEach(
        (slot, past) -> queue.interpreter.pasts.put(slot, new ArrayList<>(past)));
    queue.interpreter.ending = snapshot.ending;
    edge = switches.set(time + gridSlack, v);
    begin(snapshot);
    if (ending() == null) {
      fire(true);
    }
  }
}
