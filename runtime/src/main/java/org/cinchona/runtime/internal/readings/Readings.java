package org.cinchona.runtime.internal.readings;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Switches;

/**
 * The one plan of what a likelihood or a target reads from a run: formulas at several instants, as
 * one graph. The run only copies out what they read, and then all of one shape are computed in one
 * loop. Its array of cells starts with the model's slots. One thread uses it.
 */
public final class Readings {
  /** The variables whose growth is read, in the order of the array that {@link #take} is given. */
  public final int[] growing;

  private final ReadingsBuilder built;
  private final LinkedModel model;
  private final List<Probe> wanted;
  private final int[] probes;
  private final List<ReadingsBuilder.Instant> instants;
  private final FormulaGraph constants;
  private final FormulaGraph all;
  private final Switches switches;

  /** With {@code followsGrowth}, the run adds up each stretch's growth apart from the totals. */
  public Readings(LinkedModel model, Cells cells, List<Probe> wanted, boolean followsGrowth) {
    this.model = model;
    this.wanted = wanted;
    built = new ReadingsBuilder(model, cells, wanted, followsGrowth);
    probes = wanted.stream().mapToInt(built::cell).toArray();
    growing = built.growing();
    instants = built.instants();
    constants = built.graph(List.of(ReadingsBuilder.CONSTANT));
    all = built.graph(IntStream.range(0, instants.size()).boxed().toList());
    switches = new Switches(model);
  }

  /** Returns the cell of the probe with a number. */
  public int cellOf(int probe) {
    return probes[probe];
  }

  public int probes() {
    return probes.length;
  }

  public int instants() {
    return instants.size();
  }

  public double timeOf(int instant) {
    return instants.get(instant).time();
  }

  /** Returns the number of the instant that one of the probes' times belongs to. */
  public int instantAt(double time) {
    return built.instantAt(time);
  }

  /** Computes what reads only the data, and fixed values that have no adjoints. */
  public void computeConstants(double[] v) {
    constants.forward(v);
  }

  /** Copies out what is read at an instant, from the slots and from the growth, which it clears. */
  public void take(int instant, double[] v, double[] growth) {
    ReadingsBuilder.Instant now = instants.get(instant);
    if (now.readsSwitches()) {
      switches.set(v[model.slots().time()], v);
    }
    int[] copies = now.copies();
    for (int i = 0; i < copies.length; i += 2) {
      v[copies[i + 1]] = v[copies[i]];
    }
    int[] growths = now.growths();
    for (int i = 0; i < growths.length; i += 2) {
      v[growths[i + 1]] = growth[growths[i]];
    }
    Arrays.fill(growth, 0);
  }

  /** Takes the adjoints back over {@link #take}. It sets those of the growth. */
  public void takeBack(int instant, double[] a, double[] ofGrowth) {
    int[] copies = instants.get(instant).copies();
    for (int i = 0; i < copies.length; i += 2) {
      a[copies[i]] += a[copies[i + 1]];
    }
    a[model.slots().time()] = 0;
    Arrays.fill(ofGrowth, 0);
    int[] growths = instants.get(instant).growths();
    for (int i = 0; i < growths.length; i += 2) {
      ofGrowth[growths[i]] = a[growths[i + 1]];
    }
  }

  /** Returns the formulas of all instants. */
  public FormulaGraph formulas() {
    return all;
  }

  /** Returns the formulas that an instant completes, for a filter that weighs runs as they go. */
  public FormulaGraph formulasAt(int instant) {
    return built.graph(List.of(instant));
  }

  /** Returns, for each instant, the cells that are known by then and are still to be read. */
  public int[][] carried() {
    return built.carried(probes, wanted);
  }
}
