package org.cinchona.runtime.internal.readings;

import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.adjoint.Activity;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;

/**
 * Formulas of a run at several instants, as one graph. The run only copies out what they read, and
 * then all points of one shape are computed in one loop.
 */
public final class Readings {
  /**
   * When the parts of a formula are read.
   *
   * @param from where an increase starts
   * @param time where it ends
   * @param levels where all else is read
   * @param observed the value that a density is of
   */
  public record When(double from, double time, double levels, double observed) {}

  /** Times that differ only in their last digits are one instant. */
  private static final double SAME = 1e-9;

  private final LinkedModel model;
  private final Slots slots;
  private final Cells cells;
  private final FormulaGraph.Builder varying;
  private final FormulaGraph.Builder constant;

  /** The counters that start from 0 at each instant, so that a tiny growth keeps its digits. */
  private final BitSet restarted;

  private final BitSet changing;
  private final BitSet ofInterval;
  private final int observed;
  private final Map<IntBuffer, Integer> formulas = new HashMap<>();
  private final Map<Double, Integer> constants = new HashMap<>();

  /** For each instant, the cell of each slot that is copied, and of each that is known there. */
  private final NavigableMap<Double, Map<Integer, Integer>> copies = new TreeMap<>();

  private final Map<List<Object>, Integer> known = new HashMap<>();
  private final BitSet counters = new BitSet();

  public Readings(Activity activity, Cells cells, DoubleStream instants) {
    model = activity.model;
    slots = model.slots();
    this.cells = cells;
    varying = new FormulaGraph.Builder(model, cells.varying);
    constant = new FormulaGraph.Builder(model, cells.varying);
    changing = (BitSet) activity.varying.clone();
    restarted = new BitSet();
    restarted.set(slots.active(), slots.variables());
    restarted.andNot(activity.touchedAtInstants());
    observed =
        model.tables().observations().stream()
            .mapToInt(ModelTables.Observation::observed)
            .findAny()
            .orElseThrow();
    BitSet leaves = new BitSet();
    leaves.set(observed);
    IntStream.range(0, slots.size())
        .filter(slot -> slots.is(Slots.INCREASE, slot))
        .forEach(leaves::set);
    ofInterval = slots.withReaders(leaves);
    instants.sorted().forEachOrdered(time -> copies.putIfAbsent(instant(time), new TreeMap<>()));
  }

  private double instant(double time) {
    Double near = copies.ceilingKey(time - SAME);
    return near != null && near < time + SAME ? near : time;
  }

  /** Returns the cell that holds a slot's value. Each time must be one of the instants. */
  public int cell(int slot, When when) {
    if (!model.isDynamic(slot)) {
      return slot;
    }
    if (slot == observed) {
      return constants.computeIfAbsent(when.observed(), cells::add);
    }
    List<Object> key = List.of(slot, ofInterval.get(slot) ? when : instant(when.levels()));
    Integer cell = known.get(key);
    if (cell == null) {
      cell = newCell(slot, when);
      known.put(key, cell);
    }
    return cell;
  }

  private int newCell(int slot, When when) {
    if (slot < slots.firstParameter()) {
      return restarted.get(slot)
          ? growth(IntStream.of(slot), -1, when.levels())
          : copy(slot, instant(when.levels()));
    }
    int[] inputs = slots.inputsOf(slot);
    if (!slots.is(Slots.INCREASE, slot)) {
      int[] own = new int[inputs.length];
      for (int i = 0; i < own.length; i++) {
        own[i] = cell(inputs[i], when);
      }
      return formula(FormulaGraph.kindOf(model, slot), own);
    }
    if (terms(inputs[0]).allMatch(restarted::get)) {
      return growth(terms(inputs[0]), when.from(), when.time());
    }
    return formula(
        FormulaGraph.DIFFERENCE,
        cell(inputs[0], new When(when.from(), when.time(), when.time(), 0)),
        cell(inputs[0], new When(when.from(), when.from(), when.from(), 0)));
  }

  private IntStream terms(int slot) {
    return slots.is(Slots.COUNT, slot)
        ? Arrays.stream(slots.inputsOf(slot)).flatMap(this::terms)
        : IntStream.of(slot);
  }

  private int growth(IntStream variables, double from, double to) {
    Set<Double> ends = copies.subMap(instant(from), false, instant(to), true).keySet();
    int[] parts =
        variables
            .flatMap(
                variable -> {
                  counters.set(variable);
                  return ends.stream().mapToInt(end -> copy(variable, end));
                })
            .toArray();
    return parts.length == 1 ? parts[0] : formula(FormulaGraph.SUM, parts);
  }

  private int copy(int slot, double instant) {
    return Objects.requireNonNull(copies.get(instant))
        .computeIfAbsent(
            slot,
            unused -> {
              int cell = cells.add(0);
              cells.varying.set(cell, slot != slots.time() && cells.varying.get(slot));
              changing.set(cell);
              return cell;
            });
  }

  private int formula(int kind, int... inputs) {
    int[] key = Arrays.copyOf(inputs, inputs.length + 1);
    key[inputs.length] = kind;
    return formulas.computeIfAbsent(
        IntBuffer.wrap(key),
        unused -> {
          int cell = cells.add(0);
          changing.set(cell, Arrays.stream(inputs).anyMatch(changing::get));
          (changing.get(cell) ? varying : constant).add(kind, cell, inputs);
          return cell;
        });
  }

  /**
   * What is done at one instant.
   *
   * @param pairs each slot that is copied, and its cell
   * @param counters those that start again from 0
   * @param switches whether a switch is among the slots
   */
  public record Instant(double time, int[] pairs, int[] counters, boolean switches) {}

  public List<Instant> instants() {
    int[] all = counters.stream().toArray();
    int lastSwitch = slots.time() + model.tables().switches().size();
    return copies.entrySet().stream()
        .map(
            instant ->
                new Instant(
                    instant.getKey(),
                    instant.getValue().entrySet().stream()
                        .flatMapToInt(copy -> IntStream.of(copy.getKey(), copy.getValue()))
                        .toArray(),
                    all,
                    instant.getValue().keySet().stream()
                        .anyMatch(slot -> slot > slots.time() && slot <= lastSwitch)))
        .toList();
  }

  /** Computes what reads the data alone, and returns the other formulas. */
  public FormulaGraph finish(double[] v) {
    constant.build().forward(v);
    return varying.build();
  }
}
