package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * All that the No-U-Turn sampler learns while it warms up.
 *
 * @param axes the moves in the coordinates that a unit of each momentum makes: the columns of a
 *     square root of the inverse metric
 * @param level how finely the mean field is solved, as in {@link LikelihoodGradient}
 */
record Tuning(Coordinates coordinates, double[][] axes, double step, int level)
    implements Serializable {
  /** The rows before the axes. */
  private static final int HEAD = 6;

  Tuning withStep(double length) {
    return new Tuning(coordinates, axes, length, level);
  }

  double[][] toRows() {
    Function<ToDoubleFunction<Warp>, double[]> each =
        part -> Arrays.stream(coordinates.warps()).mapToDouble(part).toArray();
    return Stream.concat(
            Stream.of(
                new double[] {step, level},
                coordinates.precisions(),
                coordinates.pulls(),
                each.apply(Warp::centre),
                each.apply(Warp::width),
                each.apply(Warp::skew)),
            Arrays.stream(axes))
        .toArray(double[][]::new);
  }

  static Tuning of(double[][] rows) {
    Warp[] warps = new Warp[rows[1].length];
    Arrays.setAll(warps, i -> new Warp(rows[3][i], rows[4][i], rows[5][i]));
    return new Tuning(
        new Coordinates(rows[1], rows[2], warps),
        Arrays.copyOfRange(rows, HEAD, rows.length),
        rows[0][0],
        (int) rows[0][1]);
  }

  /** Returns the check that some rows are a tuning of so many parameters. */
  static Audit audit(int size) {
    return Audit.ofShape(HEAD + size, 2);
  }
}
