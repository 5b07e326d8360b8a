package org.cinchona.runtime;

/** A fault in a model's values or in a run. The message gives the place, the cause and a fix. */
public final class SimulationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /**
   * Creates the exception.
   *
   * @param message the whole message
   */
  public SimulationException(String message) {
    super(message);
  }
}
