package org.cinchona.cli.internal;

import picocli.CommandLine;

/** One command, with its options filled in. */
interface Action {
  /** Does the work. A fault is thrown, and {@link Main} words it. */
  void run(Console console);

  /** Returns its flags and its help, for the parser. */
  default CommandLine.Model.CommandSpec specification() {
    return CommandLine.Model.CommandSpec.forAnnotatedObject(this);
  }
}
