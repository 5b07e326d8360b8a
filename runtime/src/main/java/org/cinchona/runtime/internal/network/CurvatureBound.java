package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;

/**
 * Bounds a step in which some formulas are given the mean of the counts. That is right only while
 * they are nearly straight across the counts' likely spread, so it looks at both ends of that
 * spread.
 */
public final class CurvatureBound {
  /** The likely spread, in standard deviations. */
  private static final double SPREAD = 3;

  /**
   * The second difference allowed across it, as a share of the value. The bias is a 36th of that.
   */
  private static final double BEND = 0.07;

  /** The first difference allowed. It catches a step whose middle looks straight. */
  private static final double SLOPE = 0.6;

  /** A rate is left alone if its bend would add fewer events than this to a whole run. */
  private static final double NEGLIGIBLE_EVENTS = 0.003;

  private final JumpProcess process;
  private final LinkedModel model;
  private final int[] formulas;
  private final int[] margins;
  private final int[] program;
  private final CountGroup[] watches;
  private final int[][] programs;

  /** For each formula, the channels that it drives; none unless all of them are discrete. */
  private final int[][] channels;

  private final double[] slots;
  private final double[] centre;
  private final double[] above;
  private final double[] bend;
  private final double[] slope;

  /** For each margin: its variance and its drift in a day, and its greatest change in one event. */
  private final double[] variance;

  private final double[] drift;
  private final double[] jump;

  /** Without {@code discrete}, it minds only the continuous rates and the prices. */
  public CurvatureBound(JumpProcess process, boolean discrete) {
    this.process = process;
    model = process.model();
    StoichiometryMatrix stoichiometry = model.stoichiometry();
    BitSet continuous = Accruals.rootsOf(model);
    BitSet driving = new BitSet();
    for (int channel : process.network().channels()) {
      (channel < stoichiometry.discrete() ? driving : continuous)
          .set(stoichiometry.driver()[channel]);
    }
    formulas =
        Arrays.stream(model.tables().steep().formulas())
            .filter(slot -> continuous.get(slot) || (discrete && driving.get(slot)))
            .toArray();
    BitSet roots = new BitSet();
    Arrays.stream(formulas).forEach(roots::set);
    BitSet read = model.slots().withInputs(roots);
    margins =
        Arrays.stream(model.tables().steep().margins())
            .filter(margin -> readsOnly(margin, read))
            .toArray();
    Arrays.stream(margins).forEach(roots::set);
    program = model.program(roots);
    watches =
        Arrays.stream(process.watches())
            .filter(
                watch ->
                    (discrete || watch.coupled())
                        && Arrays.stream(watch.members()).allMatch(read::get))
            .toArray(CountGroup[]::new);
    programs =
        Arrays.stream(watches)
            .map(watch -> model.slots().program(roots, readersOf(watch)))
            .toArray(int[][]::new);
    int[][] byDriver =
        Buckets.of(
            model.slots().size(),
            process.network().channels(),
            channel -> stoichiometry.driver()[channel]);
    channels =
        Arrays.stream(formulas)
            .mapToObj(slot -> continuous.get(slot) ? new int[0] : byDriver[slot])
            .toArray(int[][]::new);
    slots = watches.length == 0 ? new double[0] : process.network().start().clone();
    centre = new double[formulas.length + margins.length];
    above = new double[centre.length];
    bend = new double[formulas.length];
    slope = new double[formulas.length];
    variance = new double[margins.length];
    drift = new double[margins.length];
    jump = new double[margins.length];
  }

  private boolean readsOnly(int margin, BitSet read) {
    BitSet root = new BitSet();
    root.set(margin);
    return model.slots().withInputs(root).get(0, model.slots().active()).stream()
        .allMatch(read::get);
  }

  private BitSet readersOf(CountGroup watch) {
    BitSet members = new BitSet();
    Arrays.stream(watch.members()).forEach(members::set);
    return model.slots().withReaders(members);
  }

  /** Returns the groups that a steep formula reads. */
  public CountGroup[] watches() {
    return watches;
  }

  /**
   * Returns how much of a wanted step is safe from the slots {@code v}, given the discrete
   * channels' fluxes. It gives up at {@code shortest}. Scarce groups are left to single events.
   */
  public double limit(double[] v, double[] fluxes, double wanted, double shortest) {
    if (watches.length == 0) {
      return wanted;
    }
    System.arraycopy(v, 0, slots, 0, model.slots().firstParameter());
    model.evaluate(program, slots);
    readInto(centre);
    double length = wanted;
    while (length > shortest) {
      probe(v, fluxes, length);
      double safe = Math.min(timeToMargin(), length / Math.min(4, excess(v)));
      if (!(safe < length)) {
        break;
      }
      length = 0.9 * safe;
    }
    return length;
  }

  /**
   * Tells whether a count's margin has changed its sign between the last limit's slots and these.
   */
  public boolean crossesBy(double[] end) {
    if (watches.length == 0 || margins.length == 0) {
      return false;
    }
    System.arraycopy(end, 0, slots, 0, model.slots().firstParameter());
    model.evaluate(program, slots);
    for (int i = 0; i < margins.length; i++) {
      if (variance[i] > 0 && slots[margins[i]] * centre[formulas.length + i] < 0) {
        return true;
      }
    }
    return false;
  }

  private void readInto(double[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = slots[i < formulas.length ? formulas[i] : margins[i - formulas.length]];
    }
  }

  private void probe(double[] v, double[] fluxes, double length) {
    Arrays.fill(bend, 0);
    Arrays.fill(slope, 0);
    Arrays.fill(variance, 0);
    Arrays.fill(drift, 0);
    Arrays.fill(jump, 0);
    for (int w = 0; w < watches.length; w++) {
      CountGroup watch = watches[w];
      double size = watch.size(v);
      double square = watch.weigh(watch.square(), fluxes, 0);
      double net = watch.weigh(watch.net(), fluxes, 0);
      double reach =
          Math.min(size / 2, SPREAD * Math.sqrt(square * length) + Math.abs(net) * length / 2);
      if (size < CountGroup.SCARCE || !(reach > 0)) {
        continue;
      }
      scale(w, v, 1 + reach / size);
      readInto(above);
      scale(w, v, 1 - reach / size);
      for (int i = 0; i < formulas.length; i++) {
        bend[i] += Math.abs(above[i] - 2 * centre[i] + slots[formulas[i]]);
        slope[i] += Math.pow(above[i] - slots[formulas[i]], 2);
      }
      for (int i = 0; i < margins.length; i++) {
        double gradient = (above[formulas.length + i] - slots[margins[i]]) / (2 * reach);
        variance[i] += gradient * gradient * square;
        drift[i] += gradient * net;
        jump[i] = Math.max(jump[i], Math.abs(gradient));
      }
      scale(w, v, 1);
    }
  }

  private void scale(int watch, double[] v, double factor) {
    for (int member : watches[watch].members()) {
      slots[member] = v[member] * factor;
    }
    model.evaluate(programs[watch], slots);
  }

  /** Returns the time in which drift and spread together could take a margin to 0. */
  private double timeToMargin() {
    double time = Double.POSITIVE_INFINITY;
    for (int i = 0; i < margins.length; i++) {
      double margin = centre[formulas.length + i];
      if (variance[i] > 0 && Double.isFinite(margin)) {
        double distance = Math.max(0, Math.abs(margin) - jump[i]);
        double speed = Math.max(0, -Math.signum(margin) * drift[i]);
        double spread = SPREAD * Math.sqrt(variance[i]);
        double root = 2 * distance / (spread + Math.sqrt(spread * spread + 4 * speed * distance));
        time = Math.min(time, root * root);
      }
    }
    return time;
  }

  /** Returns the worst bend as a multiple of what is allowed. It grows in step with the length. */
  private double excess(double[] v) {
    double worst = 0;
    for (int i = 0; i < formulas.length; i++) {
      double individuals = 0;
      for (int channel : channels[i]) {
        int source = model.stoichiometry().source()[channel];
        individuals += process.channelWeight()[channel] * (source < 0 ? 1 : v[source]);
      }
      double size =
          Math.abs(centre[i])
              + (channels[i].length == 0
                  ? 1e-12
                  : NEGLIGIBLE_EVENTS / (individuals * process.span() * BEND));
      double own = Math.max(bend[i] / (BEND * size), slope[i] / Math.pow(SLOPE * size, 2));
      // Where the spread holds a value that is no number, the step must stop short of it.
      worst = Math.max(worst, Double.isNaN(own) ? (Double.isFinite(size) ? 4 : 0) : own);
    }
    return worst;
  }
}
