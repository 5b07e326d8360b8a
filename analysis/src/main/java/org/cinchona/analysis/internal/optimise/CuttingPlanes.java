package org.cinchona.analysis.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;

/**
 * Kelley's cutting planes in a trust region. At a kink, such as the least of several supplies, no
 * change of one value gains although a change of several does. The highest of the planes that touch
 * the objective nearby has that kink too, and a linear programme finds where it is least.
 */
final class CuttingPlanes {
  /** With more ranges the dense simplex method takes longer than the runs. */
  static final int MAX_RANGES = 80;

  /** The first and the least half-width of the region, as shares of each range. */
  private static final double WIDEST = 0.1;

  private static final double NARROWEST = 1e-6;

  /** A plane is taken this share of the region away from a trial, which often lies on a kink. */
  private static final double ASIDE = 0.02;

  /** A slope is taken over this share of that distance, so that it seldom crosses the kink. */
  private static final double NUDGE = 0.01;

  /** Slopes on two sides that differ by this share of the steepest tell of a kink. */
  private static final double KINK = 0.1;

  /** The search ends when so many narrower regions in a row have had no gain. */
  private static final int PATIENCE = 3;

  /** A gain counts if it is this share of the change across the widest region. */
  private static final double WORTHWHILE = 1e-5;

  /** A limit that is passed costs so many times what the objective can gain. */
  private static final double PENALTY = 1e4;

  /** The outcome at a point, and each measure's slope by each range as a whole. */
  private record Plane(double[] at, double[] outcome, double[][] slopes) {
    double height(int measure, double[] point) {
      return outcome[measure]
          + IntStream.range(0, at.length)
              .mapToDouble(i -> slopes[measure][i] * (point[i] - at[i]))
              .sum();
    }

    double steepness(int measure) {
      return Arrays.stream(slopes[measure]).map(Math::abs).max().orElse(0);
    }
  }

  private final List<Decision> decisions;
  private final Function<List<double[]>, List<Plan>> run;
  private final int[] ranges;
  private final SplittableRandom random = new SplittableRandom(1);

  /** {@code run} gives the outcomes of some values of the decisions. */
  CuttingPlanes(List<Decision> decisions, Function<List<double[]>, List<Plan>> run) {
    this.decisions = decisions;
    this.run = run;
    ranges =
        IntStream.range(0, decisions.size()).filter(i -> decisions.get(i).isContinuous()).toArray();
  }

  /** Tells whether the slopes jump within a share of the ranges of a plan. */
  boolean isKinked(Plan plan, double share) {
    if (ranges.length < 2 || ranges.length > MAX_RANGES) {
      return false;
    }
    double[] centre = pointOf(plan);
    double[] aside = random.doubles(ranges.length, -share, share).toArray();
    List<Plane> planes =
        IntStream.of(0, 1, -1)
            .mapToObj(
                side ->
                    planeAt(
                        plan,
                        IntStream.range(0, aside.length)
                            .mapToDouble(i -> centre[i] + side * aside[i])
                            .toArray(),
                        NUDGE * share))
            .flatMap(Optional::stream)
            .toList();
    return IntStream.range(0, plan.outcome().length)
        .anyMatch(
            measure -> {
              double steepest =
                  planes.stream().mapToDouble(plane -> plane.steepness(measure)).max().orElse(0);
              return IntStream.range(0, ranges.length)
                  .mapToObj(
                      i ->
                          planes.stream()
                              .mapToDouble(plane -> plane.slopes()[measure][i])
                              .summaryStatistics())
                  .anyMatch(slopes -> slopes.getMax() - slopes.getMin() > KINK * steepest);
            });
  }

  /** Returns the best plan that it finds from one, which is no worse. */
  Plan refine(Plan start, int objective, double[] limits) {
    Comparator<Plan> order = Plan.order(objective, limits);
    Plan best = start;
    Plan trial = start;
    List<Plane> planes = new ArrayList<>();
    double radius = WIDEST;
    double scale = 0;
    for (int round = 0, idle = 0, failed = 0;
        round < 40 + 12 * ranges.length && idle < PATIENCE && radius > NARROWEST;
        round++) {
      double distance = ASIDE * radius;
      planeAt(
              trial,
              Arrays.stream(pointOf(trial))
                  .map(share -> share + random.nextDouble(-distance, distance))
                  .toArray(),
              NUDGE * distance)
          .ifPresent(planes::add);
      planes.subList(0, Math.max(0, planes.size() - 2 * ranges.length - 4)).clear();
      scale =
          planes.stream()
              .mapToDouble(plane -> WIDEST * plane.steepness(objective))
              .reduce(scale, Math::max);
      Optional<Plan> next = step(best, planes, objective, limits, radius, WORTHWHILE * scale);
      trial = next.filter(plan -> !Double.isNaN(plan.outcome()[0])).orElse(best);
      if (order.compare(trial, best) < 0) {
        idle =
            best.excess(limits) > 0
                    || best.outcome()[objective] - trial.outcome()[objective] > WORTHWHILE * scale
                ? 0
                : idle;
        failed = 0;
        best = trial;
      } else if (next.isEmpty() || ++failed > ranges.length + 2) {
        // A plane that was taken across a kink, or far off on a bend, may be what bars the way.
        planes.clear();
        trial = best;
        radius /= 4;
        failed = 0;
        idle++;
      }
    }
    return best;
  }

  /** Runs the plan that the planes favour, unless they promise too little. */
  private Optional<Plan> step(
      Plan best,
      List<Plane> planes,
      int objective,
      double[] limits,
      double radius,
      double worthwhile) {
    double[] aim = Search.room(limits, new double[limits.length + 1], Plan.MARGIN);
    Optional<double[]> point =
        least(best, planes, objective, aim, radius)
            .filter(
                found ->
                    best.excess(limits) > 0
                        || planes.stream()
                            .allMatch(
                                plane ->
                                    lowered(plane, objective, best, found)
                                        < best.outcome()[objective] - worthwhile));
    if (point.isEmpty()) {
      return Optional.empty();
    }
    Plan plan = runAt(best, List.of(point.get())).get(0);
    if (!(plan.excess(limits) > 0) || Double.isNaN(plan.outcome()[0])) {
      return Optional.of(plan);
    }
    // A limit that bends is passed by a little, so aim off.
    Arrays.setAll(aim, k -> aim[k] - 1.5 * Math.max(0, plan.outcome()[k + 1] - aim[k]));
    return least(best, planes, objective, aim, radius)
        .map(found -> runAt(best, List.of(found)).get(0))
        .filter(other -> Plan.order(objective, limits).compare(other, best) < 0)
        .or(() -> Optional.of(plan));
  }

  /**
   * A plane that passes above the best plan is lowered to it, since the measure may not be convex.
   */
  private double lowered(Plane plane, int measure, Plan best, double[] point) {
    return plane.height(measure, point)
        - Math.max(0, plane.height(measure, pointOf(best)) - best.outcome()[measure]);
  }

  /**
   * Solves the linear programme. Its unknowns are each value's place across the region, the
   * objective's height, and how far the limits are passed.
   */
  private Optional<double[]> least(
      Plan best, List<Plane> planes, int objective, double[] aim, double radius) {
    int size = ranges.length;
    double[] centre = pointOf(best);
    double[] corner = Arrays.stream(centre).map(share -> Math.max(0, share - radius)).toArray();
    List<LinearConstraint> rows = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      double[] row = new double[size + 2];
      row[i] = 1;
      rows.add(
          new LinearConstraint(
              row, Relationship.LEQ, (Math.min(1, centre[i] + radius) - corner[i]) / radius));
    }
    for (int k = -1; k < aim.length; k++) {
      int measure = k < 0 ? objective : k + 1;
      double unit =
          radius * planes.stream().mapToDouble(plane -> plane.steepness(measure)).max().orElse(0);
      // The height counts from a level that no plane falls to within the region.
      double level = k < 0 ? best.outcome()[measure] - 2 * size * unit : aim[k];
      for (Plane plane : unit > 0 && level < 1e299 ? planes : List.<Plane>of()) {
        double[] row =
            Arrays.copyOf(
                Arrays.stream(plane.slopes()[measure])
                    .map(slope -> slope * radius / unit)
                    .toArray(),
                size + 2);
        row[k < 0 ? size : size + 1] = -1;
        rows.add(
            new LinearConstraint(
                row, Relationship.LEQ, (level - lowered(plane, measure, best, corner)) / unit));
      }
    }
    double[] costs = new double[size + 2];
    costs[size] = 1;
    costs[size + 1] = PENALTY;
    try {
      double[] found =
          new SimplexSolver(1e-9)
              .optimize(
                  new MaxIter(50 * rows.size()),
                  new LinearObjectiveFunction(costs, 0),
                  new LinearConstraintSet(rows),
                  new NonNegativeConstraint(true))
              .getPoint();
      return Optional.of(
          IntStream.range(0, size).mapToDouble(i -> corner[i] + radius * found[i]).toArray());
    } catch (MathIllegalStateException degenerate) {
      return Optional.empty();
    }
  }

  private Optional<Plane> planeAt(Plan beside, double[] wanted, double nudge) {
    double[] at =
        Arrays.stream(wanted)
            .map(share -> Math.min(1 - nudge, Math.min(Math.abs(share), 2 - share)))
            .toArray();
    List<double[]> points = new ArrayList<>(List.of(at));
    for (int i = 0; i < at.length; i++) {
      points.add(at.clone());
      points.get(i + 1)[i] += nudge;
    }
    List<Plan> plans = runAt(beside, points);
    double[] outcome = plans.get(0).outcome();
    double[][] slopes = new double[outcome.length][at.length];
    for (int measure = 0; measure < outcome.length; measure++) {
      for (int i = 0; i < at.length; i++) {
        slopes[measure][i] = (plans.get(i + 1).outcome()[measure] - outcome[measure]) / nudge;
      }
    }
    return Optional.of(new Plane(at, outcome, slopes))
        .filter(plane -> !Double.isNaN(plane.steepness(0)));
  }

  private double[] pointOf(Plan plan) {
    return Arrays.stream(ranges)
        .mapToDouble(
            i ->
                (plan.values()[i] - decisions.get(i).low())
                    / (decisions.get(i).high() - decisions.get(i).low()))
        .toArray();
  }

  private List<Plan> runAt(Plan beside, List<double[]> points) {
    return run.apply(
        points.stream()
            .map(
                point -> {
                  double[] values = beside.values().clone();
                  IntStream.range(0, point.length)
                      .forEach(i -> values[ranges[i]] = decisions.get(ranges[i]).at(point[i]));
                  return values;
                })
            .toList());
  }
}
