package org.cinchona.analysis.internal;

import org.cinchona.runtime.internal.fault.Fault;

/** An analysis was asked for something that it cannot do. No run has started. */
public class BadRequest extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public BadRequest(String cause, String fix) {
    super(Fault.of(cause, fix).body());
  }
}
