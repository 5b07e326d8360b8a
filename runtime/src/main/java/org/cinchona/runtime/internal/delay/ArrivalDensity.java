package org.cinchona.runtime.internal.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.cinchona.runtime.internal.time.Instants;

/**
 * Those whose stay has one constant length. Each knot holds the arrivals for each day at its time,
 * and what is left of those of one stay ago is the flow out.
 */
final class ArrivalDensity {
  /** A block closes after this share of a stay, so only old, smooth densities are integrated. */
  private static final double BLOCK = 0.25;

  /**
   * Knots within this share of a stay are one. A rate that flips at a threshold makes thousands of
   * those, and each step carries them all.
   */
  private static final double CLOSEST = 1e-6;

  /** The Gauss-Legendre rule of four points on [0, 1], which is exact for the interpolant. */
  private static final double[] NODES = {
    0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263
  };

  private static final double[] WEIGHTS = {
    0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269
  };

  final Knots knots;
  final LaggedReader reader;

  /** What is left of all who arrived from each one's time until the next's. The last is open. */
  private final List<Cohort> blocks = new ArrayList<>();

  private final Knots.Stencil stencil = new Knots.Stencil();
  private final int size;

  ArrivalDensity(int size, double length) {
    this.size = size;
    knots = new Knots(size);
    reader = new LaggedReader(knots, length);
  }

  void begin(double now) {
    knots.clear();
    knots.add(now, new double[size]);
    reader.reset();
    blocks.clear();
    blocks.add(new Cohort(now, now, new double[size]));
  }

  List<Cohort> copyOfBlocks() {
    return blocks.stream().map(block -> block.shifted(0)).toList();
  }

  void restore(Knots densities, List<Cohort> saved, double shift) {
    knots.take(densities, shift);
    blocks.clear();
    saved.forEach(block -> blocks.add(block.shifted(shift)));
  }

  void forEachRow(Consumer<double[]> change) {
    for (int knot = 0; knot < knots.size(); knot++) {
      change.accept(knots.row(knot));
    }
    blocks.forEach(block -> change.accept(block.amounts));
  }

  /** Returns the amounts that new arrivals are added to. */
  double[] newest() {
    return blocks.get(blocks.size() - 1).amounts;
  }

  void record(double now, double[] arrivals) {
    knots.addThinly(now, arrivals, CLOSEST * reader.lag);
    knots.forgetBefore(now - reader.lag);
    if (now - blocks.get(blocks.size() - 1).from >= BLOCK * reader.lag) {
      blocks.add(new Cohort(now, now, new double[size]));
    }
    while (blocks.get(0).from < now - reader.lag) {
      blocks.remove(0);
    }
  }

  /** Adds the flow out, as it would be if nobody had moved since the last knot. */
  void addFlow(double now, double[] flow) {
    reader.weigh(now, Double.NaN, Knots.POINTS, stencil);
    for (int state = 0; state < size; state++) {
      flow[state] += knots.value(stencil, state, flow);
    }
  }

  /**
   * Adds all who are there at the last knot. It takes no difference, so a tiny sum is right too.
   */
  void addHeld(double now, double[] held) {
    for (Cohort block : blocks) {
      Arrays.setAll(held, state -> held[state] + block.amounts[state]);
    }
    double oldest = now - reader.lag;
    for (int knot = Math.max(0, knots.lastBy(oldest));
        knot + 1 < knots.size()
            && knots.time(knot) < blocks.get(0).from - Instants.DATED.slack(now);
        knot++) {
      double from = Math.max(oldest, knots.time(knot));
      double length = knots.time(knot + 1) - from;
      for (int node = 0; node < NODES.length && length > 2 * Instants.DATED.slack(now); node++) {
        double at = from + NODES[node] * length;
        knots.weigh(at, at, Double.NaN, Knots.POINTS, stencil);
        for (int state = 0; state < size; state++) {
          held[state] += WEIGHTS[node] * length * knots.value(stencil, state, held);
        }
      }
    }
  }
}
