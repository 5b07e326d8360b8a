package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.JointPrior;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.adjoint.Activity;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.jspecify.annotations.Nullable;

/**
 * Takes a sampler's coordinates to the parameters' values and their prior density, and takes a
 * gradient back. One thread uses it, and it remembers the last point.
 */
final class PriorMap {
  /** About the cube root of a double's precision, where a central difference errs least. */
  private static final double NUDGE = 1e-5;

  /** At the last point: the links, the values, and the width of each prior on its link's scale. */
  final double[] links;

  final double[] values;
  final double[] scales;

  private final List<JointPrior.Factor> parts;
  private final Link[] kinds;

  /** The numbers of the parameters, by level. */
  private final int[][] levels;

  private final int firstParameter;
  private final double[][] arguments;

  /** The slots, and the formulas by which priors read other parameters. */
  private final double[] v;

  private final double[] a;
  private final @Nullable FormulaGraph graph;

  /** At the last point: the coordinates, before and after their warps. */
  private final double[] point;

  private final double[] unwarped;
  private Coordinates coordinates;

  PriorMap(LoadedModel model, LogPosterior target) {
    parts = target.prior().parts();
    int size = parts.size();
    kinds = parts.stream().map(part -> new Link(part.distribution())).toArray(Link[]::new);
    levels =
        Buckets.of(
            1 + parts.stream().mapToInt(JointPrior.Factor::level).max().orElse(0),
            IntStream.range(0, size).toArray(),
            i -> parts.get(i).level());
    firstParameter = model.linked.slots().firstParameter();
    arguments = parts.stream().map(part -> part.arguments().clone()).toArray(double[][]::new);
    links = new double[size];
    values = new double[size];
    scales = new double[size];
    point = new double[size];
    unwarped = new double[size];
    coordinates = Coordinates.standard(size);
    Request request = target.with(model, values);
    v =
        levels.length == 1
            ? new double[0]
            : ParameterValues.unchecked(model.linked, request.scenario, request.settings);
    a = new double[v.length];
    graph =
        levels.length == 1
            ? null
            : new Activity(
                    model.linked, request.scenario, request.settings.keySet(), target.parameters())
                .graphOf(
                    parts.stream()
                        .filter(part -> part.level() > 0)
                        .flatMapToInt(part -> Arrays.stream(part.slots()))
                        .toArray());
  }

  /** Returns the parameters whose priors read others. */
  int[] pooled() {
    return Arrays.stream(levels).skip(1).flatMapToInt(Arrays::stream).toArray();
  }

  /** Works out the links level by level, each from the arguments that the levels before give. */
  private boolean walk(IntToDoubleFunction link) {
    for (int level = 0; level < levels.length; level++) {
      if (level > 0 && graph != null) {
        graph.forward(v);
      }
      for (int i : levels[level]) {
        JointPrior.Factor part = parts.get(i);
        for (int j = 0; level > 0 && j < arguments[i].length; j++) {
          arguments[i][j] = v[part.slots()[j]];
        }
        if (level > 0 && !part.distribution().accepts(arguments[i])) {
          return false;
        }
        scales[i] = kinds[i].scale(arguments[i]);
        links[i] = link.applyAsDouble(i);
        values[i] = kinds[i].value(links[i], arguments[i]);
        if (graph != null) {
          v[firstParameter + part.parameter()] = values[i];
        }
      }
    }
    return true;
  }

  private double link(int i, double[] x) {
    double scale = kinds[i].scale(x);
    return coordinates.centre(i, kinds[i].location(x), scale)
        + coordinates.stretch(i, scale) * unwarped[i];
  }

  /** Returns where a prior lies at the last point, on its link's scale. */
  double location(int i) {
    return kinds[i].location(arguments[i]);
  }

  /** Goes to a point, and returns the logarithm of its prior density, but for a constant. */
  double moveTo(Coordinates in, double[] at) {
    coordinates = in;
    double sum = 0;
    for (int i = 0; i < point.length; i++) {
      point[i] = at[i];
      unwarped[i] = in.warps()[i].value(at[i]);
      sum += in.warps()[i].skew() == 0 ? 0 : Math.log(in.warps()[i].slope(at[i]));
    }
    if (!walk(i -> link(i, arguments[i]))) {
      return Double.NEGATIVE_INFINITY;
    }
    for (int i = 0; i < point.length; i++) {
      sum += logDensity(i, links[i], arguments[i]);
    }
    return Double.isNaN(sum) ? Double.NEGATIVE_INFINITY : sum;
  }

  private double logDensity(int i, double link, double[] x) {
    return kinds[i].logKernel(link, x)
        + (parts.get(i).level() == 0
            ? 0
            : kinds[i].logConstant(x) + Math.log(coordinates.stretch(i, kinds[i].scale(x))));
  }

  /** Returns the coordinates of the links that a row starts with. */
  double[] coordinatesOf(Coordinates in, double[] row) {
    coordinates = in;
    walk(i -> row[i]);
    double[] at = new double[point.length];
    for (int i = 0; i < at.length; i++) {
      double gap = links[i] - in.centre(i, location(i), scales[i]);
      at[i] = in.warps()[i].coordinate(gap / in.stretch(i, scales[i]));
    }
    return at;
  }

  /** Returns the values at the links that a row starts with. */
  double[] valuesOf(double[] row) {
    walk(i -> row[i]);
    return values.clone();
  }

  /**
   * Returns the log posterior's gradient at the last point, given the likelihood's by the values.
   */
  double[] gradient(double[] byValues) {
    double[] gradient = new double[point.length];
    Arrays.fill(a, 0);
    for (int level = levels.length - 1; level >= 0; level--) {
      for (int i : levels[level]) {
        double adjoint =
            byValues[i] + (graph == null ? 0 : a[firstParameter + parts.get(i).parameter()]);
        double byLink =
            adjoint * kinds[i].slope(links[i], values[i], arguments[i])
                + kinds[i].kernelSlope(links[i], arguments[i]);
        Warp warp = coordinates.warps()[i];
        gradient[i] =
            byLink * coordinates.stretch(i, scales[i]) * warp.slope(point[i]) + warp.bend(point[i]);
        for (int j = 0; level > 0 && j < arguments[i].length; j++) {
          a[parts.get(i).slots()[j]] += byArgument(i, j, adjoint);
        }
      }
      if (level > 0 && graph != null) {
        graph.reverse(v, a);
      }
    }
    return gradient;
  }

  /** Each prior is a small closed form, so a central difference by its argument has ten digits. */
  private double byArgument(int i, int j, double adjoint) {
    double[] x = arguments[i];
    double middle = x[j];
    double nudge = NUDGE * kinds[i].sizeOf(j, x);
    double difference = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
      x[j] = middle + sign * nudge;
      double link = link(i, x);
      difference += sign * (logDensity(i, link, x) + adjoint * kinds[i].value(link, x));
    }
    x[j] = middle;
    return Functions.finite(difference / (2 * nudge));
  }
}
