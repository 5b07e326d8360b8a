package org.cinchona.runtime.internal.events;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.step.SimultaneousMoves;
import org.jspecify.annotations.Nullable;

/**
 * The events of a run: which are due, and in what order. At one instant, those with a priority go
 * first, the highest first and equals at random. The rest follow in the order declared. Conditions
 * are looked at again after each event.
 */
public final class EventQueue {
  /** Events this close together, as a share of the run, have not let time advance. */
  private static final double CROWDED = 1e-9;

  private static final double[] NOTHING = {};

  /**
   * An event that will fire.
   *
   * @param round its number among an event's set times, which only trigger it; or -1
   * @param kept what it took from the instant when it was triggered
   */
  public record Due(int event, double time, long round, boolean lapses, double[] kept)
      implements Serializable {
    /** Tells whether another differs by at most a share: of a span in time, and of each value. */
    public boolean isLike(Due other, double share, double span) {
      return event == other.event
          && Math.abs(time - other.time) <= share * span
          && IntStream.range(0, kept.length)
              .noneMatch(i -> Math.abs(kept[i] - other.kept[i]) > share * Math.abs(kept[i]));
    }
  }

  public final List<Due> pending = new ArrayList<>();
  public final boolean[] truths;

  /** For each event, its first time and its period. */
  public final double[] timetable;

  public final ActionInterpreter interpreter;

  private final LinkedModel model;
  private final List<EventTables.Event> events;
  private final IdentityHashMap<EventTables.Links, SimultaneousMoves> movers =
      new IdentityHashMap<>();
  private final double[] v;
  private final boolean stochastic;
  private final boolean anyCondition;
  private final double span;
  private final Runnable settle;
  private double now;
  private double instant;
  private int firings;

  /** {@code settle} tells the engine that an event has changed what it reads. */
  public EventQueue(
      LinkedModel model, double[] v, boolean stochastic, double span, Runnable settle) {
    this.model = model;
    this.v = v;
    this.stochastic = stochastic;
    this.span = span;
    this.settle = settle;
    events = model.eventTables().events();

    anyCondition = events.stream().anyMatch(event -> event.condition() >= 0);
    truths = new boolean[events.size()];
    timetable = new double[2 * events.size()];
    interpreter =
        new ActionInterpreter(
            model, v, stochastic, (event, delay, site) -> add(event, delay, false, site));
  }

  /** Lists the events that have set times. Those before {@code from} are left out. */
  public void begin(double from) {
    pending.clear();
    interpreter.forget();
    for (int i = 0; i < events.size(); i++) {
      EventTables.Event event = events.get(i);
      truths[i] = !event.initially();
      if (event.at().slot() >= 0) {
        double first = interpreter.value(event.at());
        double period = interpreter.value(event.every());
        if (Double.isNaN(first) || !(period > 0) || span / period > 1e9) {
          throw interpreter.fault(
              event.site(),
              Code.BAD_VALUE,
              "'"
                  + event.name()
                  + "' is at "
                  + Numbers.brief(first)
                  + " and every "
                  + Numbers.brief(period)
                  + " days",
              "give it a time, and a period that is above 0 and comes round at most 1e9 times");
        }
        timetable[2 * i] = first;
        timetable[2 * i + 1] = period;
        double earliest = from - model.instants().slack(Math.max(Math.abs(from), Math.abs(first)));
        boolean begun = first < earliest;
        if (!begun || Double.isFinite(period)) {
          addRound(i, begun ? (long) Math.ceil((earliest - first) / period) : 0);
        }
      }
    }
  }

  private void addRound(int event, long round) {
    double time = timetable[2 * event] + (round == 0 ? 0 : round * timetable[2 * event + 1]);
    if (time < Double.POSITIVE_INFINITY) {
      pending.add(new Due(event, time, round, false, NOTHING));
    }
  }

  private void add(int event, double delay, boolean lapses, Site site) {
    if (!(delay >= 0)) {
      throw interpreter.fault(
          site,
          Code.BAD_VALUE,
          "this delay is " + Numbers.brief(delay),
          "a delay cannot be negative");
    }
    List<EventTables.Action> captures = events.get(event).triggered();
    double[] kept = new double[captures.size()];
    for (int i = 0; i < kept.length; i++) {
      interpreter.compute(captures.get(i).program());
      kept[i] = v[captures.get(i).values()[0]];
    }
    if (pending.size() >= ActionInterpreter.MAX_ROUNDS / 10) {
      throw loop(events.get(event), "is among " + pending.size() + " events that wait to fire");
    }
    pending.add(new Due(event, now + delay, -1, lapses, kept));
  }

  /** Returns when the next event is due. */
  public double next() {
    double next = Double.POSITIVE_INFINITY;
    for (Due due : pending) {
      next = Math.min(next, due.time());
    }
    return next;
  }

  /** Forgets the firings of another run. */
  public void reset() {
    firings = 0;
  }

  /** Fires all that is due by a time, give or take {@code slack}. Tells whether anything was. */
  public boolean fire(double time, double slack) {
    now = time;
    boolean any = false;
    for (Due due = choose(slack);
        due != null;
        due = interpreter.ending == null ? choose(slack) : null) {
      if (Math.abs(now - instant) > CROWDED * span) {
        instant = now;
        firings = 0;
      }
      if (++firings > ActionInterpreter.MAX_ROUNDS) {
        throw loop(
            events.get(due.event()),
            "is among "
                + ActionInterpreter.MAX_ROUNDS
                + " events that fire without letting time advance");
      }
      if (due.round() >= 0) {
        addRound(due.event(), due.round() + 1);
        trigger(due.event(), false);
      } else {
        happen(due);
        any = true;
      }
    }
    return any;
  }

  private RunFault loop(EventTables.Event event, String cause) {
    return interpreter.fault(
        event.site(),
        Code.EVENT_LOOP,
        "'" + event.name() + "' " + cause,
        "give one of the events that call or trigger each other a delay, or a condition that ends"
            + " the loop");
  }

  private void trigger(int number, boolean lapses) {
    EventTables.Event event = events.get(number);
    add(number, interpreter.value(event.delay()), lapses, event.site());
  }

  private void happen(Due due) {
    EventTables.Event event = events.get(due.event());
    for (int i = 0; i < due.kept().length; i++) {
      v[event.triggered().get(i).target()] = due.kept()[i];
    }
    interpreter.disturbed = !event.moves().isEmpty();
    interpreter.perform(event.actions(), false);
    for (int i = 0; i < event.moves().size() && interpreter.ending == null; i++) {
      double[] arrived = new double[model.slots().variables()];
      List<EventTables.Links> onAxis = event.moves().get(i).transitions();
      for (int j = 0; j < onAxis.size(); j++) {
        EventTables.Links links = onAxis.get(j);
        interpreter.compute(links.program());
        SimultaneousMoves moves =
            movers.computeIfAbsent(links, key -> new SimultaneousMoves(model, key));
        if (interpreter.listener != null) {
          interpreter.listener.moving(moves, links.program(), arrived, j == 0);
        }
        moves.moveOnce(v, arrived, stochastic ? interpreter.draws : null);
      }
      if (i + 1 < event.moves().size() && !model.tables().delayTables().stays().isEmpty()) {
        // The timers of fixed stays can follow only one move of each individual at a time.
        settle.run();
      }
    }
    if (interpreter.disturbed) {
      settle.run();
    }
  }

  private void lookAtConditions() {
    model.routine(EventTables.Routine.TRIGGERS, v);
    for (int i = 0; i < events.size(); i++) {
      int number = i;
      EventTables.Event event = events.get(i);
      boolean was = truths[i];
      truths[i] = event.condition() >= 0 && v[event.condition()] != 0;
      if (truths[i] && !was) {
        trigger(i, event.lapses());
      } else if (was && !truths[i] && event.lapses()) {
        pending.removeIf(due -> due.event() == number && due.lapses());
      }
    }
  }

  /** Takes the next event of this instant off the list. Set times go first. */
  private @Nullable Due choose(double slack) {
    if (anyCondition) {
      lookAtConditions();
    }
    int best = -1;
    double highest = Double.NaN;
    int ties = 0;
    for (int i = 0; i < pending.size(); i++) {
      Due due = pending.get(i);
      if (due.time() > now + slack) {
        continue;
      }
      if (due.round() >= 0) {
        return pending.remove(i);
      }
      EventTables.Value priority = events.get(due.event()).priority();
      double rank = priority.slot() < 0 ? Double.NaN : interpreter.value(priority);
      boolean better =
          best < 0
              || rank > highest
              || (Double.isNaN(highest)
                  && (!Double.isNaN(rank) || due.event() < pending.get(best).event()));
      ties = better ? 1 : ties;
      if (better || (rank == highest && interpreter.draws.uniform() * ++ties < 1)) {
        best = i;
        highest = rank;
      }
    }
    return best < 0 ? null : pending.remove(best);
  }
}
