package org.cinchona.runtime.internal.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Doubles;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.ResumableRun;
import org.cinchona.runtime.internal.run.Runner;
import org.cinchona.runtime.internal.run.Runs;
import org.jspecify.annotations.Nullable;

/**
 * The past that a scenario has in common with others. It is run with the first scenario's value of
 * each parameter that has no effect yet, so it is the same whichever scenarios are asked for.
 */
public final class SharedPast {
  /** The most values that the rows of a shared past may hold. */
  private static final long MAX_VALUES = 4_000_000;

  record Key(Doubles parameters, double end, Options options, Runs.Accuracy accuracy) {}

  /** The first time at which a scenario's own values can have an effect. */
  final double end;

  final Pasts kept;
  private final LinkedModel model;
  private final double[] values;
  private final boolean isOwn;
  private final Supplier<Network> own;
  private @Nullable Network network;

  /**
   * Finds the past of a scenario.
   *
   * @param fixed its values for the mean field
   * @param varied the parameters in which its rivals differ, beyond those that scenarios give
   * @param first gives the values of the first scenario
   * @param own gives its own network
   */
  public SharedPast(
      LinkedModel model,
      Pasts kept,
      double[] fixed,
      Set<Integer> varied,
      Supplier<double[]> first,
      Supplier<Network> own) {
    this.model = model;
    this.own = own;
    this.kept = kept;
    List<StartTables.Onset> onsets = model.tables().startTables().onsets();
    boolean rivals = model.tables().scenarios().size() > 1 || !varied.isEmpty();
    double[] reference = rivals && !onsets.isEmpty() ? first.get() : fixed;
    BitSet given = parametersOfScenarios(varied);
    List<StartTables.Onset> late =
        onsets.stream()
            .filter(
                onset ->
                    rivals
                        && given.get(onset.parameter())
                        && Math.min(time(onset, fixed), time(onset, reference)) >= 0)
            .toList();
    double[] common = withValuesOf(fixed, reference, late);
    double earliest =
        late.stream()
            .mapToDouble(onset -> Math.min(time(onset, fixed), time(onset, common)))
            .min()
            .orElse(0);
    end = Math.max(0, earliest);
    values = earliest >= 0 ? common : fixed;
    isOwn = Arrays.equals(values, fixed);
  }

  /** Returns the parameters that a scenario gives, and those that are computed from them. */
  private BitSet parametersOfScenarios(Set<Integer> varied) {
    int first = model.slots().firstParameter();
    BitSet given = new BitSet();
    varied.forEach(parameter -> given.set(first + parameter));
    model
        .tables()
        .scenarios()
        .forEach(
            scenario ->
                Arrays.stream(scenario.parameters())
                    .forEach(parameter -> given.set(first + parameter)));
    int[] definitions = model.tables().definitions();
    for (int before = 0;
        before != given.cardinality() && !model.tables().startTables().onsets().isEmpty(); ) {
      before = given.cardinality();
      BitSet readers = model.slots().withReaders(given);
      IntStream.range(0, definitions.length)
          .filter(i -> definitions[i] >= 0 && readers.get(definitions[i]))
          .forEach(i -> given.set(first + i));
    }
    return given.get(first, model.slots().firstLiteral());
  }

  private static double time(StartTables.Onset onset, double[] v) {
    return Arrays.stream(onset.times())
        .mapToDouble(slot -> v[slot])
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  private double[] withValuesOf(
      double[] fixed, double[] reference, List<StartTables.Onset> onsets) {
    Slots slots = model.slots();
    BitSet changed = new BitSet();
    onsets.stream()
        .mapToInt(onset -> slots.firstParameter() + onset.parameter())
        .filter(slot -> Double.compare(fixed[slot], reference[slot]) != 0)
        .forEach(changed::set);
    if (changed.isEmpty()) {
      return fixed;
    }
    double[] v = fixed.clone();
    changed.stream().forEach(slot -> v[slot] = reference[slot]);
    slots.withReaders(changed).stream()
        .filter(slot -> slot >= slots.firstComputed() && !model.isDynamic(slot))
        .forEach(slot -> model.evaluate(slot, v));
    return v;
  }

  /** Returns the values of the parameters. */
  Doubles key() {
    return new Doubles(
        Arrays.copyOfRange(values, model.slots().firstParameter(), model.slots().firstLiteral()));
  }

  synchronized Network meanField() {
    if (network == null) {
      network = isOwn ? own.get() : new Network(model, values);
    }
    return network;
  }

  /** Tells whether a run with some rows has a past that is worth sharing, and small enough. */
  public boolean isShared(double[] times) {
    return end > 0
        && times[times.length - 1] > 0
        && !model.eventTables().steps().fixed()
        && model.eventTables().central().isEmpty()
        && Arrays.stream(times).filter(time -> time < end).count() * model.slots().firstParameter()
            <= MAX_VALUES;
  }

  /** Returns the past's run, which {@code make} prepares if nobody has made it yet. */
  public Runner.Past run(
      Options options,
      Runs.Accuracy accuracy,
      double[] times,
      Function<Network, ResumableRun> make) {
    double until = Math.min(end, options.until());
    return kept.runs.get(
        new Key(key(), until, options, accuracy),
        () -> {
          ResumableRun run = make.apply(meanField());
          List<double[]> rows = new ArrayList<>();
          run.start(0, 0);
          run.runToJustBefore(
              until,
              new Stepper.Outputs() {
                @Override
                public double nextTime() {
                  return rows.size() < times.length ? times[rows.size()] : Double.POSITIVE_INFINITY;
                }

                @Override
                public void accept(double[] v) {
                  rows.add(Arrays.copyOf(v, model.slots().firstParameter()));
                }
              });
          return new Runner.Past(rows, new ResumableRun.Snapshot(run));
        });
  }
}
