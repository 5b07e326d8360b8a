package org.cinchona.runtime.internal.events;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** Carries out actions on the slots of a run, and keeps the past of the variables that need it. */
public final class ActionInterpreter {
  /** How often a truncated value is drawn, and a loop goes round, before that is a fault. */
  static final int MAX_ROUNDS = 100_000;

  /** Takes a call of an event. */
  interface Caller {
    void call(int event, double delay, Site site);
  }

  public RandomStream draws = new RandomStream(0, 0);

  /** Whether this is the central run, which takes medians and rejects nothing. */
  public boolean central;

  /** The action that has ended the run, if one has. */
  public EventTables.@Nullable Action ending;

  /** Whether an action has set a value that the engine must be told of. */
  boolean disturbed;

  /** Where what is set is noted, in a run that needs its gradient. */
  public @Nullable ActionListener listener;

  public final Map<Integer, List<Double>> pasts = new HashMap<>();

  private final LinkedModel model;
  private final Slots slots;
  private final double[] v;
  private final boolean whole;
  private final Caller caller;
  private final BitSet readByEngine;

  /** Where the action at hand is written. */
  private @Nullable Site site;

  /** With {@code whole}, an event rounds the counts that it sets. */
  ActionInterpreter(LinkedModel model, double[] v, boolean whole, Caller caller) {
    this.model = model;
    this.v = v;
    this.whole = whole;
    this.caller = caller;
    slots = model.slots();
    for (int slot = slots.firstComputed(); slot < slots.size(); slot++) {
      if (slots.is(Slots.PAST, slot)) {
        pasts.put(slots.inputsOf(slot)[0], new ArrayList<>());
      }
    }
    BitSet roots = new BitSet();
    Arrays.stream(model.eventTables().routines()[EventTables.Routine.SETTLE]).forEach(roots::set);
    model
        .eventTables()
        .steps()
        .linear()
        .forEach(linear -> Arrays.stream(linear.coefficients()).forEach(roots::set));
    readByEngine = slots.withInputs(roots);
    if (!model.eventTables().steps().fixed()) {
      readByEngine.set(0, slots.size());
    }
  }

  /** Starts each past with the present. */
  void forget() {
    pasts.replaceAll((slot, past) -> new ArrayList<>(List.of(v[slot])));
  }

  double value(EventTables.Value value) {
    compute(value.program());
    return v[value.slot()];
  }

  void compute(int[] program) {
    for (int slot : program) {
      if (slots.is(Slots.PAST, slot)) {
        v[slot] = sumOfPast(slots.inputsOf(slot));
      } else {
        model.evaluate(slot, v);
      }
    }
  }

  private double whole(double updates) {
    if (Math.abs(updates - Math.rint(updates)) > 1e-6) {
      throw fault(
          Objects.requireNonNullElse(site, model.tables().defaults().site()),
          Code.BAD_VALUE,
          "'past' counts whole updates back, but is given " + Numbers.brief(updates),
          "make it whole with 'round', 'floor' or 'ceil'");
    }
    return Math.rint(updates);
  }

  private double sumOfPast(int[] inputs) {
    List<Double> past = Objects.requireNonNull(pasts.get(inputs[0]));
    double newest = Math.max(0, whole(v[inputs[1]]));
    double oldest = Math.min(past.size() - 1, whole(v[inputs[2]]));
    double sum = Double.isNaN(oldest + newest) ? Double.NaN : 0;
    for (int back = (int) oldest; back >= newest; back--) {
      sum += past.get(past.size() - 1 - back);
    }
    return sum;
  }

  /** Does actions in order, until one ends the run. The start leaves its counts unrounded. */
  public void perform(List<EventTables.Action> actions, boolean starting) {
    for (int i = 0; i < actions.size() && ending == null; i++) {
      EventTables.Action action = actions.get(i);
      site = action.site();
      compute(action.program());
      switch (action.verb()) {
        case ASSIGN -> assign(action, v[action.values()[0]], starting);
        case DRAW -> assign(action, draw(action), starting);
        case CALL -> caller.call(action.target(), v[action.values()[0]], action.site());
        case IF ->
            perform(v[action.values()[0]] != 0 ? action.body() : action.otherwise(), starting);
        case WHILE -> repeat(action);
        case STOP -> ending = action;
        case FOR -> throw new IllegalStateException("the block was not linked");
        case REJECT -> ending = central ? null : action;
      }
    }
  }

  private void repeat(EventTables.Action loop) {
    for (int round = 0; v[loop.values()[0]] != 0 && ending == null; round++) {
      if (round == MAX_ROUNDS) {
        throw fault(
            loop.site(),
            Code.EVENT_LOOP,
            "this loop has gone round " + MAX_ROUNDS + " times",
            "make its steps change what its condition reads");
      }
      perform(loop.body(), false);
      compute(loop.program());
    }
  }

  private void assign(EventTables.Action action, double value, boolean starting) {
    if (listener != null) {
      listener.assigning(action);
    }
    int target = action.target();
    double kept = value;
    if (target < slots.variables()) {
      boolean counted = whole && target >= slots.continuous();
      kept = model.floor(target, value);
      if (!(kept - value < 1e-9)
          || (counted && !(value > -1e-9 && value < ParameterValues.MAX_COUNT))) {
        throw fault(
            action.site(),
            Code.BAD_VALUE,
            "'" + action.name() + "' is set to " + Numbers.brief(value),
            "a value with a rate must be finite, and a count cannot be negative either");
      }
      kept = counted && !starting ? Functions.round(kept) : kept;
    }
    disturbed |= readByEngine.get(target) && kept != v[target];
    v[target] = kept;
    List<Double> past = pasts.isEmpty() ? null : pasts.get(target);
    if (past != null) {
      past.add(kept);
    }
  }

  private double draw(EventTables.Action action) {
    int[] values = action.values();
    // A pinned value still takes its number, so that the others are drawn as they were.
    double share = draws.open();
    if (!Double.isNaN(v[values[0]])) {
      return v[values[0]];
    }
    Distribution distribution = Distribution.valueOf(action.distribution());
    double[] arguments = new double[values.length - 3];
    Arrays.setAll(arguments, i -> v[values[3 + i]]);
    if (!distribution.accepts(arguments)) {
      throw fault(
          action.site(),
          Code.BAD_VALUE,
          "'" + action.name() + "' cannot be drawn from " + distribution.write(arguments),
          "the form is "
              + distribution.word()
              + "("
              + String.join(", ", distribution.arguments())
              + "); check the values that it reads");
    }
    share = central ? 0.5 : share;
    for (int round = 0; round < MAX_ROUNDS && v[values[1]] <= v[values[2]]; round++) {
      double value = distribution.quantile(share, arguments);
      if (value >= v[values[1]] && value <= v[values[2]]) {
        return value;
      }
      share = draws.open();
    }
    throw fault(
        action.site(),
        Code.NEVER_MET,
        "no draw of '"
            + action.name()
            + "' from "
            + distribution.write(arguments)
            + " lies in ["
            + Numbers.brief(v[values[1]])
            + ", "
            + Numbers.brief(v[values[2]])
            + "], in up to "
            + MAX_ROUNDS
            + " tries",
        "widen the range, or move the distribution towards it");
  }

  RunFault fault(Site site, Code code, String cause, String fix) {
    return site.fault(
        code, cause + " at time " + Numbers.brief(model.axis().shown(v[slots.time()])), fix);
  }
}
