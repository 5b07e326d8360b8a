package org.cinchona.runtime.internal.field;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.SlopeWeights;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.Network;
import org.jspecify.annotations.Nullable;

/**
 * The vector field: the slopes that some transitions give some variables, at drivers that are up to
 * date. It is a sparse matrix times the unknowns and the fluxes. A channel whose driver is fixed
 * has no flux, and is part of the matrix.
 *
 * <p>For a small model the compiler has written the rows of the active variables out, and the
 * forward sweep calls that code. One thread uses a field.
 */
public final class Field {
  /**
   * What a field is of.
   *
   * @param variables the variable of each row of the slopes
   * @param unknowns how many of those are read, from the first cells of the values
   * @param cellOf where each slot is among the values
   * @param moves whether a driver can change from one sweep to the next
   */
  public record Scope(
      int[] transitions,
      int[] variables,
      int unknowns,
      IntUnaryOperator cellOf,
      IntPredicate moves) {
    private static Scope of(LinkedModel model, int[] transitions, int rows, int unknowns) {
      return new Scope(
          transitions,
          IntStream.range(0, rows).toArray(),
          unknowns,
          slot -> slot,
          model::isDynamic);
    }
  }

  final LinkedModel model;
  final Scope scope;
  final Terms terms;

  /** How many rows come from generated code, or -1 where it has none. */
  private final int generated;

  /** How many channels' fluxes follow the slopes. */
  private final int counted;

  private final SlopeWeights layout;
  private final Terms tabled;

  /** The unknowns, or the generated slopes; then the fluxes; and last, 1. */
  private final double[] x;

  /**
   * For each flux with a source: its place in {@link #x}, and the cells of its driver and source.
   */
  private final int[] sourced;

  /** For each flux that is a total: its place, and the cell of its driver. */
  private final int[] totals;

  /** For each tabled term: its place in {@link #x}, and the cell of its fixed driver or -1. */
  private final int[] columns;

  private final int[] fixedDrivers;
  private final double[] termWeights;
  private final SparseProduct matrix;
  private double[] weights = {};
  private @Nullable Reverse reverse;

  /** Returns the field of all of a network's variables. */
  public static Field whole(Network network) {
    Slots slots = network.model().slots();
    return of(network, network.live(), slots.variables(), slots.active(), 0);
  }

  /** Returns the field of the continuous variables, for counts that are held. */
  public static Field continuous(Network network) {
    int size = network.model().slots().continuous();
    return of(
        network,
        Arrays.stream(network.live()).filter(each -> !network.isDiscrete(each)).toArray(),
        size,
        size,
        0);
  }

  /** Returns the field of the active variables. After their slopes come the discrete fluxes. */
  public static Field counting(Network network) {
    int size = network.model().slots().active();
    return of(network, network.live(), size, size, network.model().stoichiometry().discrete());
  }

  private static Field of(Network network, int[] transitions, int rows, int unknowns, int counted) {
    LinkedModel model = network.model();
    Field field =
        new Field(
            model,
            Scope.of(model, transitions, rows, unknowns),
            model.kernel().isStraightLine(),
            counted);
    field.setWeights(network.weights(), network.start());
    return field;
  }

  /** Creates a field over any cells. Its weights are by entry. */
  public Field(LinkedModel model, Scope scope) {
    this(model, scope, false, 0);
  }

  private Field(LinkedModel model, Scope scope, boolean straight, int counted) {
    this.model = model;
    this.scope = scope;
    this.counted = counted;
    StoichiometryMatrix channels = model.stoichiometry();
    int unknowns = scope.unknowns();
    generated = straight ? unknowns : -1;
    layout = straight ? model.weights() : SlopeWeights.byEntry(model.transitions(), channels);
    terms = Terms.of(model, scope.transitions(), scope.variables());
    tabled = straight ? terms.within(unknowns, scope.variables().length) : terms;
    int[] places = new int[channels.channels()];
    int first = straight ? channels.discrete() : counted;
    Arrays.setAll(places, channel -> channel < first ? unknowns + channel : -1);
    int[] fluxes = straight ? new int[0] : channelsWithFluxes();
    int size = unknowns + first;
    for (int channel : fluxes) {
      places[channel] = channel < first ? places[channel] : size++;
    }
    x = new double[size + 1];
    x[size] = 1;
    IntUnaryOperator driverOf = channel -> scope.cellOf().applyAsInt(channels.driver()[channel]);
    IntUnaryOperator sourceOf =
        channel ->
            channels.source()[channel] < 0
                ? x.length - 1
                : scope.cellOf().applyAsInt(channels.source()[channel]);
    sourced =
        Arrays.stream(fluxes)
            .filter(channel -> channels.source()[channel] >= 0)
            .flatMap(
                each ->
                    IntStream.of(
                        places[each], driverOf.applyAsInt(each), sourceOf.applyAsInt(each)))
            .toArray();
    totals =
        Arrays.stream(fluxes)
            .filter(channel -> channels.source()[channel] < 0)
            .flatMap(each -> IntStream.of(places[each], driverOf.applyAsInt(each)))
            .toArray();
    columns =
        Arrays.stream(tabled.channels())
            .map(each -> places[each] >= 0 ? places[each] : sourceOf.applyAsInt(each))
            .toArray();
    fixedDrivers =
        Arrays.stream(tabled.channels())
            .map(each -> places[each] >= 0 ? -1 : driverOf.applyAsInt(each))
            .toArray();
    termWeights = new double[tabled.size()];
    matrix = new SparseProduct(scope.variables().length, tabled.rows(), columns);
  }

  private int[] channelsWithFluxes() {
    StoichiometryMatrix channels = model.stoichiometry();
    BitSet live = new BitSet();
    Arrays.stream(terms.channels()).forEach(live::set);
    Arrays.stream(scope.transitions())
        .map(each -> channels.channelOf()[each])
        .filter(channel -> channel < counted)
        .forEach(live::set);
    return live.stream()
        .filter(
            channel ->
                channel < counted
                    || scope.moves().test(channels.driver()[channel])
                    || (channels.source()[channel] >= 0
                        && scope.cellOf().applyAsInt(channels.source()[channel])
                            >= scope.unknowns()))
        .toArray();
  }

  /** Takes the channels' weights, which it does not copy, and the values of the fixed drivers. */
  public void setWeights(double[] given, double[] v) {
    weights = given;
    if (termWeights.length > 0) {
      double[] byEntry = weightsByEntry();
      for (int term = 0; term < termWeights.length; term++) {
        termWeights[term] = byEntry[tabled.entries()[term]] * fixedPart(term, v);
      }
      matrix.setWeights(termWeights);
    }
    if (reverse != null) {
      reverse.transposed.setWeights(termWeights);
    }
  }

  private double fixedPart(int term, double[] v) {
    return fixedDrivers[term] < 0 ? 1 : Functions.usable(v[fixedDrivers[term]]);
  }

  double[] weightsByEntry() {
    return layout.toEntries(weights);
  }

  /** Returns the work of a forward sweep, in multiplications or so. */
  public double cost() {
    return (generated < 0 ? 2.0 * (sourced.length / 3 + totals.length / 2) : 0.5 * terms.size())
        + matrix.size();
  }

  /** The forward sweep: writes the slopes at some values. */
  public void slopes(double[] v, double[] out) {
    int rows = scope.variables().length;
    if (generated == rows && (counted > 0 || rows == model.slots().continuous())) {
      runGenerated(v, out, counted > 0);
      return;
    }
    if (generated >= 0) {
      runGenerated(v, x, true);
      System.arraycopy(x, 0, out, 0, generated);
    } else {
      gather(v);
    }
    Arrays.fill(out, Math.max(0, generated), rows, 0);
    matrix.addTo(x, out);
    System.arraycopy(x, scope.unknowns(), out, rows, counted);
  }

  private void runGenerated(double[] v, double[] out, boolean discrete) {
    model.kernel().continuousSlopes(v, weights, out);
    if (discrete) {
      model.kernel().discreteSlopes(v, weights, out);
    }
  }

  private void gather(double[] v) {
    System.arraycopy(v, 0, x, 0, scope.unknowns());
    for (int i = 0; i < sourced.length; i += 3) {
      x[sourced[i]] = Functions.usable(v[sourced[i + 1]]) * v[sourced[i + 2]];
    }
    for (int i = 0; i < totals.length; i += 2) {
      x[totals[i]] = Functions.usable(v[totals[i + 1]]);
    }
  }

  /** Returns the reverse sweep, which also finds the adjoints of the weights of some entries. */
  public Reverse reverse(IntPredicate varies) {
    reverse = new Reverse(varies);
    return reverse;
  }

  /** The reverse sweep of a field over cells. */
  public final class Reverse {
    private final SparseProduct transposed = new SparseProduct(x.length, columns, tabled.rows());
    private final double[] ofX = new double[x.length];

    /** The terms whose weights vary, with their rows, their columns and their adjoints. */
    private final int[] varying;

    private final int[] rowOf;
    private final int[] columnOf;
    private final double[] ofTerms;

    private Reverse(IntPredicate varies) {
      varying =
          IntStream.range(0, tabled.size())
              .filter(term -> varies.test(tabled.entries()[term]))
              .toArray();
      rowOf = Arrays.stream(varying).map(term -> tabled.rows()[term]).toArray();
      columnOf = Arrays.stream(varying).map(term -> columns[term]).toArray();
      ofTerms = new double[varying.length];
      transposed.setWeights(termWeights);
    }

    /** Takes the adjoints of the slopes at some values, and adds to the adjoints of those. */
    public void sweep(double[] v, double[] ofSlopes, double[] a) {
      gather(v);
      for (int i = 0; i < ofTerms.length; i++) {
        ofTerms[i] += ofSlopes[rowOf[i]] * x[columnOf[i]];
      }
      Arrays.fill(ofX, 0);
      transposed.addTo(ofSlopes, ofX);
      for (int i = 0, unknowns = scope.unknowns(); i < unknowns; i++) {
        a[i] += ofX[i];
      }
      for (int i = 0; i < sourced.length; i += 3) {
        double rate = v[sourced[i + 1]];
        if (rate >= 0 && rate < Double.POSITIVE_INFINITY) {
          a[sourced[i + 1]] += ofX[sourced[i]] * v[sourced[i + 2]];
          a[sourced[i + 2]] += ofX[sourced[i]] * rate;
        }
      }
      for (int i = 0; i < totals.length; i += 2) {
        double rate = v[totals[i + 1]];
        a[totals[i + 1]] += rate >= 0 && rate < Double.POSITIVE_INFINITY ? ofX[totals[i]] : 0;
      }
    }

    /** Moves what the sweeps have found for the weights to an array by entry. */
    public void takeWeights(double[] v, double[] byEntry) {
      for (int i = 0; i < varying.length; i++) {
        byEntry[tabled.entries()[varying[i]]] += ofTerms[i] * fixedPart(varying[i], v);
        ofTerms[i] = 0;
      }
    }
  }
}
