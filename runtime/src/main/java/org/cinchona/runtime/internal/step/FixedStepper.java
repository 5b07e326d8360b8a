package org.cinchona.runtime.internal.step;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.engine.EventConditions;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Rounding;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** Advances a model that moves in fixed steps. The generated code holds each variable's step. */
public final class FixedStepper implements Stepper {
  /** A time within this share of a step of a grid point is on it. */
  public static final double SLACK = 1e-6;

  /** Smaller values become 0, since arithmetic on subnormal numbers is very slow. */
  private static final double NEGLIGIBLE = 1e-280;

  private final Network network;
  private final LinkedModel model;
  private final EventTables.Steps steps;
  private final double step;
  private final boolean stochastic;
  private final boolean hasLinks;
  private final int timeSlot;
  private final double[] v;
  private final double[] spare;

  /** The variables that anyone was in at the start of a step, since {@link #markEntered}. */
  private final boolean[] held;

  private final double[] truths;
  private final int[] conditions;
  private final SimultaneousMoves movers;
  private final Accruals accruals;
  private final List<Propagator> propagators;
  private @Nullable RandomStream draws;
  private boolean planned;
  private int[] followed = {};
  private double[] growth = {};

  public FixedStepper(Network network, double step, boolean stochastic) {
    this.network = network;
    this.step = step;
    this.stochastic = stochastic;
    model = network.model();
    steps = model.eventTables().steps();
    hasLinks = !steps.links().groups().isEmpty();
    timeSlot = model.slots().time();
    v = network.start().clone();
    spare = new double[timeSlot];
    held = new boolean[timeSlot];
    conditions = EventConditions.conditionsOf(model);
    truths = new double[conditions.length];
    movers = new SimultaneousMoves(model, steps.links());
    accruals = new Accruals(network);
    propagators = steps.linear().stream().map(Propagator::new).toList();
  }

  @Override
  public void markEntered(double time, double[] occupied) {
    for (int i = 0; i < held.length; i++) {
      occupied[i] = held[i] ? time : occupied[i];
      held[i] = false;
    }
  }

  @Override
  public double[] values() {
    return v;
  }

  @Override
  public void reset(RandomStream stream) {
    System.arraycopy(network.start(), 0, v, 0, v.length);
    draws = stochastic ? stream : null;
    Arrays.fill(held, false);
    v[steps.length()] = step;
  }

  @Override
  public void begin() {
    if (draws != null) {
      Rounding.atRandom(model, v, draws::uniform);
    }
    List<EventTables.Group> junctions =
        steps.links().groups().stream().filter(SimultaneousMoves::isJunction).toList();
    if (junctions.stream().anyMatch(junction -> v[junction.source()] > 0)) {
      emptyJunctions(junctions);
    }
    accruals.resume(v);
    disturb(v[timeSlot]);
  }

  /** Moves on those who start in a junction. That is no flow, so the counters stay as they are. */
  private void emptyJunctions(List<EventTables.Group> junctions) {
    model.routine(EventTables.Routine.SETTLE, v);
    model.routine(EventTables.Routine.LINKS, v);
    SimultaneousMoves first =
        new SimultaneousMoves(
            model, new EventTables.Links(junctions, steps.links().origins(), new int[0]));
    double[] moved = v.clone();
    first.plan(v, step, draws);
    first.apply(moved);
    for (int i = 0; i < timeSlot; i++) {
      v[i] = model.tables().variables().get(i).population().isEmpty() ? v[i] : moved[i];
    }
  }

  @Override
  public void disturb(double time) {
    model.routine(EventTables.Routine.SETTLE, v);
    for (Propagator propagator : propagators) {
      propagator.update(v, step);
    }
    planned = false;
  }

  @Override
  public double[] followGrowth(int[] variables) {
    followed = variables;
    growth = new double[variables.length];
    return growth;
  }

  @Override
  public double lastStopBy(double time) {
    return Math.floor(time / step + SLACK) * step;
  }

  @Override
  public void prepareRow() {
    if (hasLinks && !planned) {
      model.routine(EventTables.Routine.LINKS, v);
      movers.plan(v, step, draws);
      int[] flows = steps.flows();
      for (int i = 0; i < flows.length; i += 2) {
        v[flows[i]] = movers.net(flows[i + 1]) / step;
      }
      planned = true;
    }
  }

  @Override
  public double advance(double from, double to) {
    long point = Math.round(from / step);
    long last = Math.max(point + 1, (long) Math.ceil(to / step - SLACK));
    for (int i = 0; i < conditions.length; i++) {
      truths[i] = v[conditions[i]];
    }
    do {
      for (int i = 0; i < held.length; i++) {
        held[i] |= v[i] != 0;
      }
      takeStep();
      v[timeSlot] = ++point * step;
      if (point % 4096 == 0 && Thread.currentThread().isInterrupted()) {
        throw new CancellationException();
      }
    } while (point < last && !triggered());
    return v[timeSlot];
  }

  private void takeStep() {
    prepareRow();
    model.routine(EventTables.Routine.ADVANCE, v);
    int[] variables = steps.variables();
    int[] next = steps.next();
    for (int i = 0; i < next.length; i++) {
      double value = v[next[i]];
      if (!(Math.abs(value) < Double.POSITIVE_INFINITY)) {
        throw unbounded(i, value);
      }
      v[variables[i]] = Math.abs(value) < NEGLIGIBLE ? 0 : value;
    }
    if (!accruals.isEmpty()) {
      System.arraycopy(v, 0, spare, 0, timeSlot);
    }
    if (hasLinks) {
      movers.apply(v);
      planned = false;
      for (int i = 0; i < followed.length; i++) {
        growth[i] += movers.net(followed[i]);
      }
    }
    if (!accruals.isEmpty()) {
      accruals.add(v, spare, v[timeSlot], step);
    }
  }

  private boolean triggered() {
    if (conditions.length > 0) {
      model.routine(EventTables.Routine.TRIGGERS, v);
    }
    for (int i = 0; i < conditions.length; i++) {
      if (truths[i] != v[conditions[i]]) {
        return true;
      }
    }
    return false;
  }

  private RunFault unbounded(int equation, double value) {
    return new RunFault(
        Fault.at(
            steps.sites().get(equation),
            Code.BAD_VALUE,
            "'"
                + model.tables().variables().get(steps.variables()[equation]).name()
                + "' becomes "
                + Numbers.brief(value)
                + " in the step from time "
                + Numbers.brief(model.axis().shown(v[timeSlot])),
            "check the values that its rate reads, or give a shorter step"),
        !Double.isFinite(value));
  }
}
