package org.cinchona.runtime.internal;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;

/** The version of this runtime, which is that of the whole release. */
public final class Version {
  public static final String CURRENT = read();

  private Version() {}

  /** Tells apart two builds of one version, by the file that a class of theirs came from. */
  public static String buildOf(Class<?> member) {
    try {
      File program = new File(member.getProtectionDomain().getCodeSource().getLocation().toURI());
      // In a build of the project itself, the classes may still be a folder.
      try (Stream<Path> files = Files.walk(program.toPath())) {
        return CURRENT
            + " "
            + program.length()
            + " "
            + files.mapToLong(file -> file.toFile().lastModified()).max().orElse(0);
      }
    } catch (IOException | URISyntaxException | IllegalArgumentException notAFile) {
      return CURRENT;
    }
  }

  private static String read() {
    try (InputStream in =
        Objects.requireNonNull(Version.class.getResourceAsStream("version.txt"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
