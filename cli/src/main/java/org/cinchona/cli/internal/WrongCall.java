package org.cinchona.cli.internal;

/** The command line itself is wrong. The exit status is 2. */
public final class WrongCall extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Says what is wrong and how to mend it. */
  public WrongCall(String cause, String fix) {
    super("cinchona: " + cause + "\n  help: " + fix);
  }
}
