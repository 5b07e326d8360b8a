package org.cinchona.runtime.internal.model;

/**
 * The layout of the fixed numbers that the slopes are computed from, channel by channel. A small
 * model's code takes each transition's coefficient, which is the easiest to read. Other code takes
 * one weight for each entry of the matrix, which is faster where many transitions share a channel.
 */
public final class SlopeWeights {
  /**
   * Up to here the generated slopes name each transition, and can be read. Beyond it they are
   * merged.
   */
  private static final int MAX_BY_TRANSITION = 200;

  private final TransitionTable transitions;
  private final StoichiometryMatrix stoichiometry;
  private final int[] first;

  /** The place of each transition's coefficient, or nothing where the weights are by entry. */
  private final int[] placeOf;

  private SlopeWeights(
      TransitionTable transitions, StoichiometryMatrix stoichiometry, int[] first, int[] placeOf) {
    this.transitions = transitions;
    this.stoichiometry = stoichiometry;
    this.first = first;
    this.placeOf = placeOf;
  }

  public static SlopeWeights byEntry(
      TransitionTable transitions, StoichiometryMatrix stoichiometry) {
    return new SlopeWeights(transitions, stoichiometry, stoichiometry.firstEntry(), new int[0]);
  }

  /** Returns the layout that straight-line code takes. */
  public static SlopeWeights ofStraightLine(
      TransitionTable transitions, StoichiometryMatrix stoichiometry) {
    if (transitions.size() > MAX_BY_TRANSITION) {
      return byEntry(transitions, stoichiometry);
    }
    int[] first = new int[stoichiometry.channels() + 1];
    for (int channel : stoichiometry.channelOf()) {
      first[channel + 1]++;
    }
    for (int channel = 0; channel < stoichiometry.channels(); channel++) {
      first[channel + 1] += first[channel];
    }
    int[] next = first.clone();
    int[] placeOf = new int[transitions.size()];
    for (int transition = 0; transition < placeOf.length; transition++) {
      placeOf[transition] = next[stoichiometry.channelOf()[transition]]++;
    }
    return new SlopeWeights(transitions, stoichiometry, first, placeOf);
  }

  public boolean isByTransition() {
    return placeOf.length > 0;
  }

  public int size() {
    return first[first.length - 1];
  }

  /** Returns where a channel's weights start, which is where those of the one before end. */
  public int first(int channel) {
    return first[channel];
  }

  public int placeOf(int transition) {
    return placeOf[transition];
  }

  /** Adds a transition, at the given coefficient, to some weights. */
  public void add(int transition, double coefficient, double[] weights) {
    if (isByTransition()) {
      weights[placeOf[transition]] += coefficient;
      return;
    }
    addToEntries(transition, coefficient, weights);
  }

  private void addToEntries(int transition, double coefficient, double[] byEntry) {
    int[] changes = transitions.changesOf(transition);
    for (int i = 0; i < changes.length; i += 2) {
      byEntry[stoichiometry.entry(stoichiometry.channelOf()[transition], changes[i])] +=
          coefficient * changes[i + 1];
    }
  }

  /** Returns weights of this layout by entry. They may be the same array. */
  public double[] toEntries(double[] weights) {
    if (!isByTransition()) {
      return weights;
    }
    double[] byEntry = new double[stoichiometry.entryVariable().length];
    for (int transition = 0; transition < placeOf.length; transition++) {
      addToEntries(transition, weights[placeOf[transition]], byEntry);
    }
    return byEntry;
  }
}
