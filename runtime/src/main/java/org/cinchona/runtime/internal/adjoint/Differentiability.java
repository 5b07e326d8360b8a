package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.TransitionTable;

/** Refuses the parts of a model that a tape cannot follow. */
final class Differentiability {
  private static final String JUMPS =
      " jumps with a count or a fitted value, at a comparison or a rounding";

  private final Activity activity;
  private final LinkedModel model;
  private final ModelTables tables;
  private final BitSet needed;

  /** The slots that jump as the parameters move, and all that read them. */
  private final BitSet jumping;

  private Differentiability(Activity activity, BitSet needed) {
    this.activity = activity;
    this.needed = needed;
    model = activity.model;
    tables = model.tables();
    BitSet jumps = new BitSet();
    Arrays.stream(tables.discontinuities()).filter(activity.varying::get).forEach(jumps::set);
    Arrays.stream(activity.fixed)
        .filter(slot -> Arrays.stream(activity.inputsOf(slot)).anyMatch(jumps::get))
        .forEach(jumps::set);
    jumping = model.slots().withReaders(jumps);
  }

  /** Throws {@link NoGradient} for the first such part. */
  static void check(Activity activity, BitSet needed, double[] v) {
    Differentiability check = new Differentiability(activity, needed);
    check.engine();
    check.model.eventTables().events().forEach(event -> check.event(event, v));
    Activity.actions(check.model).forEach(check::action);
    check.formulas();
  }

  private static void refuseIf(boolean test, Site site, String cause) {
    if (test) {
      throw new NoGradient(site, cause);
    }
  }

  private boolean anyJumps(int... slots) {
    return Arrays.stream(slots).anyMatch(slot -> slot >= 0 && jumping.get(slot));
  }

  private void engine() {
    refuseIf(
        model.eventTables().steps().fixed(), tables.defaults().site(), "the model has fixed steps");
    tables.delayTables().stays().forEach(stay -> refuseIf(true, stay.site(), "this stay is fixed"));
    model
        .eventTables()
        .central()
        .forEach(action -> refuseIf(true, action.site(), "this reads the central run"));
    StartTables start = tables.startTables();
    refuseIf(activity.anyVaries(start.period()), start.site(), "the cycle's period is fitted");
    refuseIf(
        start.kind() == StartTables.Kind.EQUILIBRIUM && tables.delaysTotals(),
        start.site(),
        "the equilibrium has a delayed total within it");
    for (DelayTables.Delay delay : tables.delayTables().delays()) {
      refuseIf(model.isDynamic(delay.lag()), delay.site(), "this lag changes during a run");
      refuseIf(anyJumps(delay.lag()), delay.site(), "this lag" + JUMPS);
      refuseIf(
          start.kind() == StartTables.Kind.CYCLE, start.site(), "the cycle has delays within it");
    }
    for (StartTables.Target target : start.targets()) {
      refuseIf(activity.anyVaries(target.time()), target.site(), "this target's time is fitted");
      refuseIf(anyJumps(target.left(), target.right()), target.site(), "this target" + JUMPS);
    }
  }

  private void event(EventTables.Event event, double[] v) {
    String name = "'" + event.name() + "'";
    int delay = event.delay().slot();
    if (event.condition() >= 0) {
      BitSet condition = new BitSet();
      condition.set(event.condition());
      int first = model.slots().withInputs(condition).nextSetBit(0);
      refuseIf(
          first <= model.slots().time() || activity.anyVaries(event.condition()),
          event.site(),
          name + " waits for a condition, and not for a set time");
    }
    refuseIf(
        activity.anyVaries(delay)
            || (activity.timesMove() && (model.isDynamic(delay) || v[delay] != 0)),
        event.site(),
        name + " has a delay, where times are fitted");
    refuseIf(
        IntStream.of(event.at().slot(), event.every().slot())
            .anyMatch(
                slot -> anyJumps(slot) || (activity.anyVaries(slot) && model.isDynamic(slot))),
        event.site(),
        "the time of " + name + JUMPS);
    refuseIf(
        event.triggered().stream().anyMatch(capture -> activity.anyVaries(capture.values())),
        event.site(),
        name + " keeps a value from when it is triggered");
    refuseIf(
        Activity.groups(event).anyMatch(group -> anyJumps(group.weights())),
        event.site(),
        "a share that " + name + " moves" + JUMPS);
  }

  private void action(EventTables.Action action) {
    refuseIf(anyJumps(action.values()), action.site(), "this" + JUMPS);
    refuseIf(
        Arrays.stream(action.program()).anyMatch(slot -> model.slots().is(Slots.PAST, slot)),
        action.site(),
        "this reads 'past'");
    refuseIf(
        action.verb() == EventTables.Verb.DRAW && activity.anyVaries(action.values()),
        action.site(),
        "this random value follows a fitted one");
    refuseIf(
        action.verb() == EventTables.Verb.CALL && activity.anyVaries(action.values()),
        action.site(),
        "the delay of this call is fitted");
  }

  private void formulas() {
    TransitionTable transitions = model.transitions();
    for (int i = 0; i < transitions.size(); i++) {
      if (needed.get(transitions.driver()[i])
          && (anyJumps(transitions.driver()[i]) || anyJumps(transitions.factors()[i]))) {
        ModelTables.Declaration written = model.declarationOf(i);
        throw new NoGradient(written.site(), "the rate of '" + written.name() + "'" + JUMPS);
      }
    }
    for (ModelTables.Observation data : tables.observations()) {
      refuseIf(
          anyJumps(data.logDensity()),
          data.site(),
          "the likelihood of '" + data.name() + "'" + JUMPS);
      refuseIf(
          tables.accruals().stream().anyMatch(accrual -> needed.get(accrual.total())),
          data.site(),
          "the likelihood reads a cost or a loss");
    }
    if (tables.starts().stream().anyMatch(start -> anyJumps(start.amounts()))) {
      throw new NoGradient(
          tables.bounds().stream()
              .filter(bound -> anyJumps(bound.value()))
              .map(ModelTables.Bound::site)
              .findFirst()
              .orElse(tables.defaults().site()),
          "a starting amount" + JUMPS);
    }
    if (model.eventTables().margins().length > 0) {
      throw new NoGradient("an event waits for a condition, and not for a set time");
    }
  }
}
