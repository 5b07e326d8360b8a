package org.cinchona.compiler.internal.ir;

/** The limits on a model's size. docs/language.md states them. */
public final class Limits {
  public static final int MAX_JOINT_STATES = 100_000;

  /** Where the axes allow more combinations than that, the search gives up after this many. */
  public static final int MAX_SPARSE_STATES = 5_000;

  public static final int MAX_TRANSITIONS = 2_000_000;

  /** The most values, outputs and block items after subscripts and {@code for} are written out. */
  public static final int MAX_ENTRIES = 300_000;

  /** The most terms of sums and calls of functions and splits, written out. */
  public static final int MAX_CALLS = 5_000_000;

  /** The most members of an index, where a value or a rule is for each pair of them. */
  public static final int MAX_PAIRED_MEMBERS = 2_500;

  /** The most parameters and outputs of all the members of an index. */
  public static final int MAX_NAMES = 3_000_000;

  private Limits() {}
}
