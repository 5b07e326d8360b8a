package org.cinchona.runtime.internal.adjoint;

/** A run that takes more steps than a tape can hold, or whose steps have collapsed. */
public final class TapeFull extends RuntimeException {
  private static final long serialVersionUID = 1L;

  TapeFull() {
    super("a run takes too many steps for its gradient to be kept", null, false, false);
  }
}
