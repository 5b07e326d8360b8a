package org.cinchona.cli.internal;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.cinchona.runtime.internal.testing.Table;

/** The reference files, which are kept beside the project and not in it. */
final class Shared {
  private static final Path FOLDER = Workspace.ROOT.resolveSibling("shared/reference");

  private Shared() {}

  /** Without the folder a test is skipped, but in CI it fails. */
  static String path(String file) {
    assumeTrue(
        Files.isDirectory(FOLDER) || System.getenv("CI") != null,
        "the reference files are not in " + FOLDER);
    return FOLDER.resolve(file).toString();
  }

  static Table table(String file) {
    return new Table(new Workspace(FOLDER).read(path(file)));
  }
}
