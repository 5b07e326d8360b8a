package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.Arrays;

/**
 * How a sampler's coordinates give the links of the parameters. The data on a pooled parameter are
 * summed up as one normal observation of its link. Its coordinate is then its score in the
 * posterior that this and its prior give, whatever the prior's spread. So it is non-centred where
 * the spread is small and centred where it is large, and neither end is a funnel.
 *
 * @param precisions that of each such observation, or 0
 * @param pulls its precision times its value
 */
record Coordinates(double[] precisions, double[] pulls, Warp[] warps) implements Serializable {
  /** Returns those in which each prior is about standard normal. */
  static Coordinates standard(int size) {
    Warp[] warps = new Warp[size];
    Arrays.fill(warps, new Warp(0, 1, 0));
    return new Coordinates(new double[size], new double[size], warps);
  }

  Coordinates with(Warp[] others) {
    return new Coordinates(precisions, pulls, others);
  }

  /** Returns the share of a prior's variance that the data leave. */
  double shrinkage(int i, double scale) {
    return 1 / (1 + precisions[i] * scale * scale);
  }

  /** Returns the link at which a coordinate is 0 after its warp. */
  double centre(int i, double location, double scale) {
    return shrinkage(i, scale) * (location + pulls[i] * scale * scale);
  }

  /** Returns the derivative of a link by that coordinate. */
  double stretch(int i, double scale) {
    return precisions[i] == 0 ? scale : scale * Math.sqrt(shrinkage(i, scale));
  }
}
