package org.cinchona.cli.internal;

/** One command, with its options filled in. */
interface Action {
  /** Does the work. A fault is thrown, and {@link Main} words it. */
  void run(Console console);
}
