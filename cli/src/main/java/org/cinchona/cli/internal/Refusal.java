package org.cinchona.cli.internal;

/** A command that was called rightly, and cannot do what it was asked. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  Refusal(String cause, String fix) {
    super("cinchona: " + cause + "\n  help: " + fix);
  }
}
