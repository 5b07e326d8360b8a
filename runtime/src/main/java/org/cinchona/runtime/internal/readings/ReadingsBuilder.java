package org.cinchona.runtime.internal.readings;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;

/** Writes probes out as formulas over cells. What two probes share is computed once. */
final class ReadingsBuilder {
  /** In place of an instant: a cell that is known before the run. */
  static final int CONSTANT = -1;

  /**
   * What is copied out at one instant.
   *
   * @param copies each slot and its cell
   * @param growths each place among the growing variables, and its cell
   */
  record Instant(double time, int[] copies, int[] growths, boolean readsSwitches) {}

  /**
   * A formula like that of a slot; or with a slot of -1, one of a kind that has no generated code.
   */
  private record Formula(int slot, int kind, int cell, int[] inputs) {}

  private final LinkedModel model;
  private final Slots slots;
  private final Cells cells;
  private final boolean followsGrowth;
  private final double[] times;
  private final BitSet observed = new BitSet();

  /** The slots that read an increase or an observed value. */
  private final BitSet ofInterval;

  /** For each instant, the cell of each slot that is copied, and of each variable's growth. */
  private final List<Map<Integer, Integer>> copies;

  private final List<Map<Integer, Integer>> growths;

  /** The instant that completes each cell of the run, and the formulas that each completes. */
  private final Map<Integer, Integer> completed = new HashMap<>();

  private final Map<Integer, List<Formula>> formulas = new HashMap<>();
  private final Map<Probe, Integer> known = new HashMap<>();
  private final Map<IntBuffer, Integer> alike = new HashMap<>();
  private final Map<Double, Integer> constants = new HashMap<>();

  ReadingsBuilder(LinkedModel model, Cells cells, List<Probe> probes, boolean followsGrowth) {
    this.model = model;
    this.cells = cells;
    this.followsGrowth = followsGrowth;
    slots = model.slots();
    model.tables().observations().forEach(data -> observed.set(data.observed()));
    BitSet leaves = (BitSet) observed.clone();
    IntStream.range(0, slots.size())
        .filter(slot -> slots.is(Slots.INCREASE, slot))
        .forEach(leaves::set);
    ofInterval = slots.withReaders(leaves);
    times =
        model
            .instants()
            .distinct(
                probes.stream()
                    .flatMapToDouble(
                        probe -> DoubleStream.of(probe.from(), probe.levels(), probe.time())));
    copies = Stream.<Map<Integer, Integer>>generate(TreeMap::new).limit(times.length).toList();
    growths = Stream.<Map<Integer, Integer>>generate(TreeMap::new).limit(times.length).toList();
  }

  /** Each instant has the earliest of its times. */
  int instantAt(double time) {
    int place = Arrays.binarySearch(times, time + 0.0);
    return place < 0 ? -place - 2 : place;
  }

  /** Returns the cell that holds a probe's value. */
  int cell(Probe probe) {
    int slot = probe.slot();
    if (!model.isDynamic(slot)) {
      return slot;
    }
    if (observed.get(slot)) {
      return constant(probe.observed());
    }
    Probe key = ofInterval.get(slot) ? probe : Probe.at(slot, times[instantAt(probe.levels())]);
    Integer cell = known.get(key);
    if (cell == null) {
      cell =
          slot < slots.firstParameter()
              ? copy(copies, slot, instantAt(probe.levels()))
              : slots.is(Slots.INCREASE, slot)
                  ? increase(slots.inputsOf(slot)[0], probe)
                  : like(slot, input -> cell(probe.of(input)));
      known.put(key, cell);
    }
    return cell;
  }

  private int constant(double value) {
    return constants.computeIfAbsent(value, cells::add);
  }

  /** A tiny increase of a large total keeps its digits only if it is worked out from the growth. */
  private int increase(int total, Probe probe) {
    int end = cell(Probe.at(total, probe.time()));
    int start = cell(Probe.at(total, probe.from()));
    if (!followsGrowth) {
      return formula(-1, FormulaGraph.DIFFERENCE, end, start);
    }
    int first = instantAt(probe.from()) + 1;
    int last = instantAt(probe.time());
    IntUnaryOperator growth =
        variable ->
            first == last
                ? copy(growths, variable, last)
                : formula(
                    -1,
                    Slots.COUNT,
                    IntStream.rangeClosed(first, last)
                        .map(instant -> copy(growths, variable, instant))
                        .toArray());
    return formula(
        -1,
        FormulaGraph.DIFFERENCE,
        end,
        start,
        with(total, probe.time(), growth, new HashMap<>()),
        with(total, probe.time(), variable -> constant(0), new HashMap<>()));
  }

  /** Returns the cell of a slot at a time, with other cells for the variables. */
  private int with(int slot, double time, IntUnaryOperator variables, Map<Integer, Integer> done) {
    if (slot < slots.variables()) {
      return variables.applyAsInt(slot);
    }
    if (slot < slots.firstComputed() || !model.isDynamic(slot)) {
      return cell(Probe.at(slot, time));
    }
    Integer cell = done.get(slot);
    if (cell == null) {
      cell = like(slot, input -> with(input, time, variables, done));
      done.put(slot, cell);
    }
    return cell;
  }

  private int copy(List<Map<Integer, Integer>> from, int slot, int instant) {
    return from.get(instant)
        .computeIfAbsent(
            slot,
            unused -> {
              int cell = cells.add(0);
              cells.varying.set(cell, slot != slots.time() && cells.varying.get(slot));
              completed.put(cell, instant);
              return cell;
            });
  }

  private int like(int slot, IntUnaryOperator cellOf) {
    int[] inputs = slots.inputsOf(slot).clone();
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = cellOf.applyAsInt(inputs[i]);
    }
    return formula(slot, slots.kindOf(slot), inputs);
  }

  private int formula(int slot, int kind, int... inputs) {
    int[] key = Arrays.copyOf(inputs, inputs.length + 2);
    key[inputs.length] = kind;
    key[inputs.length + 1] = kind == Slots.FORMULA ? slot : -1;
    return alike.computeIfAbsent(
        IntBuffer.wrap(key),
        unused -> {
          int cell = cells.add(0);
          int instant = Arrays.stream(inputs).map(this::completedAt).max().orElse(CONSTANT);
          completed.put(cell, instant);
          formulas
              .computeIfAbsent(instant, each -> new ArrayList<>())
              .add(new Formula(slot, kind, cell, inputs));
          return cell;
        });
  }

  /** A fixed value with an adjoint may change from run to run, so what reads it is no constant. */
  private int completedAt(int cell) {
    return completed.getOrDefault(cell, cells.varying.get(cell) ? 0 : CONSTANT);
  }

  /** Returns the formulas that some instants complete. */
  FormulaGraph graph(List<Integer> instants) {
    FormulaGraph.Builder graph = new FormulaGraph.Builder(model, cells.varying);
    for (int instant : instants) {
      for (Formula formula : formulas.getOrDefault(instant, List.of())) {
        if (formula.slot() < 0) {
          graph.add(formula.kind(), formula.cell(), formula.inputs());
        } else {
          graph.addLike(formula.slot(), formula.cell(), formula.inputs());
        }
      }
    }
    return graph.build();
  }

  int[] growing() {
    return growths.stream()
        .flatMap(each -> each.keySet().stream())
        .mapToInt(Integer::intValue)
        .sorted()
        .distinct()
        .toArray();
  }

  List<Instant> instants() {
    int[] growing = growing();
    int lastSwitch = slots.time() + model.tables().switches().size();
    return IntStream.range(0, times.length)
        .mapToObj(
            i ->
                new Instant(
                    times[i],
                    pairs(copies.get(i), slot -> slot),
                    pairs(growths.get(i), variable -> Arrays.binarySearch(growing, variable)),
                    copies.get(i).keySet().stream()
                        .anyMatch(slot -> slot > slots.time() && slot <= lastSwitch)))
        .toList();
  }

  private static int[] pairs(Map<Integer, Integer> map, IntUnaryOperator key) {
    return map.entrySet().stream()
        .flatMapToInt(entry -> IntStream.of(key.applyAsInt(entry.getKey()), entry.getValue()))
        .toArray();
  }

  /** See {@link Readings#carried}. A probe's cell is read at the end of its interval. */
  int[][] carried(int[] ofProbes, List<Probe> probes) {
    Map<Integer, Integer> lastRead = new TreeMap<>();
    formulas.forEach(
        (instant, all) ->
            all.forEach(
                formula ->
                    Arrays.stream(formula.inputs())
                        .forEach(input -> lastRead.merge(input, instant, Math::max))));
    IntStream.range(0, ofProbes.length)
        .forEach(i -> lastRead.merge(ofProbes[i], instantAt(probes.get(i).time()), Math::max));
    List<IntStream.Builder> carried =
        Stream.generate(IntStream::builder).limit(times.length).toList();
    lastRead.forEach(
        (cell, last) -> {
          for (int instant = completedAt(cell); instant != CONSTANT && instant < last; instant++) {
            carried.get(instant).add(cell);
          }
        });
    return carried.stream().map(each -> each.build().toArray()).toArray(int[][]::new);
  }
}
