package org.cinchona.cli.internal;

import org.cinchona.api.ModelSource;
import picocli.CommandLine;

/** The model that a command works on. */
final class ModelArgument {
  @CommandLine.Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A .cin file, or a library's, such as library:malaria/cambodia.cin.")
  String path = "";

  ModelSource load(Console console) {
    return console.cinchona().load(path);
  }
}
