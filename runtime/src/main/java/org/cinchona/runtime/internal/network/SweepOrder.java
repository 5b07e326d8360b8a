package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;

/**
 * Orders the states so that individuals mostly flow forwards. A cycle is cut at a slow state, where
 * few of those who arrive out of turn would have left again within the same leap.
 */
final class SweepOrder {
  /** The order changes only the speed, so a rough forecast will do. */
  private static final int FORECAST_PASSES = 12;

  private record Candidate(double cost, int state) {}

  private final List<JumpTable.Jump> jumps;
  private final int[][] bySource;
  private final double[] hazard;
  private final double[] occupancy;
  private final double[] inflow;
  private final int[] rank;

  /** Forecasts the flows over about {@code horizon}, with the rates held at their start. */
  SweepOrder(List<JumpTable.Jump> jumps, double[] start, int states, double horizon) {
    this.jumps = jumps;
    bySource =
        Buckets.of(
            states + 1,
            IntStream.range(0, jumps.size()).toArray(),
            j -> jumps.get(j).source() < 0 ? states : jumps.get(j).source());
    hazard = new double[states + 1];
    occupancy = new double[states + 1];
    inflow = new double[states];
    rank = new int[states];
    Arrays.setAll(
        hazard,
        state -> Arrays.stream(bySource[state]).mapToDouble(j -> jumps.get(j).hazard()).sum());
    occupancy[states] = 1;
    addFlows(states, 1, inflow);
    double[] waiting = inflow.clone();
    double forgetting = horizon > 0 ? 1 / horizon : 1;
    for (int pass = 0; pass < FORECAST_PASSES; pass++) {
      for (int state = 0; state < states; state++) {
        double held = (start[state] * forgetting + inflow[state]) / (hazard[state] + forgetting);
        addFlows(state, held - occupancy[state], inflow);
        occupancy[state] = held;
      }
    }
    Arrays.setAll(waiting, state -> inflow[state] - waiting[state]);
    sort(waiting);
  }

  private void addFlows(int state, double individuals, double[] into) {
    for (int j : bySource[state]) {
      int[] arrivals = jumps.get(j).arrivals();
      for (int i = 0; i < arrivals.length; i += 2) {
        into[arrivals[i]] += individuals * jumps.get(j).hazard() * arrivals[i + 1];
      }
    }
  }

  /** Takes next the state whose inflow from the states still waiting matters least. */
  private void sort(double[] waiting) {
    Arrays.fill(rank, -1);
    Queue<Candidate> queue =
        new PriorityQueue<>(
            Comparator.comparingDouble(Candidate::cost).thenComparingInt(Candidate::state));
    for (int state = 0; state < rank.length; state++) {
      queue.add(candidate(state, waiting));
    }
    for (int next = 0; !queue.isEmpty(); ) {
      int state = queue.remove().state();
      if (rank[state] < 0) {
        rank[state] = next++;
        addFlows(state, -occupancy[state], waiting);
        for (int j : bySource[state]) {
          int[] arrivals = jumps.get(j).arrivals();
          for (int i = 0; i < arrivals.length; i += 2) {
            if (rank[arrivals[i]] < 0) {
              queue.add(candidate(arrivals[i], waiting));
            }
          }
        }
      }
    }
  }

  private Candidate candidate(int state, double[] waiting) {
    double share = inflow[state] > 0 ? waiting[state] / inflow[state] : 0;
    return new Candidate(share > 1e-9 ? share * hazard[state] : 0, state);
  }

  int rank(int state) {
    return rank[state];
  }

  double outflow(int state) {
    return occupancy[state] * hazard[state];
  }
}
