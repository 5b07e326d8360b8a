package org.cinchona.runtime.internal.model;

import java.lang.reflect.Array;
import java.util.Arrays;
import org.cinchona.runtime.internal.Version;
import org.jspecify.annotations.Nullable;

/**
 * The code that the compiler generates for a model. All of it works on one array of values, laid
 * out by {@link Slots}, and holds no state, so threads share it.
 *
 * <p>A model too large for straight-line code has only its tables and its formulas, and the runtime
 * loops over its tables instead.
 */
public abstract class Kernel {
  /** The release of this contract between generated code and the runtime. */
  public static final String CONTRACT = Version.CURRENT + "+6";

  /** Returns a new copy of the model's tables. */
  public abstract ModelTables tables();

  /** Returns what makes those the tables of a block, if a set stays an index. */
  public @Nullable BlockTables block() {
    return null;
  }

  /** Returns the members that a block is for. */
  public MemberTables members() {
    throw new UnsupportedOperationException();
  }

  /** Joins the pieces of an array that is too long for one method. */
  protected static Object joined(Object... pieces) {
    int length = Arrays.stream(pieces).mapToInt(Array::getLength).sum();
    Object whole = Array.newInstance(pieces[0].getClass().getComponentType(), length);
    int at = 0;
    for (Object piece : pieces) {
      System.arraycopy(piece, 0, whole, at, Array.getLength(piece));
      at += Array.getLength(piece);
    }
    return whole;
  }

  /** Computes one formula that has no shape, from the slots before it. */
  public double formula(int slot, double[] v) {
    throw new UnsupportedOperationException();
  }

  /**
   * Computes the slots of a {@link EventTables.Routine}. Returns false if it has no code for that.
   */
  public boolean routine(int number, double[] v, LinkedModel model) {
    return false;
  }

  /**
   * Computes formulas of one shape. Each row is a cell of any array, and then those of its inputs.
   */
  public void values(int shape, int[] rows, double[] v) {
    throw new UnsupportedOperationException();
  }

  /**
   * Hands the adjoint of each row's value on to its inputs, and clears it. Returns false if it has
   * no derivatives for the shape.
   */
  public boolean adjoints(int shape, int[] rows, double[] v, double[] out) {
    return false;
  }

  /** Tells whether the methods below are generated. One with nothing to do is left out. */
  public boolean isStraightLine() {
    return false;
  }

  /** Computes every slot that a rate reads and that changes during a run. */
  public void rates(double[] v) {}

  /** Computes the slots of {@link StoichiometryMatrix#responseProgram}. */
  public void response(double[] v) {}

  /** Writes the slope of each continuous variable, given {@link SlopeWeights#ofStraightLine}. */
  public void continuousSlopes(double[] v, double[] k, double[] out) {}

  /**
   * Writes the mean slope of each active discrete variable and, after them, each channel's flux.
   */
  public void discreteSlopes(double[] v, double[] k, double[] out) {}
}
