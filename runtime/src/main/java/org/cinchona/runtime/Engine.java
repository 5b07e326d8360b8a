package org.cinchona.runtime;

import java.util.Locale;

/** How a model is run. */
public enum Engine {
  /** Tau-leaping with steps of its own choice, and single events where counts are small. */
  LEAP,
  /** Every event, one at a time. */
  EXACT,
  /** The mean-field equations, solved once. */
  ODE;

  /** Returns the name that model files and the command line use. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
