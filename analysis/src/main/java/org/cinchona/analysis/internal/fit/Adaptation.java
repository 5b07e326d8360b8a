package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/** Learns coordinates and a metric in which the posterior is nearly standard normal. */
final class Adaptation {
  /** At a top, no direction is taken to be more than twice as wide as the prior. */
  private static final double LEAST_CURVATURE = 0.25;

  /** The last metric counts as so many draws. */
  private static final double PRIOR_DRAWS = 3;

  private final SmoothPosterior posterior;
  private final PriorMap prior;
  private final int size;

  Adaptation(SmoothPosterior posterior) {
    this.posterior = posterior;
    prior = posterior.prior;
    size = prior.links.length;
  }

  /** Returns the tuning of the normal that curves as the posterior does at some links. */
  Tuning atTop(double[] links) {
    Coordinates pooled = pool(List.of(links));
    double[] centres = prior.coordinatesOf(pooled, links);
    Warp[] warps = new Warp[size];
    Arrays.setAll(
        warps, i -> new Warp(centres[i], 1 / Math.sqrt(pooled.shrinkage(i, prior.scales[i])), 0));
    posterior.coordinates = pooled.with(warps);
    double[][] curvature = posterior.curvature(new double[size]);
    double[][] axes =
        axes(
            MatrixUtils.createRealMatrix(curvature),
            bend -> 1 / Math.sqrt(Math.max(LEAST_CURVATURE, Math.abs(bend))));
    return new Tuning(posterior.coordinates, axes, 0.7 / Math.pow(size, 0.25), 0);
  }

  /** Returns the eigenvectors of a symmetric matrix, each times a function of its eigenvalue. */
  private static double[][] axes(RealMatrix matrix, DoubleUnaryOperator length) {
    if (!Double.isFinite(matrix.getFrobeniusNorm())) {
      throw NutsRefusal.LIKELIHOOD_JUMPS.exception();
    }
    EigenDecomposition parts = new EigenDecomposition(symmetric(matrix));
    double[][] axes = new double[matrix.getRowDimension()][];
    Arrays.setAll(
        axes,
        i ->
            parts
                .getEigenvector(i)
                .mapMultiply(length.applyAsDouble(parts.getRealEigenvalue(i)))
                .toArray());
    return axes;
  }

  private static RealMatrix symmetric(RealMatrix matrix) {
    return matrix.add(matrix.transpose()).scalarMultiply(0.5);
  }

  /** Sums up the data on each pooled parameter, from the curvature amid some rows of links. */
  private Coordinates pool(List<double[]> rows) {
    Coordinates found = Coordinates.standard(size);
    int[] pooled = prior.pooled();
    if (pooled.length == 0) {
      return found;
    }
    double[] middle = MultivariateT.mean(rows, size);
    posterior.coordinates = Coordinates.standard(size);
    double[][] axes =
        axes(
            MatrixUtils.createRealMatrix(posterior.curvature(prior.coordinatesOf(found, middle)))
                .getSubMatrix(pooled, pooled),
            bend -> 1 / Math.sqrt(Math.max(1, bend)));
    prior.valuesOf(middle);
    for (int i = 0; i < pooled.length; i++) {
      int column = i;
      double variance = Arrays.stream(axes).mapToDouble(axis -> axis[column] * axis[column]).sum();
      found.precisions()[pooled[i]] =
          Math.max(0, 1 / variance - 1) / Math.pow(prior.scales[pooled[i]], 2);
    }
    // The pulls put the coordinates' mean at 0.
    double[] gaps = new double[size];
    double[] weights = new double[size];
    for (double[] row : rows) {
      prior.valuesOf(row);
      for (int i : pooled) {
        double stretch = found.stretch(i, prior.scales[i]);
        gaps[i] += (row[i] - found.centre(i, prior.location(i), prior.scales[i])) / stretch;
        weights[i] += stretch;
      }
    }
    Arrays.stream(pooled).forEach(i -> found.pulls()[i] = gaps[i] / weights[i]);
    return found;
  }

  /** Learns from each chain's rows, as {@link NoUTurn} gives them while it warms up. */
  Tuning from(Tuning last, List<double[][]> chains) {
    List<double[]> rows = chains.stream().flatMap(Arrays::stream).toList();
    Coordinates straight = pool(rows);
    List<double[]> points = rows.stream().map(row -> prior.coordinatesOf(straight, row)).toList();
    Warp[] warps = new Warp[size];
    Arrays.setAll(
        warps,
        i ->
            Warp.fit(
                points.stream().mapToDouble(point -> point[i]).toArray(),
                last.coordinates().warps()[i].width()));
    Coordinates next = straight.with(warps);
    double[][] carried = carry(last, next, MultivariateT.mean(rows, size));
    return new Tuning(next, metric(next, carried, chains), last.step(), last.level());
  }

  private double[] gradient(Coordinates in, double[] row) {
    prior.moveTo(in, prior.coordinatesOf(in, row));
    return prior.gradient(Arrays.copyOfRange(row, size + NoUTurn.FIELDS, row.length));
  }

  /** Returns the last axes as they are in the next coordinates, at some links. */
  private double[][] carry(Tuning last, Coordinates next, double[] links) {
    double[] before = prior.coordinatesOf(last.coordinates(), links);
    double[] after = prior.coordinatesOf(next, links);
    double[][] axes = new double[size][size];
    for (int i = 0; i < size; i++) {
      prior.moveTo(last.coordinates(), Vectors.plus(before, 1e-4, last.axes()[i]));
      double[] moved = prior.coordinatesOf(next, prior.links.clone());
      Vectors.addTo(axes[i], 1e4, Vectors.plus(moved, -1, after));
    }
    return axes;
  }

  /**
   * Returns the axes of the geometric mean of the draws' covariance and of the inverse of their
   * gradients'. That minimises the Fisher divergence from a standard normal, as in nutpie, and
   * needs few draws. It works in the units of the last metric, which fills in what the draws leave
   * open.
   */
  private double[][] metric(Coordinates in, double[][] carried, List<double[][]> chains) {
    RealMatrix last = MatrixUtils.createRealMatrix(carried);
    double[][] inverse = new LUDecomposition(last, 0).getSolver().getInverse().getData();
    double[][] transposed = last.transpose().getData();
    RealMatrix draws =
        scatter(chains, row -> Vectors.combine(prior.coordinatesOf(in, row), inverse), PRIOR_DRAWS);
    RealMatrix gradients =
        scatter(chains, row -> Vectors.combine(gradient(in, row), transposed), PRIOR_DRAWS);
    RealMatrix root = new CholeskyDecomposition(symmetric(gradients), 1, 0).getL();
    RealMatrix axes =
        MatrixUtils.createRealMatrix(
            axes(
                root.transpose().multiply(draws).multiply(root),
                value -> Math.sqrt(Math.sqrt(Math.abs(value)))));
    return axes.multiply(new LUDecomposition(root, 0).getSolver().getInverse())
        .multiply(last)
        .getData();
  }

  /**
   * Returns the covariance within chains of a function of the rows, with some draws of the
   * identity.
   */
  private RealMatrix scatter(List<double[][]> chains, UnaryOperator<double[]> of, double more) {
    double[][] sum = new double[size][size];
    double count = more;
    for (double[][] chain : chains) {
      List<double[]> points = Arrays.stream(chain).map(of).toList();
      double[] mean = MultivariateT.mean(points, size);
      for (double[] point : points) {
        double[] gap = Vectors.plus(point, -1, mean);
        for (int i = 0; i < size; i++) {
          Vectors.addTo(sum[i], gap[i], gap);
        }
      }
      count += chain.length - 1;
    }
    for (int i = 0; i < size; i++) {
      sum[i][i] += more;
    }
    return MatrixUtils.createRealMatrix(sum).scalarMultiply(1 / count);
  }
}
