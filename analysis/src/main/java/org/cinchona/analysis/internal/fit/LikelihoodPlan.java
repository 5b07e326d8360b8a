package org.cinchona.analysis.internal.fit;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.readings.Cells;
import org.cinchona.runtime.internal.readings.Observations;
import org.cinchona.runtime.internal.readings.Readings;
import org.jspecify.annotations.Nullable;

/** The readings of all of a model's data, prepared once for many runs on one thread. */
final class LikelihoodPlan {
  /** What a filter does at one instant, and the cells that each particle then takes along. */
  record Stage(FormulaGraph formulas, List<Observations.Point> points, int[] carried) {}

  final Observations observations;
  final Readings readings;
  private final double[] cells;
  private @Nullable List<Stage> stages;

  /** Whole counts lose no digits, so only the mean field follows their growth. */
  LikelihoodPlan(LinkedModel model, boolean meanField) {
    observations = new Observations(model, Double.POSITIVE_INFINITY);
    Cells made = new Cells(new double[model.slots().size()], new BitSet());
    readings = new Readings(model, made, observations.probes, meanField);
    cells = made.toArray();
  }

  /** Returns the cells for runs that start with some slots. */
  double[] cellsFor(double[] slots) {
    double[] own = cells.clone();
    System.arraycopy(slots, 0, own, 0, slots.length);
    readings.computeConstants(own);
    return own;
  }

  List<Stage> stages() {
    if (stages == null) {
      Map<Integer, List<Observations.Point>> points =
          observations.points.stream()
              .collect(Collectors.groupingBy(point -> readings.instantAt(point.data().time())));
      int[][] carried = readings.carried();
      stages =
          IntStream.range(0, carried.length)
              .mapToObj(
                  i ->
                      new Stage(
                          readings.formulasAt(i), points.getOrDefault(i, List.of()), carried[i]))
              .toList();
    }
    return stages;
  }
}
