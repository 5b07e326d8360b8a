package org.cinchona.runtime.internal.readings;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;

/** A model's data as probes: each point's density, and then the arguments of its distribution. */
public final class Observations {
  /**
   * One point of data.
   *
   * @param number its place among the points of all observations, as they are declared
   * @param probe the number of its first probe
   */
  public record Point(
      ModelTables.Observation observation, ModelTables.Point data, int number, int probe) {
    /** Returns the arguments of its distribution, once the readings are computed. */
    public double[] arguments(Readings readings, double[] v) {
      double[] arguments = new double[observation.arguments().length];
      Arrays.setAll(arguments, i -> v[readings.cellOf(probe + 1 + i)]);
      return arguments;
    }

    /** Returns the logarithm of its density, and stops a run in which it has none. */
    public double logDensity(Readings readings, double[] v) {
      double value = v[readings.cellOf(probe)];
      if (!(value < Double.POSITIVE_INFINITY)) {
        throw observation
            .site()
            .fault(
                Code.BAD_VALUE,
                "at "
                    + data.place()
                    + ", "
                    + observation.distribution().word()
                    + Arrays.stream(arguments(readings, v))
                        .mapToObj(Numbers::brief)
                        .collect(Collectors.joining(", ", "(", ")"))
                    + " is no distribution",
                "check the values that it reads, and their priors");
      }
      return value;
    }
  }

  public final List<Probe> probes = new ArrayList<>();

  /** The points, in order of time. */
  public final List<Point> points = new ArrayList<>();

  /** Takes the points up to a time. */
  public Observations(LinkedModel model, double until) {
    int number = 0;
    for (ModelTables.Observation observation : model.tables().observations()) {
      int[] read =
          IntStream.concat(
                  IntStream.of(observation.logDensity()), Arrays.stream(observation.arguments()))
              .toArray();
      BitSet outside = outsideIncreases(model.slots(), read);
      boolean increases = outside.stream().anyMatch(slot -> model.slots().is(Slots.INCREASE, slot));
      outside.clear(observation.observed());
      // Without levels beside an increase, the middle of a period need not be a stop.
      boolean levels = increases && !outside.get(0, model.slots().firstParameter()).isEmpty();
      for (ModelTables.Point data : observation.points()) {
        if (data.time() <= until) {
          points.add(new Point(observation, data, number, probes.size()));
          for (int slot : read) {
            probes.add(
                new Probe(
                    slot,
                    increases ? data.from() : data.time(),
                    data.time(),
                    levels ? data.middle() : data.time(),
                    data.value()));
          }
        }
        number++;
      }
    }
    points.sort(Comparator.comparingDouble(point -> point.data().time()));
  }

  /** Returns some slots and what they read, but not what an increase is of. */
  private static BitSet outsideIncreases(Slots slots, int[] roots) {
    BitSet read = new BitSet();
    Arrays.stream(roots).forEach(read::set);
    for (int slot = read.length() - 1; slot >= 0; slot = read.previousSetBit(slot - 1)) {
      if (!slots.is(Slots.INCREASE, slot)) {
        Arrays.stream(slots.inputsOf(slot)).forEach(read::set);
      }
    }
    return read;
  }
}
