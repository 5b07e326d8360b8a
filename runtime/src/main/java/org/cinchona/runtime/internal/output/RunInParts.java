package org.cinchona.runtime.internal.output;

import java.util.Arrays;
import java.util.List;
import org.cinchona.runtime.internal.Tasks;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.setup.Setup;

/** Solves the mean field of each part of a model apart, on threads, and joins their rows. */
final class RunInParts {
  private RunInParts() {}

  static Trajectory record(Setup setup, int run) {
    List<Part> parts = setup.parts().all();
    return join(
        setup,
        run,
        Tasks.each(
            parts.size(),
            setup.threads(),
            i -> Share.of(new Recorder(setup.of(parts.get(i))), run)));
  }

  /** One part's outputs, row after row, and its share of the diagrams' states. */
  record Share(double[] values, double[] states, double[] occupied) {
    static Share of(Recorder recorder, int number) {
      Trajectory run = recorder.run(number);
      return new Share(run.values(), run.states(), recorder.occupied());
    }
  }

  private static Trajectory join(Setup setup, int run, List<Share> shares) {
    List<Part> parts = setup.parts().all();
    OutputRows rows = new OutputRows(setup, setup.values(), setup.parts().program());
    int[][] targets = parts.stream().map(Part::targets).toArray(int[][]::new);
    double[] times = setup.times();
    double[] values = new double[times.length * setup.model().tables().outputs().size()];
    for (int row = 0; row < times.length; row++) {
      Arrays.stream(targets).flatMapToInt(Arrays::stream).forEach(slot -> rows.slots[slot] = 0);
      for (int i = 0; i < targets.length; i++) {
        for (int column = 0; column < targets[i].length; column++) {
          rows.slots[targets[i][column]] +=
              shares.get(i).values()[row * targets[i].length + column];
        }
      }
      rows.write(row, times[row], values);
    }
    double[] states = new double[shares.get(0).states().length];
    shares.forEach(share -> Arrays.setAll(states, i -> states[i] + share.states()[i]));
    double[] occupied = new double[setup.model().slots().variables()];
    Arrays.fill(occupied, Double.NEGATIVE_INFINITY);
    for (int i = 0; i < parts.size(); i++) {
      double[] own = shares.get(i).occupied();
      for (int variable = 0; variable < own.length; variable++) {
        int slot = parts.get(i).slots()[variable];
        occupied[slot] = Math.max(occupied[slot], own[variable]);
      }
    }
    return ZeroSince.of(
        new Trajectory(
            setup, run, setup.shownTimes(), values, new double[0], states, new double[0]),
        occupied,
        rows.slots);
  }
}
