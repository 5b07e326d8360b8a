package org.cinchona.runtime.internal.adjoint;

/** A run that takes more steps than a tape can hold, or whose steps have collapsed. */
public final class TapeFull extends RuntimeException {
  private static final long serialVersionUID = 1L;

  TapeFull() {
    super(
        "the equations are too stiff for the explicit steps that gradients need",
        null,
        false,
        false);
  }
}
