package org.cinchona.runtime.internal.ode;

/** A system of differential equations, with integrals that ride along. */
public interface Equations {
  /** Writes the slope of each unknown and then the integrand of each integral. */
  void slopes(double time, double[] y, double[] out);

  /**
   * As {@link #slopes}, at values in which those below a size are 0. Their past counts as 0 too.
   */
  default void slopesWithoutTiny(double time, double[] y, double tiny, double[] out) {
    slopes(time, y, out);
  }

  /** Called after each accepted step, straight after the slopes at its end. */
  default void accepted(double time) {}
}
