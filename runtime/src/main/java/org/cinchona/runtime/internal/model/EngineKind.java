package org.cinchona.runtime.internal.model;

import java.util.Locale;

/** The engines, as the public {@code Engine} names them. */
public enum EngineKind {
  LEAP,
  EXACT,
  ODE;

  /** Returns the name that model files and the command line use. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
