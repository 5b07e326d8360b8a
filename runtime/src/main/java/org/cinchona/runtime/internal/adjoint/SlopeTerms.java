package org.cinchona.runtime.internal.adjoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.RunFault;
import org.cinchona.runtime.internal.field.SparseProduct;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.Buckets;
import org.cinchona.runtime.internal.readings.Cells;

/**
 * The slopes as a sparse matrix times the variables and the fluxes. A channel whose driver is fixed
 * is part of the matrix. Its weights are sums of the transitions' coefficients.
 */
final class SlopeTerms {
  private static final double EMPTY = 1e-9;

  private final LinkedModel model;

  /** For each flux, a transition of its channel. */
  private final int[] examples;

  /** Each term's variable and channel; then its row and its cell. Those that vary come first. */
  private final int[] rows;

  private final int[] columns;
  private final int varying;
  private final double[] weights;
  private final double[] adjoints;

  /** Triples of a term, the cell of a coefficient, and a change. */
  private final int[] parts;

  /** The cell of each coefficient that varies, with its transition. */
  private final int[] coefficients;

  private int[] fluxInputs = {};
  private SparseProduct matrix = new SparseProduct(0, new int[0], new int[0]);
  private SparseProduct transposed = matrix;

  /** Adds the formulas of the coefficients to {@code graph}. */
  SlopeTerms(
      Activity activity, BitSet needed, double[] v, Cells cells, FormulaGraph.Builder graph) {
    model = activity.model;
    TransitionTable transitions = model.transitions();
    Map<Integer, Integer> fluxes = new LinkedHashMap<>();
    Map<List<Integer>, List<int[]>> terms = new LinkedHashMap<>();
    IntStream.Builder checked = IntStream.builder();
    for (int transition : activity.possible(v)) {
      int[] changes = transitions.changesOf(transition);
      if (Arrays.stream(Buckets.firsts(changes)).noneMatch(needed::get)) {
        continue;
      }
      int[] factors = transitions.factors()[transition];
      int cell = cells.add(TransitionTable.coefficient(factors, v));
      if (activity.anyVaries(factors)) {
        graph.add(FormulaGraph.COEFFICIENT, cell, factors);
        checked.add(cell).add(transition);
      }
      int driver = transitions.driver()[transition];
      int channel = model.stoichiometry().channelOf()[transition];
      if (model.isDynamic(driver)) {
        fluxes.putIfAbsent(channel, transition);
      } else if (activity.anyVaries(driver) || v[driver] != 1) {
        int coefficient = cell;
        cell = cells.add(0);
        graph.add(FormulaGraph.FLUX, cell, driver, coefficient);
      }
      for (int i = 0; i < changes.length; i += 2) {
        if (needed.get(changes[i])) {
          terms
              .computeIfAbsent(List.of(changes[i], channel), key -> new ArrayList<>())
              .add(new int[] {cell, changes[i + 1]});
        }
      }
    }
    examples = fluxes.values().stream().mapToInt(Integer::intValue).toArray();
    coefficients = checked.build().toArray();
    Predicate<Map.Entry<List<Integer>, List<int[]>>> varies =
        term -> term.getValue().stream().anyMatch(part -> cells.varying.get(part[0]));
    List<Map.Entry<List<Integer>, List<int[]>>> sorted =
        Stream.concat(
                terms.entrySet().stream().filter(varies),
                terms.entrySet().stream().filter(varies.negate()))
            .toList();
    varying = (int) sorted.stream().filter(varies).count();
    rows = sorted.stream().mapToInt(term -> term.getKey().get(0)).toArray();
    columns = sorted.stream().mapToInt(term -> term.getKey().get(1)).toArray();
    IntStream.Builder triples = IntStream.builder();
    for (int term = 0; term < rows.length; term++) {
      for (int[] part : sorted.get(term).getValue()) {
        triples.add(term).add(part[0]).add(part[1]);
      }
    }
    parts = triples.build().toArray();
    weights = new double[rows.length];
    adjoints = new double[varying];
  }

  int fluxes() {
    return examples.length;
  }

  /** Returns the sources, and the drivers that change. */
  BitSet read() {
    BitSet read = new BitSet();
    Arrays.stream(examples).forEach(each -> read.set(model.transitions().driver()[each]));
    Arrays.stream(columns)
        .map(channel -> model.stoichiometry().source()[channel])
        .filter(source -> source >= 0)
        .forEach(read::set);
    return read;
  }

  /** Adds the fluxes to a graph, and turns variables and channels into rows and cells. */
  void place(FormulaGraph.Builder graph, IntUnaryOperator cellOf, int firstFlux, int[] variables) {
    StoichiometryMatrix channels = model.stoichiometry();
    int[] cellOfChannel = Arrays.stream(channels.source()).map(cellOf).toArray();
    fluxInputs = new int[2 * examples.length];
    for (int i = 0; i < examples.length; i++) {
      int channel = channels.channelOf()[examples[i]];
      fluxInputs[2 * i] = cellOf.applyAsInt(channels.driver()[channel]);
      fluxInputs[2 * i + 1] = cellOfChannel[channel];
      graph.add(FormulaGraph.FLUX, firstFlux + i, fluxInputs[2 * i], fluxInputs[2 * i + 1]);
      cellOfChannel[channel] = firstFlux + i;
    }
    int[] rowOf = new int[model.slots().variables()];
    IntStream.range(0, variables.length).forEach(row -> rowOf[variables[row]] = row);
    Arrays.setAll(rows, term -> rowOf[rows[term]]);
    Arrays.setAll(columns, term -> cellOfChannel[columns[term]]);
    matrix = new SparseProduct(variables.length, rows, columns);
    transposed = new SparseProduct(cellOf.applyAsInt(-1) + 1, columns, rows);
  }

  void load(double[] v) {
    for (int i = 0; i < coefficients.length; i += 2) {
      if (Double.isNaN(v[coefficients[i]])) {
        throw fault(coefficients[i + 1]);
      }
    }
    Arrays.fill(weights, 0);
    for (int i = 0; i < parts.length; i += 3) {
      weights[parts[i]] += parts[i + 2] * v[parts[i + 1]];
    }
    matrix.setWeights(weights);
    transposed.setWeights(weights);
  }

  void unload(double[] a) {
    for (int i = 0; i < parts.length && parts[i] < varying; i += 3) {
      a[parts[i + 1]] += parts[i + 2] * adjoints[parts[i]];
    }
    Arrays.fill(adjoints, 0);
  }

  void multiply(double[] u, double[] out) {
    Arrays.fill(out, 0);
    matrix.addTo(u, out);
  }

  void multiplyTransposed(double[] u, double[] ofSlopes, double[] b) {
    transposed.addTo(ofSlopes, b);
    for (int term = 0; term < adjoints.length; term++) {
      adjoints[term] += ofSlopes[rows[term]] * u[columns[term]];
    }
  }

  /** A solver may pass the point where a rate reaches zero by about its tolerance. */
  void check(double[] u, double tolerance) {
    for (int i = 0; i < fluxInputs.length; i += 2) {
      double rate = u[fluxInputs[i]];
      if (!(rate > -tolerance && rate < Double.POSITIVE_INFINITY) && u[fluxInputs[i + 1]] > EMPTY) {
        throw fault(examples[i / 2]);
      }
    }
  }

  private RunFault fault(int transition) {
    ModelTables.Declaration written = model.declarationOf(transition);
    return written
        .site()
        .fault(
            "C601",
            "the rate of '" + written.name() + "' is negative or not finite",
            "check the values that it reads, and their priors");
  }
}
