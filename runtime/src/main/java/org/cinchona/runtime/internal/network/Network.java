package org.cinchona.runtime.internal.network;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.TransitionTable;

/**
 * A model with its parameters fixed. Transitions whose coefficient is 0, and states that only they
 * lead to, are left out, so that an engine behaves exactly as if they had never been written.
 */
public final class Network {

  private final LinkedModel model;
  private final double[] start;
  private final double[] coefficients;
  private final int[] live;
  private final int[] faulty;
  private final double[] weights;
  private final int[] channels;
  private final int[] drivers;
  private final FormulaGraph rateProgram;
  private final FormulaGraph responseProgram;
  private final BitSet read;
  private final int formulas;

  /** Binds a model to the slots at the start of a run. */
  public Network(LinkedModel model, double[] start) {
    this.model = model;
    this.start = start;
    TransitionTable transitions = model.transitions();
    coefficients = new double[transitions.size()];
    Arrays.setAll(
        coefficients,
        transition -> TransitionTable.coefficient(transitions.factors()[transition], start));
    BitSet reached = reach();
    IntPredicate possible =
        transition ->
            transitions.source()[transition] < 0 || reached.get(transitions.source()[transition]);
    live =
        IntStream.range(0, transitions.size())
            .filter(transition -> coefficients[transition] > 0)
            .filter(possible)
            .toArray();
    faulty =
        IntStream.range(0, transitions.size())
            .filter(transition -> Double.isNaN(coefficients[transition]))
            .filter(possible)
            .toArray();
    weights = new double[model.weights().size()];
    for (int transition : live) {
      model.weights().add(transition, coefficients[transition], weights);
    }
    BitSet liveChannels = new BitSet();
    BitSet driverSlots = new BitSet();
    for (int transition : live) {

      liveChannels.set(model.stoichiometry().channelOf()[transition]);
      driverSlots.set(transitions.driver()[transition]);
    }
    channels = liveChannels.stream().toArray();
    drivers = driverSlots.stream().filter(model::isDynamic).toArray();
    for (int transition : faulty) {
      driverSlots.set(transitions.driver()[transition]);
    }
    int[] program = model.program(driverSlots);
    formulas = program.length;
    boolean straight = model.kernel().isStraightLine();
    rateProgram = FormulaGraph.of(model, straight ? new int[0] : program);
    responseProgram =
        FormulaGraph.of(
            model, straight ? new int[0] : model.stoichiometry().responseProgram(model.slots()));
    driverSlots.or(Accruals.rootsOf(model));
    model
        .tables()
        .delayTables()
        .stays()
        .forEach(stay -> Arrays.stream(stay.lengths()).forEach(driverSlots::set));
    read = model.slots().withInputs(driverSlots);
    if (model.eventTables().active()) {
      read.set(model.slots().time() + 1, model.slots().firstParameter());
    }
  }

  private BitSet reach() {
    TransitionTable transitions = model.transitions();
    int variables = model.slots().variables();
    // Transitions that need no source are filed under one more variable, which is always reached.
    int[][] bySource =
        Buckets.of(
            variables + 1,
            IntStream.range(0, transitions.size())
                .filter(transition -> coefficients[transition] > 0)
                .toArray(),
            transition ->
                transitions.source()[transition] < 0
                    ? variables
                    : transitions.source()[transition]);
    BitSet reached = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(List.of(variables));
    IntStream.range(0, variables)
        .filter(variable -> start[variable] > 0 || model.eventTables().active())
        .forEach(pending::add);
    pending.forEach(reached::set);
    while (!pending.isEmpty()) {
      for (int transition : bySource[pending.pop()]) {
        int[] changes = transitions.changesOf(transition);
        for (int i = 0; i < changes.length; i += 2) {
          if (!reached.get(changes[i])) {
            reached.set(changes[i]);
            pending.add(changes[i]);
          }
        }
      }
    }
    return reached;
  }

  public LinkedModel model() {
    return model;
  }

  /** Returns the slots at the start of a run. Callers copy it. */
  public double[] start() {
    return start;
  }

  public double coefficient(int transition) {
    return coefficients[transition];
  }

  /** Returns the transitions that can fire. */
  public int[] live() {
    return live;
  }

  public boolean isDiscrete(int transition) {
    return model.stoichiometry().channelOf()[transition] < model.stoichiometry().discrete();
  }

  /** Returns the transitions whose fixed part is no valid rate or probability. */
  public int[] faulty() {
    return faulty;
  }

  /** Returns the weights that the slopes take. */
  public double[] weights() {
    return weights;
  }

  /** Returns the channels of the live transitions, the discrete ones first. */
  public int[] channels() {
    return channels;
  }

  /** Returns the slots of the live drivers that change during a run. */
  public int[] drivers() {
    return drivers;
  }

  /** Returns the work of {@link #evaluateRates} and of a call, in multiplications or so. */
  public double ratesCost() {
    return 50 + 4.0 * drivers.length + 3.0 * formulas;
  }

  /** Tells whether any rate reads a slot. */
  public boolean reads(int slot) {
    return read.get(slot);
  }

  /** Brings every driver up to date with the variables, the time and the switches. */
  public void evaluateRates(double[] v) {
    if (model.kernel().isStraightLine()) {
      model.kernel().rates(v);
    } else {
      rateProgram.forward(v);
    }
  }

  /**
   * Brings the continuous channels' drivers up to date when only continuous variables have moved.
   */
  public void evaluateResponse(double[] v) {
    if (model.kernel().isStraightLine()) {
      model.kernel().response(v);
    } else {
      responseProgram.forward(v);
    }
  }
}
