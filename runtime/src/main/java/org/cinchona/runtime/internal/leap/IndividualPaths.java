package org.cinchona.runtime.internal.leap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.engine.Tracker;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;

/**
 * Finds the paths of followed individuals through a leap. Each draws, without replacement, from the
 * moves that the leap really made. The times of its moves then follow from its states' exit rates.
 */
final class IndividualPaths {
  /** Rounds of Gibbs sampling for the times; a path has only a few. */
  private static final int ROUNDS = 6;

  private final JumpTable jumpTable;
  private final ChainBinomial chainBinomial;
  private final Tracker tracker;
  private final int[] exitGroupOf;
  private final double[] firings;

  /** For the first occupants and for the arrivals of each state: how many, and how many left. */
  private final double[][] present;

  private final double[][] leaving;

  private IndividualPaths(
      JumpProcess process,
      ChainBinomial chainBinomial,
      Tracker tracker,
      double[] before,
      double[] after) {
    this.jumpTable = process.jumpTable();
    this.chainBinomial = chainBinomial;
    this.tracker = tracker;
    exitGroupOf = jumpTable.byVariable(before.length);
    firings = chainBinomial.firings.clone();
    present = new double[][] {before.clone(), chainBinomial.arrived.clone()};
    leaving = new double[2][before.length];
    Arrays.setAll(leaving[0], i -> exitGroupOf[i] < 0 ? 0 : chainBinomial.firstOut[exitGroupOf[i]]);
    Arrays.setAll(
        leaving[1],
        i ->
            exitGroupOf[i] < 0
                ? 0
                : before[i] - leaving[0][i] + chainBinomial.arrived[i] - after[i]);
  }

  static void follow(
      JumpProcess process,
      ChainBinomial chainBinomial,
      Tracker tracker,
      double[] before,
      RunState state,
      double length) {
    IndividualPaths paths = new IndividualPaths(process, chainBinomial, tracker, before, state.v);
    for (int individual = 0; individual < tracker.size(); individual++) {
      List<Integer> path = paths.pathFrom(tracker.placeOf(individual));
      double[] times = paths.timesOf(path);
      for (int move = 1; move < path.size(); move++) {
        tracker.move(individual, path.get(move), state.time + times[move] * length);
      }
    }
  }

  private List<Integer> pathFrom(int start) {
    List<Integer> path = new ArrayList<>(List.of(start));
    for (int place = start, kind = 0;
        place != Tracker.GONE
            && tracker.draws.uniform() * present[kind][place]-- < leaving[kind][place];
        kind = 1) {
      leaving[kind][place]--;
      int jump =
          tracker.pick(
              firings,
              jumpTable.firstJump()[exitGroupOf[place]],
              jumpTable.firstJump()[exitGroupOf[place] + 1]);
      firings[jump]--;
      place = tracker.targetOf(place, jumpTable.changes()[jump]);
      path.add(place);
    }
    return path;
  }

  /** Returns when each state of a path is entered, as a share of the leap. */
  private double[] timesOf(List<Integer> path) {
    double[] times =
        IntStream.rangeClosed(0, path.size()).mapToDouble(i -> (double) i / path.size()).toArray();
    for (int round = 0; round < ROUNDS; round++) {
      for (int move = 1; move < path.size(); move++) {
        double width = times[move + 1] - times[move - 1];
        double tilt = (exposure(path.get(move - 1)) - exposure(path.get(move))) * width;
        double u = tracker.draws.uniform();
        double share =
            Math.abs(tilt) < 1e-9
                ? u
                : -Math.log1p(u * Math.expm1(-Math.abs(tilt))) / Math.abs(tilt);
        times[move] = times[move - 1] + width * (tilt < 0 ? 1 - share : share);
      }
    }
    return times;
  }

  private double exposure(int place) {
    return place == Tracker.GONE || exitGroupOf[place] < 0
        ? 0
        : chainBinomial.exposure[exitGroupOf[place]];
  }
}
