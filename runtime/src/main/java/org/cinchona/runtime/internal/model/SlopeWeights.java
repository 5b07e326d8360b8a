package org.cinchona.runtime.internal.model;

import java.util.Arrays;

/**
 * The layout of the fixed numbers that the slopes are computed from, channel by channel.
 * Straight-line code takes each term's coefficient. The loop over tables takes one weight for each
 * entry of the matrix, which is fewer where many terms share a channel.
 */
public final class SlopeWeights {
  private final Terms terms;
  private final Wiring wiring;
  private final int[] first;

  /** The place of each term's coefficient, or nothing where the weights are by entry. */
  private final int[] placeOf;

  private SlopeWeights(Terms terms, Wiring wiring, int[] first, int[] placeOf) {
    this.terms = terms;
    this.wiring = wiring;
    this.first = first;
    this.placeOf = placeOf;
  }

  public static SlopeWeights byEntry(Terms terms, Wiring wiring) {
    return new SlopeWeights(terms, wiring, wiring.firstEntry(), new int[0]);
  }

  public static SlopeWeights byTerm(Terms terms, Wiring wiring) {
    int[] first = new int[wiring.channels() + 1];
    for (int channel : wiring.channelOf()) {
      first[channel + 1]++;
    }
    for (int channel = 0; channel < wiring.channels(); channel++) {
      first[channel + 1] += first[channel];
    }
    int[] next = first.clone();
    int[] placeOf = new int[terms.size()];
    for (int term = 0; term < placeOf.length; term++) {
      placeOf[term] = next[wiring.channelOf()[term]]++;
    }
    return new SlopeWeights(terms, wiring, first, placeOf);
  }

  public int size() {
    return first[first.length - 1];
  }

  /** Returns where a channel's weights start, which is where those of the one before end. */
  public int first(int channel) {
    return first[channel];
  }

  public int placeOf(int term) {
    return placeOf[term];
  }

  /** Adds a term, at the given coefficient, to some weights. */
  public void add(int term, double coefficient, double[] weights) {
    if (placeOf.length > 0) {
      weights[placeOf[term]] += coefficient;
      return;
    }
    int channel = wiring.channelOf()[term];
    int[] changes = terms.changesOf(term);
    for (int i = 0; i < changes.length; i += 2) {
      int entry =
          Arrays.binarySearch(
              wiring.entryVariable(), first[channel], first[channel + 1], changes[i]);
      weights[entry] += coefficient * changes[i + 1];
    }
  }
}
