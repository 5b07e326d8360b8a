package org.cinchona.runtime.internal.leap;

import java.util.Arrays;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;
import org.cinchona.runtime.internal.random.QuickExp;
import org.cinchona.runtime.internal.random.RandomStream;

/**
 * Draws one leap. Each individual walks on its own: one who was in a state at the start leaves it
 * with one chance, one who arrives during the leap leaves again with another, and leavers share out
 * over the exits. The chances are set so that every jump's mean is the prediction's. So the mean
 * has the prediction's accuracy, however long the leap, and no count can go below zero.
 */
final class ChainBinomial {
  /** Up to this many leavers pick their exits one by one. */
  private static final int FEW = 4;

  /** Each jump's expected firings, and those of it and the later jumps of its exit group. */
  final double[] expected;

  final double[] expectedFrom;

  /** For each variable: the expected arrivals, and those expected before its turn. */
  final double[] expectedIn;

  final double[] expectedEarly;

  /**
   * For each exit group: its exit rate times the leap, and the chance that an arrival leaves again.
   */
  final double[] exposure;

  final double[] leavesAgain;

  /** For each exit group: the expected and the drawn number of its first occupants who left. */
  final double[] expectedFirstOut;

  final double[] firstOut;

  /** For each variable: what totals were expected to take, what they took, and all who arrived. */
  final double[] expectedTaken;

  final double[] taken;
  final double[] arrived;

  /** Each jump's firings in this leap. */
  final double[] firings;

  private final JumpTable jumpTable;
  private final RunState state;
  private final LeapPredictor predictor;
  private final boolean[] critical;
  private final double[] v;
  private final int firstDiscrete;
  private final int[] target;
  private final double[] waiting;
  private final double[] lateLeaves;

  ChainBinomial(JumpProcess process, RunState state, LeapPredictor predictor, boolean[] critical) {
    this.jumpTable = process.jumpTable();
    this.state = state;
    this.predictor = predictor;
    this.critical = critical;
    v = state.v;
    firstDiscrete = process.slots().continuous();
    int active = process.slots().active();
    // A jump with one arrival has a target; the last variable takes those with none.
    target =
        Arrays.stream(jumpTable.arrivals())
            .mapToInt(
                pairs ->
                    pairs.length == 0 ? active : pairs.length == 2 && pairs[1] == 1 ? pairs[0] : -1)
            .toArray();
    expected = new double[jumpTable.jumpCount()];
    expectedFrom = new double[jumpTable.jumpCount()];
    firings = new double[jumpTable.jumpCount()];
    expectedIn = new double[active + 1];
    expectedEarly = new double[active + 1];
    expectedTaken = new double[active];
    taken = new double[active];
    arrived = new double[active];
    waiting = new double[active + 1];
    exposure = new double[jumpTable.size()];
    leavesAgain = new double[jumpTable.size()];
    lateLeaves = new double[jumpTable.size()];
    expectedFirstOut = new double[jumpTable.size()];
    firstOut = new double[jumpTable.size()];
  }

  /** Moves the discrete counts through the leap that the prediction holds. */
  void draw(double length) {
    double[] values = predictor.values();
    Arrays.fill(firings, 0);
    Arrays.fill(expectedIn, 0);
    Arrays.fill(expectedTaken, 0);
    Arrays.fill(taken, 0);
    Arrays.fill(arrived, 0);
    jumpTable.amounts(values, predictor.fluxes, expected);
    for (int jump = 0; jump < jumpTable.totals(); jump++) {
      drawTotal(jump);
    }
    System.arraycopy(expectedIn, 0, expectedEarly, 0, expectedIn.length);
    for (int exitGroup = jumpTable.totals(); exitGroup < jumpTable.size(); exitGroup++) {
      expect(exitGroup, values);
    }
    for (int exitGroup = jumpTable.totals(); exitGroup < jumpTable.size(); exitGroup++) {
      takeTurn(exitGroup, values, length);
    }
    for (boolean moved = true; moved; ) {
      moved = false;
      for (int exitGroup = jumpTable.totals(); exitGroup < jumpTable.size(); exitGroup++) {
        int source = jumpTable.source()[exitGroup];
        if (waiting[source] > 0) {
          double leavers = admit(source, lateLeaves[exitGroup]);
          shareOut(exitGroup, leavers);
          moved |= leavers > 0;
        }
      }
    }
    for (int variable = firstDiscrete; variable < arrived.length; variable++) {
      admit(variable, 0);
    }
    waiting[arrived.length] = 0;
  }

  /** Adds the leap's firings to the run, once it is accepted. */
  void commit() {
    for (int jump = 0; jump < firings.length; jump++) {
      state.fired[jump] += firings[jump];
    }
  }

  private void drawTotal(int jump) {
    double mean = critical[jump] ? 0 : Math.max(0, expected[jump]);
    expected[jump] = mean;
    double count = state.draws.poisson(mean);
    int[] changes = jumpTable.changes()[jump];
    // The limits on a leap keep its reactants far from running out; this makes it certain.
    for (int i = 0; i < changes.length; i += 2) {
      if (changes[i + 1] < 0) {
        count = Math.min(count, Math.floor(v[changes[i]] / -changes[i + 1]));
      }
    }
    for (int i = 0; i < changes.length; i += 2) {
      if (changes[i + 1] < 0) {
        v[changes[i]] += count * changes[i + 1];
        taken[changes[i]] -= count * changes[i + 1];
        expectedTaken[changes[i]] -= mean * changes[i + 1];
      }
    }
    firings[jump] = count;
    deliver(jump, count, waiting);
    deliver(jump, mean, expectedIn);
  }

  private void deliver(int jump, double amount, double[] into) {
    if (target[jump] >= 0) {
      into[target[jump]] += amount;
    } else {
      int[] arrivals = jumpTable.arrivals()[jump];
      for (int i = 0; i < arrivals.length; i += 2) {
        into[arrivals[i]] += amount * arrivals[i + 1];
      }
    }
  }

  private void expect(int exitGroup, double[] values) {
    int first = jumpTable.firstJump()[exitGroup];
    if (values[predictor.occupancies + jumpTable.source()[exitGroup]] <= 0) {
      expectedFrom[first] = 0;
      return;
    }
    double sum = 0;
    for (int jump = jumpTable.firstJump()[exitGroup + 1] - 1; jump >= first; jump--) {
      double mean = critical[jump] || expected[jump] < 0 ? 0 : expected[jump];
      sum += mean;
      expected[jump] = mean;
      expectedFrom[jump] = sum;
      deliver(jump, mean, expectedIn);
    }
  }

  /** Returns how many are expected to leave by an exit group. */
  double expectedOut(int exitGroup) {
    return expectedFrom[jumpTable.firstJump()[exitGroup]];
  }

  private void takeTurn(int exitGroup, double[] values, double length) {
    int source = jumpTable.source()[exitGroup];
    double exits = expectedOut(exitGroup);
    double present = Math.max(0, v[source] + taken[source] - expectedTaken[source]);
    double incoming = expectedIn[source];
    if (exits <= 0 || present + incoming <= 0) {
      exposure[exitGroup] = 0;
      leavesAgain[exitGroup] = 0;
      lateLeaves[exitGroup] = 0;
      expectedFirstOut[exitGroup] = 0;
      firstOut[exitGroup] = 0;
      return;
    }
    // First as for a steady rate and steady arrivals, then scaled to meet the prediction exactly.
    double x = exits * length / values[predictor.occupancies + source];
    double p = x < 1e-4 ? x * (1 - x / 2) : 1 - QuickExp.ofMinus(x);
    double q = x < 1e-4 ? x * (0.5 - x / 6) : 1 - p / x;
    double leaving = present * p + incoming * q;
    double staying = present * (1 - p) + incoming * (1 - q);
    double stayers = Math.max(0, leaving < staying ? present + incoming - exits : values[source]);
    if (stayers < staying) {
      p = 1 - (1 - p) * stayers / staying;
      q = 1 - (1 - q) * stayers / staying;
    } else {
      double scale = Math.min(1, exits / leaving);
      p *= scale;
      q *= scale;
    }
    q = Math.min(q, 1 - 1e-12);
    double lateExits = Math.max(0, incoming - expectedEarly[source]) * q;
    // In a large, slow state its first occupants can stand in for those who arrive out of turn.
    boolean standIn = q < 0.25 && present >= 20 && lateExits < 0.1 * present * (1 - p);
    p += standIn ? lateExits / present : 0;
    exposure[exitGroup] = x;
    leavesAgain[exitGroup] = q;
    lateLeaves[exitGroup] = standIn ? 0 : q;
    expectedFirstOut[exitGroup] = present * p;
    double share = (present * p + expectedEarly[source] * q) / exits;
    for (int jump = jumpTable.firstJump()[exitGroup];
        jump < jumpTable.firstJump()[exitGroup + 1];
        jump++) {
      deliver(jump, share * expected[jump], expectedEarly);
    }
    expectedEarly[source] = incoming - lateExits / Math.max(q, Double.MIN_NORMAL);
    firstOut[exitGroup] = state.draws.binomial(v[source], p);
    v[source] -= firstOut[exitGroup];
    shareOut(exitGroup, firstOut[exitGroup] + admit(source, q));
  }

  /** Lets in those who wait at a state, and returns how many of them leave it again. */
  private double admit(int variable, double chance) {
    double count = waiting[variable];
    double leavers = state.draws.binomial(count, chance);
    waiting[variable] = 0;
    arrived[variable] += count;
    v[variable] += count - leavers;
    return leavers;
  }

  private void shareOut(int exitGroup, double leavers) {
    RandomStream draws = state.draws;
    double left = leavers;
    int jump = jumpTable.firstJump()[exitGroup];
    int last = jumpTable.firstJump()[exitGroup + 1] - 1;
    for (; left > FEW; jump++) {
      double count = draws.binomial(left, expected[jump] / expectedFrom[jump]);
      firings[jump] += count;
      deliver(jump, count, waiting);
      left -= count;
    }
    for (; left > 0; left--) {
      double point = draws.uniform() * expectedFrom[jump];
      int chosen = jump;
      while (chosen < last && point < expectedFrom[chosen + 1]) {
        chosen++;
      }
      firings[chosen]++;
      deliver(chosen, 1, waiting);
    }
  }
}
