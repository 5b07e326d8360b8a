package org.cinchona.runtime.internal.model;

/**
 * The member at which one index of a value is read.
 *
 * @param index the reader's index that gives it, or -1 for a member by name
 * @param from the class of that index
 * @param to the value's class. It is 0 at any other member, as it is past the ends of the set.
 */
public record Subscript(int index, int from, int offset, String member, int to) {
  /** For an index that the value does not have. */
  public static final Subscript UNUSED = new Subscript(-1, Home.NONE, 0, "", Home.NONE);

  public static Subscript of(int index, int memberClass) {
    return new Subscript(index, memberClass, 0, "", memberClass);
  }

  /** Tells whether it is one of the reader's own members. */
  public boolean isPlain() {
    return offset == 0 && member.isEmpty();
  }
}
