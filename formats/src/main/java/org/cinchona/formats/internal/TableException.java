package org.cinchona.formats.internal;

/** A user's table cannot be read. The message gives the place, the cause and a fix. */
public final class TableException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String problem;
  private final String fix;

  public TableException(String place, String cause, String fix) {
    super(place + ": " + cause + "\n  help: " + fix);
    this.problem = place + ": " + cause;
    this.fix = fix;
  }

  /** Returns the place and the cause. */
  public String problem() {
    return problem;
  }

  public String fix() {
    return fix;
  }
}
