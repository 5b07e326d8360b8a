package org.cinchona.runtime.internal.ode;

/** A system of differential equations, with integrals that ride along. */
public interface Equations {
  /** Writes the slope of each unknown and then the integrand of each integral. */
  void slopes(double time, double[] y, double[] out);

  /** Called after each accepted step, straight after the slopes at its end. */
  default void accepted(double time) {}
}
