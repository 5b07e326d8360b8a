package org.cinchona.runtime.internal.model;

/** What an output is, which says how a report may add it up. */
public enum OutputKind {
  /** A sum of counts of events since the start. */
  EVENTS,
  /** Any other total since the start, such as a cost or a share of some events. */
  TOTAL,
  /** A sum of counts of individuals. */
  INDIVIDUALS,
  /** What has happened since the row before. */
  INCREASE,
  OTHER;

  /** Tells whether its growth between two times is what happened between them. */
  public boolean isCumulative() {
    return this == EVENTS || this == TOTAL;
  }

  /** Tells whether it is a plain count, so that its sum over members is one too. */
  public boolean isCount() {
    return this == EVENTS || this == INDIVIDUALS;
  }
}
