package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.Arrays;

/**
 * How a sampler's coordinates give the links of the parameters.
 *
 * @param centring for a prior that reads other parameters: 0 if the coordinate is relative to that
 *     prior, which suits weak data, and 1 if it is the link itself, which suits strong data.
 *     Between the two lies the partial centring of Papaspiliopoulos, Roberts and Sköld (2007).
 */
record Coordinates(double[] centring, Warp[] warps) implements Serializable {
  /** Returns those in which each prior is about standard normal. */
  static Coordinates standard(int size) {
    Warp[] warps = new Warp[size];
    Arrays.fill(warps, new Warp(0, 1, 0));
    return new Coordinates(new double[size], warps);
  }
}
