package org.cinchona.api.internal.build;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.runtime.internal.Version;

/**
 * Keeps compiled models between commands. An entry is one file that is renamed into place, so
 * commands can share the folder; one that is damaged, stale or cannot be stored is only built
 * again.
 */
public final class BuildCache {
  private static final int MAX_ENTRIES = 200;
  private static final String SUFFIX = ".build";

  private final Path folder;
  private final ClassLoader library;

  public BuildCache(Path folder, ClassLoader library) {
    this.folder = folder;
    this.library = library;
  }

  /** Returns CINCHONA_CACHE, or else the user's usual folder for caches. */
  public static Path defaultFolder() {
    return variable("CINCHONA_CACHE")
        .orElseGet(
            () ->
                variable("XDG_CACHE_HOME")
                    .or(() -> variable("LOCALAPPDATA"))
                    .orElseGet(
                        () ->
                            variable("HOME")
                                .orElseGet(() -> Path.of(System.getProperty("user.home")))
                                .resolve(".cache"))
                    .resolve("cinchona"));
  }

  private static Optional<Path> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isEmpty()).map(Path::of);
  }

  /** Returns the build of a model, compiling it unless all its files are as they were. */
  public Build get(Location model) {
    if (model instanceof Location.Overlaid) {
      return Build.of(Compilation.of(model));
    }
    Path entry =
        folder.resolve(
            Hashes.of(
                    String.join(
                        "\n",
                        Version.buildOf(Compilation.class),
                        model.identity(),
                        model.toString()))
                + SUFFIX);
    Optional<Build> earlier = read(entry);
    return earlier
        .flatMap(this::refreshed)
        .orElseGet(
            () -> {
              Build build = Build.after(earlier, Compilation.of(model));
              store(entry, build);
              return build;
            });
  }

  private Optional<Build> read(Path entry) {
    try {
      byte[] bytes = Files.readAllBytes(entry);
      int length = bytes.length - Long.BYTES;
      boolean whole =
          length > 0 && ByteBuffer.wrap(bytes).getLong(length) == checksum(bytes, length);
      return whole
          ? Optional.of(Build.readFrom(new DataInputStream(new ByteArrayInputStream(bytes))))
          : Optional.empty();
    } catch (IOException absent) {
      return Optional.empty();
    }
  }

  private Optional<Build> refreshed(Build build) {
    try {
      return build.refreshed(library);
    } catch (IOException gone) {
      return Optional.empty();
    }
  }

  private static long checksum(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return crc.getValue();
  }

  private void store(Path entry, Build build) {
    Path partial = folder.resolve(ProcessHandle.current().pid() + "-" + System.nanoTime() + SUFFIX);
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      DataOutputStream out = new DataOutputStream(bytes);
      build.writeTo(out);
      out.writeLong(checksum(bytes.toByteArray(), bytes.size()));
      Files.createDirectories(folder);
      Files.write(partial, bytes.toByteArray(), StandardOpenOption.CREATE_NEW);
      Files.move(partial, entry, StandardCopyOption.ATOMIC_MOVE);
      prune();
    } catch (IOException unwritable) {
      partial.toFile().delete();
    }
  }

  private void prune() {
    File[] entries = folder.toFile().listFiles((parent, name) -> name.endsWith(SUFFIX));
    if (entries != null && entries.length > MAX_ENTRIES) {
      Map<File, Long> ages =
          Arrays.stream(entries).collect(Collectors.toMap(file -> file, File::lastModified));
      ages.entrySet().stream()
          .sorted(Map.Entry.comparingByValue())
          .limit(entries.length - MAX_ENTRIES)
          .forEach(oldest -> oldest.getKey().delete());
    }
  }
}
