package org.cinchona.runtime.internal.network;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Program;
import org.cinchona.runtime.internal.model.SlopeWeights;
import org.cinchona.runtime.internal.model.Terms;
import org.cinchona.runtime.internal.model.Wiring;

/**
 * A model with its parameters fixed. Terms whose coefficient is 0, and states that only they lead
 * to, are left out, so that an engine behaves exactly as if they had never been written.
 */
public final class Network {
  /** A coefficient this little below zero is a rounding error. */
  private static final double ROUNDING = 1e-14;

  private final LinkedModel model;
  private final double[] start;
  private final double[] coefficients;
  private final int[] live;
  private final int[] faulty;
  private final double[] weights;
  private final int[] channels;
  private final int[] drivers;
  private final Program rateProgram;
  private final Program responseProgram;
  private final BitSet read;

  /** Binds a model to the slots at the start of a run. */
  public Network(LinkedModel model, double[] start) {
    this.model = model;
    this.start = start;
    Terms terms = model.terms();
    coefficients = new double[terms.size()];
    Arrays.setAll(coefficients, this::multiplyFactors);
    BitSet reached = reach();
    IntPredicate possible = term -> terms.source()[term] < 0 || reached.get(terms.source()[term]);
    live =
        IntStream.range(0, terms.size())
            .filter(term -> coefficients[term] > 0)
            .filter(possible)
            .toArray();
    faulty =
        IntStream.range(0, terms.size())
            .filter(term -> Double.isNaN(coefficients[term]))
            .filter(possible)
            .toArray();
    weights = weightsIn(model.weights());
    BitSet liveChannels = new BitSet();
    BitSet driverSlots = new BitSet();
    for (int term : live) {

      liveChannels.set(model.wiring().channelOf()[term]);
      driverSlots.set(terms.driver()[term]);
    }
    channels = liveChannels.stream().toArray();
    drivers = driverSlots.stream().filter(model::isDynamic).toArray();
    for (int term : faulty) {
      driverSlots.set(terms.driver()[term]);
    }
    rateProgram = new Program(model, model.program(driverSlots));
    responseProgram = new Program(model, model.wiring().responseProgram(model.slots()));
    driverSlots.or(Accruals.rootsOf(model));
    read = model.slots().withInputs(driverSlots);
    if (model.script().active()) {
      read.set(model.slots().time() + 1, model.slots().firstParameter());
    }
  }

  /** Returns the product of a term's factors, or NaN where one is no valid rate or probability. */
  private double multiplyFactors(int term) {
    int[] factors = model.terms().factors()[term];
    double product = start[factors[0]];
    if (!(product >= -ROUNDING && product < Double.POSITIVE_INFINITY)) {
      product = Double.NaN;
    }
    boolean ruledOut = false;
    for (int i = 1; i < factors.length; i++) {
      ruledOut |= start[factors[i]] == 0;
      product *= start[factors[i]];
    }
    return ruledOut ? 0 : product;
  }

  private BitSet reach() {
    Terms terms = model.terms();
    int variables = model.slots().variables();
    // Terms that need no source are filed under one more variable, which is always reached.
    int[][] bySource =
        Buckets.of(
            variables + 1,
            IntStream.range(0, terms.size()).filter(term -> coefficients[term] > 0).toArray(),
            term -> terms.source()[term] < 0 ? variables : terms.source()[term]);
    BitSet reached = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(List.of(variables));
    IntStream.range(0, variables)
        .filter(variable -> start[variable] > 0 || model.script().active())
        .forEach(pending::add);
    pending.forEach(reached::set);
    while (!pending.isEmpty()) {
      for (int term : bySource[pending.pop()]) {
        int[] changes = terms.changesOf(term);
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

  public double coefficient(int term) {
    return coefficients[term];
  }

  /** Returns the terms that can fire. */
  public int[] live() {
    return live;
  }

  public boolean isDiscrete(int term) {
    return model.wiring().channelOf()[term] < model.wiring().discrete();
  }

  /** Returns the terms whose fixed part is no valid rate or probability. */
  public int[] faulty() {
    return faulty;
  }

  /** Returns the live terms' weights in some layout. */
  public double[] weightsIn(SlopeWeights layout) {
    double[] values = new double[layout.size()];
    for (int term : live) {
      layout.add(term, coefficients[term], values);
    }
    return values;
  }

  /** Returns the weights that the slopes take. */
  public double[] weights() {
    return weights;
  }

  /** Returns the channels of the live terms, the discrete ones first. */
  public int[] channels() {
    return channels;
  }

  /** Returns the slots of the live drivers that change during a run. */
  public int[] drivers() {
    return drivers;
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
      rateProgram.run(v);
    }
  }

  /**
   * Brings the continuous channels' drivers up to date when only continuous variables have moved.
   */
  public void evaluateResponse(double[] v) {
    if (model.kernel().isStraightLine()) {
      model.kernel().response(v);
    } else {
      responseProgram.run(v);
    }
  }

  /** Writes the slopes of the continuous variables. */
  public void continuousSlopes(double[] v, double[] out) {
    if (model.kernel().isStraightLine()) {
      model.kernel().continuousSlopes(v, weights, out);
      return;
    }
    Wiring wiring = model.wiring();
    Arrays.fill(out, 0, model.slots().continuous(), 0);
    for (int i = channels.length - 1; i >= 0 && channels[i] >= wiring.discrete(); i--) {
      spread(channels[i], wiring.flux(channels[i], v), weights, out);
    }
  }

  /** Writes the slopes of the active discrete variables, and then the discrete channels' fluxes. */
  public void discreteSlopes(double[] v, double[] w, double[] out) {
    if (model.kernel().isStraightLine()) {
      model.kernel().discreteSlopes(v, w, out);
      return;
    }
    Wiring wiring = model.wiring();
    int active = model.slots().active();
    Arrays.fill(out, model.slots().continuous(), active, 0);
    for (int i = 0; i < channels.length && channels[i] < wiring.discrete(); i++) {
      double flux = wiring.flux(channels[i], v);
      out[active + channels[i]] = flux;
      spread(channels[i], flux, w, out);
    }
  }

  private void spread(int channel, double flux, double[] w, double[] out) {
    if (flux == 0) {
      return;
    }
    int[] variables = model.wiring().entryVariable();
    int active = model.slots().active();
    int end = model.wiring().firstEntry()[channel + 1];
    for (int entry = model.wiring().firstEntry()[channel];
        entry < end && variables[entry] < active;
        entry++) {
      out[variables[entry]] += w[entry] * flux;
    }
  }
}
