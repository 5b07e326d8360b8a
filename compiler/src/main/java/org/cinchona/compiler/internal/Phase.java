package org.cinchona.compiler.internal;

import java.util.Locale;

/** The phases of a compile, in order. Each gives a value that {@link PhaseText} can print. */
public enum Phase {
  RESOLVE,
  TYPE,
  ELABORATE,
  EXPAND,
  OPTIMISE,
  LAYOUT,
  DIFFERENTIATE,
  EMIT;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
