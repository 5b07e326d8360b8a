package org.cinchona.cli.internal;

/** Some options cannot be given together. The exit status is 2. */
final class WrongFlags extends RuntimeException {
  private static final long serialVersionUID = 1L;

  WrongFlags(String cause, String fix) {
    super("cinchona: " + cause + "\n  help: " + fix);
  }
}
