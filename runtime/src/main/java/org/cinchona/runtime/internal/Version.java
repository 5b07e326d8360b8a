package org.cinchona.runtime.internal;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** The version of this runtime, which is that of the whole release. */
public final class Version {
  public static final String CURRENT = read();

  private Version() {}

  /** Tells apart two builds of one version, by the file that a class of theirs came from. */
  public static String buildOf(Class<?> member) {
    try {
      File program = new File(member.getProtectionDomain().getCodeSource().getLocation().toURI());
      return CURRENT + " " + program.length() + " " + program.lastModified();
    } catch (URISyntaxException | IllegalArgumentException notAFile) {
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
