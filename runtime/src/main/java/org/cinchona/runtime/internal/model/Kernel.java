package org.cinchona.runtime.internal.model;

/**
 * The code that the compiler generates for a model. All of it works on one array of values, laid
 * out by {@link Slots}, and holds no state, so threads share it.
 *
 * <p>A model too large for straight-line code has only its tables and its formulas, and the runtime
 * loops over its tables instead.
 */
public abstract class Kernel {
  /** Returns the model's tables, as {@link BlueprintCodec} wrote them. */
  public abstract String[] tables();

  /** Computes one formula from the slots before it. */
  public double formula(int slot, double[] v) {
    throw new UnsupportedOperationException();
  }

  /** Computes formulas of one shape instead. Each row is a slot and then its inputs. */
  public void loop(int[] rows, double[] v, int shape) {
    throw new UnsupportedOperationException();
  }

  /** Computes the slots of a {@link Script.Routine}. Returns false if it has no code for that. */
  public boolean routine(int number, double[] v, LinkedModel model) {
    return false;
  }

  /** Tells whether the four methods below are generated. */
  public boolean isStraightLine() {
    return false;
  }

  /** Computes every slot that a rate reads and that changes during a run. */
  public void rates(double[] v) {
    throw new UnsupportedOperationException();
  }

  /** Computes the slots of {@link Wiring#responseProgram}. */
  public void response(double[] v) {
    throw new UnsupportedOperationException();
  }

  /**
   * Writes the slope of each continuous variable, given the weights of {@link Wiring}'s entries.
   */
  public void continuousSlopes(double[] v, double[] w, double[] out) {
    throw new UnsupportedOperationException();
  }

  /**
   * Writes the mean slope of each active discrete variable and, after them, each channel's flux.
   */
  public void discreteSlopes(double[] v, double[] w, double[] out) {
    throw new UnsupportedOperationException();
  }
}
