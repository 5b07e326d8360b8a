package org.cinchona.runtime.internal.model;

/**
 * The members that a value or a rule has one instance for: the class that each of its two indices
 * runs over. The first index is a member's own, and the second the other member of a pair.
 */
public record Home(int own, int other) {
  /** Stands for an index that is absent. */
  public static final int NONE = -1;

  public static final Home NATIONAL = new Home(NONE, NONE);

  public int classAt(int index) {
    return index == 0 ? own : other;
  }

  public boolean isNational() {
    return own == NONE && other == NONE;
  }

  public Home with(Home more) {
    return new Home(Math.max(own, more.own), Math.max(other, more.other));
  }
}
