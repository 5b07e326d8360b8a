package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.jspecify.annotations.Nullable;

/** Finds rates and probabilities that are not valid where someone is subject to them. */
public final class RateChecks {
  /** A continuous amount below this is empty. */
  public static final double EMPTY = 1e-9;

  private final Network network;
  private final LinkedModel model;
  private final int[] drivers;
  private final double[] peaks;
  private final double[] clean;
  private int @Nullable [][] termsByDriver;

  public RateChecks(Network network) {
    this.network = network;
    this.model = network.model();
    this.drivers = network.drivers();
    this.peaks = new double[drivers.length];
    this.clean = new double[network.start().length];
  }

  public void reset() {
    Arrays.fill(peaks, 0);
  }

  /** Tells whether any rate is not valid, even one that nobody is subject to. */
  public boolean isSuspect(double[] v) {
    boolean suspect = network.faulty().length > 0;
    for (int i = 0; i < drivers.length; i++) {
      double value = v[drivers[i]];
      if (value > peaks[i] && value < Double.POSITIVE_INFINITY) {
        peaks[i] = value;
      }
      suspect |= isBad(i, value);
    }
    return suspect;
  }

  /** A solver may pass the point where a rate reaches zero by about its tolerance. */
  private boolean isBad(int driver, double value) {
    return !(value >= -1e-12 - 1e-6 * peaks[driver] && value < Double.POSITIVE_INFINITY);
  }

  /** Stops the run if someone is subject to a faulty rate. The drivers must be up to date. */
  public void check(double[] v) {
    int transition = find(v);
    if (transition >= 0) {
      throw describe(transition);
    }
  }

  /** Returns a faulty transition that someone is subject to, or -1. */
  public int find(double[] v) {
    if (!isSuspect(v)) {
      return -1;
    }
    // A solver's state may dip just below zero, where a root or a logarithm has no value.
    System.arraycopy(v, 0, clean, 0, v.length);
    for (int i = 0; i < model.slots().variables(); i++) {
      clean[i] = model.floor(i, clean[i]);
    }
    network.evaluateRates(clean);
    for (int transition : network.faulty()) {
      if (clean[model.transitions().driver()[transition]] != 0 && isOccupied(transition)) {
        return transition;
      }
    }
    for (int i = 0; i < drivers.length; i++) {
      if (isBad(i, clean[drivers[i]])) {
        for (int transition : termsByDriver()[drivers[i]]) {
          if (isOccupied(transition)) {
            return transition;
          }
        }
      }
    }
    return -1;
  }

  private int[][] termsByDriver() {
    if (termsByDriver == null) {
      termsByDriver =
          Buckets.of(
              clean.length, network.live(), transition -> model.transitions().driver()[transition]);
    }
    return termsByDriver;
  }

  private boolean isOccupied(int transition) {
    int source = model.transitions().source()[transition];
    return source >= 0
        ? clean[source] > EMPTY
        : TransitionTable.areMet(model.transitions().needsOf(transition), clean);
  }

  private RunFault describe(int transition) {
    TransitionTable transitions = model.transitions();
    ModelTables.Declaration declaration = model.declarationOf(transition);
    String when = " at time " + Numbers.brief(model.axis().shown(clean[model.slots().time()]));
    BitSet parts = new BitSet();
    parts.set(transitions.driver()[transition]);
    parts.set(transitions.written()[transition]);
    Arrays.stream(transitions.factors()[transition]).forEach(parts::set);
    model.evaluate(model.program(parts), clean);
    for (int slot : model.slots().withInputs(parts).stream().toArray()) {
      if (model.slots().is(Slots.PROBABILITY, slot) && Double.isNaN(clean[slot])) {
        double value = clean[model.slots().inputsOf(slot)[0]];
        return declaration
            .site()
            .fault(
                Code.BAD_PROBABILITY,
                "a probability of '"
                    + declaration.name()
                    + "' is "
                    + Numbers.brief(value)
                    + when
                    + ", outside [0, 1]",
                "check the values that it reads, or bound it with min and max");
      }
    }
    double rate =
        clean[transitions.factors()[transition][0]] * clean[transitions.written()[transition]];
    return declaration
        .site()
        .fault(
            Code.BAD_RATE,
            "the rate of '" + declaration.name() + "' is " + Numbers.brief(rate) + when,
            rate < 0
                ? "a rate cannot be negative; check the values that it reads, or write max(0, ...)"
                : "a rate must be finite; guard a division with 'if ... > 0 then ... else 0'");
  }

  /** Returns the fault of a run whose numbers or events have grown past all bounds. */
  public RunFault runaway(double[] v, String symptom, String fix) {
    return blameBusiest(v, Code.RUNAWAY, symptom, fix);
  }

  /** Returns the fault of equations that a solver cannot follow. */
  public RunFault stuck(double[] v, double time) {
    v[model.slots().time()] = time;
    for (int i = 0; i < model.slots().variables(); i++) {
      if (!(Math.abs(v[i]) < 1e100)) {
        return runaway(v, "grows without bound", "give the growth a limit, or end the run earlier");
      }
    }
    return blameBusiest(
        v,
        Code.SOLVER_FAILED,
        "changes too abruptly for the solver to follow",
        "look for a rate that grows without bound here, or one that flips back and forth at a"
            + " threshold");
  }

  private RunFault blameBusiest(double[] v, Code code, String symptom, String fix) {
    network.evaluateRates(v);
    int busiest = network.live()[0];
    double most = 0;
    for (int transition : network.live()) {
      double rate =
          Math.abs(
              network.coefficient(transition)
                  * model.stoichiometry().flux(model.stoichiometry().channelOf()[transition], v));
      if (rate > most) {
        most = rate;
        busiest = transition;
      }
    }
    ModelTables.Declaration declaration = model.declarationOf(busiest);
    return declaration
        .site()
        .fault(
            code,
            "'"
                + declaration.name()
                + "' "
                + symptom
                + " at time "
                + Numbers.brief(model.axis().shown(v[model.slots().time()])),
            fix);
  }
}
