package org.cinchona.runtime.internal.field;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Partials;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.SparseLu;

/**
 * The mean field's exact Jacobian, as factors of an implicit step's matrix. Each formula that reads
 * the state is one more unknown, tied to its inputs by its partial derivatives. So a total that
 * every rate reads adds one row and one column, where the Jacobian itself would be dense.
 */
public final class Jacobian {
  /** A fit makes thousands of runs with one pattern, so a model keeps its latest of each kind. */
  private static final class Latest {
    final Map<Boolean, Analysis> byCoupling = new ConcurrentHashMap<>();
  }

  /** Factors serve for about so many solves. */
  private static final double SOLVES_PER_FACTOR = 15;

  /**
   * The terms' places, for the entries of the stoichiometry that are not 0.
   *
   * @param formulas the slots that are unknowns, after the variables
   * @param moving the slots that change with the state
   */
  private record Analysis(BitSet live, int[] formulas, BitSet moving, SparseLu.Pattern pattern) {}

  private final LinkedModel model;
  private final StoichiometryMatrix stoichiometry;
  private final int[] channels;
  private final double[] byEntry;
  private final Analysis analysis;
  private final SparseLu lu;
  private final Partials partials;
  private final double[] terms;
  private final double[] unknowns;

  /** If it is {@code coupled}, each delayed value is tied to its source too. */
  public Jacobian(Network network, double[] byEntry, boolean coupled) {
    this.byEntry = byEntry;
    model = network.model();
    stoichiometry = model.stoichiometry();
    channels = network.channels();
    BitSet live = new BitSet();
    IntStream.range(0, byEntry.length).filter(entry -> byEntry[entry] != 0).forEach(live::set);
    Map<Boolean, Analysis> kept = model.attached(Latest.class, unused -> new Latest()).byCoupling;
    Analysis latest = kept.get(coupled);
    analysis = latest != null && latest.live().equals(live) ? latest : analyse(live, coupled);
    kept.put(coupled, analysis);
    lu = new SparseLu(analysis.pattern());
    partials = new Partials(model);
    terms = new double[analysis.pattern().places().length];
    unknowns = new double[analysis.pattern().order().length];
  }

  /** Lists the terms in the order in which {@link #terms} writes them. */
  private Analysis analyse(BitSet live, boolean coupled) {
    Slots slots = model.slots();
    BitSet moving =
        coupled ? slots.movingWith(slots.active()) : slots.withReaders(0, slots.active());
    BitSet drivers = new BitSet();
    IntStream.range(0, stoichiometry.channels())
        .filter(
            channel ->
                !live.get(
                        stoichiometry.firstEntry()[channel],
                        stoichiometry.firstEntry()[channel + 1])
                    .isEmpty())
        .forEach(channel -> drivers.set(stoichiometry.driver()[channel]));
    BitSet read = slots.withInputs(drivers);
    model.tables().delayTables().delays().stream()
        .filter(delay -> coupled && read.get(delay.value()))
        .forEach(delay -> drivers.set(delay.source()));
    BitSet needed = slots.withInputs(drivers);
    needed.and(moving);
    needed.clear(0, slots.variables());
    int[] formulas = needed.stream().toArray();
    IntUnaryOperator unknown =
        slot ->
            slot < slots.variables()
                ? slot
                : slots.variables() + Arrays.binarySearch(formulas, slot);
    IntStream.Builder rows = IntStream.builder();
    IntStream.Builder columns = IntStream.builder();
    for (int channel : channels) {
      for (int entry = stoichiometry.firstEntry()[channel];
          entry < stoichiometry.firstEntry()[channel + 1];
          entry++) {
        if (live.get(entry) && stoichiometry.source()[channel] >= 0) {
          rows.add(stoichiometry.entryVariable()[entry]);
          columns.add(stoichiometry.source()[channel]);
        }
        if (live.get(entry) && moving.get(stoichiometry.driver()[channel])) {
          rows.add(stoichiometry.entryVariable()[entry]);
          columns.add(unknown.applyAsInt(stoichiometry.driver()[channel]));
        }
      }
    }
    for (int slot : formulas) {
      for (int input : inputsOf(slot)) {
        if (moving.get(input)) {
          rows.add(unknown.applyAsInt(slot));
          columns.add(unknown.applyAsInt(input));
        }
      }
    }
    return new Analysis(
        live,
        formulas,
        moving,
        SparseLu.Pattern.of(
            slots.variables() + formulas.length,
            rows.build().toArray(),
            columns.build().toArray()));
  }

  private int[] inputsOf(int slot) {
    int delay = slot - model.slots().firstDelayed();
    return slot < model.slots().firstParameter()
        ? new int[] {model.tables().delayTables().delays().get(delay).source()}
        : model.slots().inputsOf(slot);
  }

  /**
   * Returns the terms of c J, at slots whose drivers are up to date. The array is valid until the
   * next call.
   *
   * @param immediacy each delayed value's derivative by its source
   */
  public double[] terms(double[] v, double c, double[] immediacy) {
    int term = 0;
    for (int channel : channels) {
      int source = stoichiometry.source()[channel];
      int driver = stoichiometry.driver()[channel];
      boolean moving = analysis.moving().get(driver);
      double bySource = c * Functions.usable(v[driver]);
      double byDriver = !(v[driver] >= 0) ? 0 : source < 0 ? c : c * v[source];
      for (int entry = stoichiometry.firstEntry()[channel];
          entry < stoichiometry.firstEntry()[channel + 1];
          entry++) {
        if (byEntry[entry] != 0 && source >= 0) {
          terms[term++] = byEntry[entry] * bySource;
        }
        if (byEntry[entry] != 0 && moving) {
          terms[term++] = byEntry[entry] * byDriver;
        }
      }
    }
    for (int slot : analysis.formulas()) {
      if (slot < model.slots().firstParameter()) {
        int delay = slot - model.slots().firstDelayed();
        if (analysis.moving().get(model.tables().delayTables().delays().get(delay).source())) {
          terms[term++] = immediacy[delay];
        }
        continue;
      }
      int[] inputs = model.slots().inputsOf(slot);
      double[] slopes = partials.of(slot, v, analysis.moving());
      for (int i = 0; i < inputs.length; i++) {
        if (analysis.moving().get(inputs[i])) {
          terms[term++] = Double.isFinite(slopes[i]) ? slopes[i] : 0;
        }
      }
    }
    return terms;
  }

  /** Factors the identity less some terms. */
  public void factor(double[] given) {
    lu.factor(given);
  }

  public void solve(double[] b, boolean transposed) {
    int size = model.slots().variables();
    System.arraycopy(b, 0, unknowns, 0, size);
    Arrays.fill(unknowns, size, unknowns.length, 0);
    if (transposed) {
      lu.solveTransposed(unknowns);
    } else {
      lu.solve(unknowns);
    }
    System.arraycopy(unknowns, 0, b, 0, size);
  }

  /**
   * Incomplete factors need more iterations, and are worth it only where the equations are very
   * stiff.
   */
  public double solveCost() {
    SparseLu.Pattern pattern = analysis.pattern();
    return (pattern.complete() ? 1 : 5)
        * (pattern.columns().length
            + (3.0 * terms.length + 2.0 * pattern.updates()) / SOLVES_PER_FACTOR);
  }
}
