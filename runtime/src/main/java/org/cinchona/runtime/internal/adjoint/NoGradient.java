package org.cinchona.runtime.internal.adjoint;

import org.cinchona.runtime.internal.fault.Site;

/** Says which line of a model keeps its likelihood from having a gradient. */
public final class NoGradient extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public NoGradient(Site site, String cause) {
    super(site.file() + ":" + site.line() + ": " + cause);
  }

  /** For a cause that has no one line. */
  public NoGradient(String cause) {
    super(cause);
  }
}
