package org.cinchona.runtime.internal.balance;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;

/**
 * Finds the states among which individuals go round so fast that only their balance matters, as in
 * the slow-scale method of Cao, Gillespie and Petzold (2005).
 */
public final class FastCycles {
  /**
   * A cycle must mix this many times as fast as anyone leaves it. The error is about the
   * reciprocal.
   */
  static final double SEPARATION = 200;

  /** Rates count as fast only above a gap this wide. */
  private static final double GAP = 20;

  /** A balance is a dense solve, and a larger cycle seldom mixes quickly. */
  private static final int MAX_STATES = 32;

  /**
   * One cycle.
   *
   * @param shares the balance of its states
   * @param mixing a rate that it forgets its start at, at least
   * @param transitions those that go round it
   */
  public record Cycle(int[] states, double[] shares, double mixing, BitSet transitions) {}

  private final JumpProcess process;
  private final JumpTable jumps;

  /** For each jump: the fixed part of its rate for each individual, and where it leads, or -1. */
  private final double[] hazards;

  private final int[] targets;
  private final int[] exitGroups;

  private FastCycles(JumpProcess process) {
    this.process = process;
    jumps = process.jumpTable();
    LinkedModel model = process.model();
    hazards = new double[jumps.jumpCount()];
    targets = new int[hazards.length];
    exitGroups = jumps.byVariable(model.slots().active());
    for (int jump = 0; jump < hazards.length; jump++) {
      int[] changes = jumps.changes()[jump];
      // A count of a cycle's events would need them to happen.
      boolean plain =
          jump >= jumps.totals()
              && jumps.tallies()[jump].length == 0
              && changes.length == 4
              && changes[1] * changes[3] == -1;
      for (int row = jumps.firstTransition()[jump];
          row < jumps.firstTransition()[jump + 1];
          row++) {
        int driver = model.transitions().driver()[jumps.transition()[row]];
        plain &= !model.isDynamic(driver);
        hazards[jump] +=
            model.isDynamic(driver) || jump < jumps.totals()
                ? 0
                : jumps.coefficient()[row] * Functions.usable(process.network().start()[driver]);
      }
      targets[jump] = plain ? changes[changes[1] > 0 ? 0 : 2] : -1;
    }
  }

  /** Returns the cycles of a process that may be replaced by their balance. */
  public static List<Cycle> of(JumpProcess process) {
    FastCycles search = new FastCycles(process);
    double least = 10 * SEPARATION / process.span() / 2;
    double[] sorted = Arrays.stream(search.hazards).distinct().sorted().toArray();
    for (int i = 0; i < sorted.length; i++) {
      if (sorted[i] >= least && (i == 0 || sorted[i] >= GAP * sorted[i - 1])) {
        List<Cycle> cycles = search.above(sorted[i]);
        if (!cycles.isEmpty()) {
          return cycles;
        }
      }
    }
    return List.of();
  }

  private IntStream jumpsFrom(int state) {
    return exitGroups[state] < 0
        ? IntStream.empty()
        : IntStream.range(
            jumps.firstJump()[exitGroups[state]], jumps.firstJump()[exitGroups[state] + 1]);
  }

  /** Returns the states that fast jumps lead to from one, unless they are too many. */
  private NavigableSet<Integer> reach(int from, double threshold) {
    NavigableSet<Integer> reached = new TreeSet<>(List.of(from));
    Deque<Integer> pending = new ArrayDeque<>(reached);
    while (!pending.isEmpty() && reached.size() <= MAX_STATES) {
      jumpsFrom(pending.pop())
          .filter(
              jump ->
                  targets[jump] >= 0 && hazards[jump] >= threshold && reached.add(targets[jump]))
          .forEach(jump -> pending.push(targets[jump]));
    }
    return reached.size() <= MAX_STATES ? reached : new TreeSet<>();
  }

  private List<Cycle> above(double threshold) {
    BitSet barred = process.model().slots().withInputs(steepAndPriced());
    Arrays.stream(jumps.needs(), 0, jumps.totals())
        .forEach(needs -> Arrays.stream(Buckets.firsts(needs)).forEach(barred::set));
    List<Cycle> cycles = new ArrayList<>();
    for (int state = 0; state < exitGroups.length; state++) {
      NavigableSet<Integer> reached =
          exitGroups[state] < 0 ? new TreeSet<>() : reach(state, threshold);
      if (reached.size() > 1
          && reached.first() == state
          && reached.stream()
              .allMatch(other -> !barred.get(other) && reach(other, threshold).equals(reached))) {
        balance(reached.stream().mapToInt(Integer::intValue).toArray(), threshold)
            .ifPresent(cycles::add);
      }
    }
    return cycles;
  }

  /** A steep formula feels each swing of a count. A price for a state's time needs the state. */
  private BitSet steepAndPriced() {
    BitSet roots = new BitSet();
    Arrays.stream(process.model().tables().steep().formulas()).forEach(roots::set);
    roots.or(Accruals.rootsOf(process.model()));
    return roots;
  }

  private Optional<Cycle> balance(int[] states, double threshold) {
    int size = states.length;
    RealMatrix flows = MatrixUtils.createRealMatrix(size, size);
    BitSet transitions = new BitSet();
    double slowest = Double.POSITIVE_INFINITY;
    double sum = 0;
    double leaving = 0;
    for (int from = 0; from < size; from++) {
      double slow = 0;
      for (int jump : jumpsFrom(states[from]).toArray()) {
        if (targets[jump] < 0 || hazards[jump] < threshold) {
          slow += hazards[jump];
          continue;
        }
        flows.addToEntry(
            Arrays.binarySearch(states, targets[jump]), from, hazards[jump] / threshold);
        flows.addToEntry(from, from, -hazards[jump] / threshold);
        slowest = Math.min(slowest, hazards[jump]);
        sum += hazards[jump];
        IntStream.range(jumps.firstTransition()[jump], jumps.firstTransition()[jump + 1])
            .forEach(row -> transitions.set(jumps.transition()[row]));
      }
      leaving = Math.max(leaving, slow);
    }
    double mixing = size == 2 ? sum : slowest * 8 / (size * size);
    if (mixing < SEPARATION * Math.max(leaving, 10 / process.span())) {
      return Optional.empty();
    }
    // One equation follows from the others, and gives way to the sum of the shares.
    flows.setRowVector(0, new ArrayRealVector(size, 1));
    ArrayRealVector one = new ArrayRealVector(size);
    one.setEntry(0, 1);
    return Optional.of(
        new Cycle(
            states,
            new LUDecomposition(flows).getSolver().solve(one).toArray(),
            mixing,
            transitions));
  }
}
