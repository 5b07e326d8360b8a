package org.cinchona.runtime.internal.output;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/** Runs the parts of a model apart, and joins their rows. One thread uses it. */
public final class RunInParts {
  /**
   * What one part gives of one run, or the fault that left it with nothing.
   *
   * @param values its outputs, row after row
   * @param states its share of the diagrams' states
   * @param occupied for each output that is a count, the last stop up to which anyone was in it
   */
  public record Share(double[] values, double[] states, double[] occupied, @Nullable Fault fault)
      implements Serializable {}

  /** Makes one run of a part. */
  interface PartRunner {
    Share run(int number);
  }

  private final Setup setup;
  private final List<Part> parts;
  private final Function<Setup, PartRunner> runners;
  private final Map<Integer, PartRunner> kept = new HashMap<>();

  RunInParts(Setup setup, Function<Setup, PartRunner> runners) {
    this.setup = setup;
    this.runners = runners;
    parts = setup.parts().all();
  }

  Trajectory record(int run) {
    return join(
        setup, run, IntStream.range(0, parts.size()).mapToObj(part -> share(part, run)).iterator());
  }

  public Share share(int number, int run) {
    Part part = parts.get(number);
    Fault fault =
        Arrays.stream(setup.uncalibrated().isEmpty() ? new int[0] : part.parameters())
            .boxed()
            .flatMap(parameter -> Stream.ofNullable(setup.uncalibrated().get(parameter)))
            .findFirst()
            .orElse(null);
    if (fault == null) {
      try {
        boolean again =
            setup.parts().kept() && setup.options().runs() > 1 && !setup.roundsEachRun();
        return (again
                ? kept.computeIfAbsent(number, key -> runners.apply(setup.of(part)))
                : runners.apply(setup.of(part, run)))
            .run(run);
      } catch (RunFault failed) {
        fault = failed.fault().withNote("in " + part.name());
      }
    }
    return new Share(new double[0], new double[0], new double[0], fault);
  }

  /** Takes each part's share in order. Where the request lets a part fail, its values are NaN. */
  public static Trajectory join(Setup setup, int run, Iterator<Share> each) {
    List<Share> shares = new ArrayList<>();
    double[] states = null;
    double[] occupied = new double[setup.model().slots().size()];
    Arrays.fill(occupied, Double.NaN);
    for (Part part : setup.parts().all()) {
      Share share = each.next();
      if (share.fault() != null && setup.request().failures == null) {
        throw new RunFault(share.fault());
      }
      if (share.fault() == null) {
        states = states == null ? share.states() : MathArrays.ebeAdd(states, share.states());
        IntStream.range(0, part.targets().length)
            .forEach(i -> occupied[part.targets()[i]] = share.occupied()[i]);
      }
      shares.add(new Share(share.values(), new double[0], new double[0], share.fault()));
    }
    if (states == null) {
      throw new RunFault(Objects.requireNonNull(shares.get(0).fault()));
    }
    for (Share share : shares) {
      if (share.fault() != null) {
        Objects.requireNonNull(setup.request().failures)
            .accept(
                setup.uncalibrated().containsValue(share.fault())
                    ? share.fault()
                    : Recorder.inRun(setup, run, share.fault()));
        Arrays.fill(states, Double.NaN);
      }
    }
    OutputRows rows = new OutputRows(setup, setup.values(), setup.parts().program());
    return ZeroSince.of(
        new Trajectory(
            setup,
            run,
            setup.shownTimes(),
            outputs(setup, shares, rows),
            new double[0],
            states,
            new double[0]),
        occupied,
        rows.slots);
  }

  private static double[] outputs(Setup setup, List<Share> shares, OutputRows rows) {
    List<Part> parts = setup.parts().all();
    double[] times = setup.times();
    double[] values = new double[times.length * setup.model().tables().outputs().size()];
    for (int row = 0; row < times.length; row++) {
      for (int i = 0; i < parts.size(); i++) {
        int[] targets = parts.get(i).targets();
        Share share = shares.get(i);
        for (int column = 0; column < targets.length; column++) {
          rows.slots[targets[column]] =
              share.fault() != null ? Double.NaN : share.values()[row * targets.length + column];
        }
      }
      rows.write(row, times[row], values);
    }
    if (shares.stream().anyMatch(share -> share.fault() != null)) {
      blank(setup, shares, values);
    }
    return values;
  }

  /**
   * A comparison would hide a NaN, so every output that reads what has failed is made NaN itself.
   */
  private static void blank(Setup setup, List<Share> shares, double[] values) {
    BitSet unknown =
        setup.following(setup.uncalibrated().keySet().stream().mapToInt(Integer::intValue));
    IntStream.range(0, shares.size())
        .filter(i -> shares.get(i).fault() != null)
        .flatMap(i -> Arrays.stream(setup.parts().all().get(i).targets()))
        .forEach(unknown::set);
    for (int slot : setup.parts().program()) {
      unknown.set(slot, Arrays.stream(setup.model().slots().inputsOf(slot)).anyMatch(unknown::get));
    }
    List<ModelTables.Output> outputs = setup.model().tables().outputs();
    Arrays.setAll(
        values, i -> unknown.get(outputs.get(i % outputs.size()).slot()) ? Double.NaN : values[i]);
  }
}
