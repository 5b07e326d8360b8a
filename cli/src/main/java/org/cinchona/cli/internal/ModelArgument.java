package org.cinchona.cli.internal;

import org.cinchona.cli.internal.load.Build;
import org.cinchona.cli.internal.load.BuildCache;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import picocli.CommandLine;

/** The model that a command works on. */
final class ModelArgument {
  @CommandLine.Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A .cin file, or a library's, such as library:malaria/cambodia.cin.")
  String path = "";

  private static ClassLoader library() {
    return ModelArgument.class.getClassLoader();
  }

  /** Checks and expands the model, and shows its warnings. */
  Compilation compile(Console console) {
    Compilation compilation = Compilation.of(Location.of(path, library()));
    compilation.warnings().forEach(warning -> console.warn(warning.render()));
    return compilation;
  }

  /** Returns the model as classes, from the cache if it can, and shows its warnings. */
  Build build(Console console) {
    Build build = new BuildCache(console.cache(), library()).get(Location.of(path, library()));
    console.warn(build.warnings());
    return build;
  }
}
