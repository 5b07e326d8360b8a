package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/** Finds the parameters that trade off along a ridge of the likelihood. */
final class Identifiability {
  /**
   * A ridge curves less than the prior, and by under this share of what its parameters do alone.
   */
  private static final double FLAT = 0.01;

  /** A parameter is part of a ridge if it has this share of the largest part. */
  private static final double PART = 0.1;

  private Identifiability() {}

  /** Takes minus the Hessian of the log-likelihood by the scores, at its top. */
  static List<Finding> of(double[][] curvature, List<String> names) {
    int[] informed = IntStream.range(0, names.size()).filter(i -> curvature[i][i] > 1).toArray();
    if (informed.length < 2) {
      return List.of();
    }
    double[] scales =
        Arrays.stream(informed).mapToDouble(i -> 1 / Math.sqrt(curvature[i][i])).toArray();
    double[][] scaled = new double[informed.length][informed.length];
    for (int i = 0; i < informed.length; i++) {
      for (int j = 0; j < informed.length; j++) {
        scaled[i][j] = curvature[informed[i]][informed[j]] * (scales[i] * scales[j]);
      }
    }
    EigenDecomposition axes = new EigenDecomposition(MatrixUtils.createRealMatrix(scaled));
    // Several ridges may share an eigenvalue, and only their projector then tells them apart.
    double[][] ridges = new double[informed.length][informed.length];
    for (int k = 0; k < informed.length; k++) {
      double[] axis = axes.getEigenvector(k).toArray();
      double length =
          IntStream.range(0, axis.length).mapToDouble(i -> Math.pow(axis[i] * scales[i], 2)).sum();
      double value = axes.getRealEigenvalue(k);
      for (int i = 0;
          (value < FLAT * FLAT / 10 || value < Math.min(FLAT, length)) && i < axis.length;
          i++) {
        Vectors.addTo(ridges[i], axis[i], axis);
      }
    }
    return IntStream.range(0, informed.length)
        .filter(i -> ridges[i][i] > PART * PART)
        .mapToObj(
            i ->
                IntStream.range(0, informed.length)
                    .filter(j -> ridges[j][j] > PART * PART && Math.abs(ridges[i][j]) > PART * PART)
                    .mapToObj(j -> names.get(informed[j]))
                    .toList())
        .filter(group -> group.size() > 1)
        .distinct()
        .limit(5)
        .map(
            group ->
                Finding.doubt(
                    "The data cannot tell "
                        + Finding.list(group)
                        + " apart: a change in one is made up by the others, so their estimates are"
                        + " arbitrary. Fix one with --set, or add data on one of them."))
        .toList();
  }
}
