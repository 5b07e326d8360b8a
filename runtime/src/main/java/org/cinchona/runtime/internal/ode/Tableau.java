package org.cinchona.runtime.internal.ode;

import java.util.Arrays;
import java.util.List;

/**
 * A Runge-Kutta method. Its stage 0 is the slope at the step's start. Its stage {@link #end} is the
 * step's result, whose slope is the next step's first.
 */
public final class Tableau {
  /**
   * How a step's error is estimated.
   *
   * @param order the power of the step that the estimate grows with
   * @param blended whether the second row tempers the first, as in DOP853; else the largest counts
   * @param rows the weights of the stages' slopes
   */
  record Estimate(int order, Norm norm, boolean blended, List<Combination> rows) {
    static Estimate of(int order, Norm norm, boolean blended, double[]... rows) {
      return new Estimate(order, norm, blended, Arrays.stream(rows).map(Combination::new).toList());
    }
  }

  /**
   * How long a step can be.
   *
   * @param heldBack a step of so many of the fastest time scale is held back by that scale
   * @param stable no longer one is stable
   * @param pulses it may be so many times a step that sees every pulse, since its stages look
   *     within
   */
  record Reach(double heldBack, double stable, double pulses) {}

  /** The stage at the step's end. Any after it serve interpolation. */
  public final int end;

  /** The weight of each stage's own slope, but for stage 0. It is 0 in an explicit method. */
  public final double diagonal;

  final double[] nodes;
  final Combination[] stages;
  final Estimate estimate;
  final Reach reach;

  /** The interpolant's terms beyond Hermite's cubic: none, or four. */
  final List<Combination> dense;

  private final String name;
  private final double[][] weights;

  Tableau(
      String name,
      double[] nodes,
      double[][] weights,
      int end,
      double diagonal,
      Estimate estimate,
      Reach reach,
      double[]... dense) {
    this.name = name;
    this.nodes = nodes;
    this.weights = weights;
    this.end = end;
    this.diagonal = diagonal;
    this.estimate = estimate;
    this.reach = reach;
    this.dense = Arrays.stream(dense).map(Combination::new).toList();
    stages = Arrays.stream(weights).map(Combination::new).toArray(Combination[]::new);
  }

  public boolean isImplicit() {
    return diagonal != 0;
  }

  /** Returns the weight of an earlier stage's slope in a stage. */
  public double weight(int stage, int earlier) {
    return earlier < weights[stage].length ? weights[stage][earlier] : 0;
  }

  @Override
  public String toString() {
    return name;
  }
}
