package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.report.internal.Staging;

/** Writes imported files. A list of their checksums tells the next import which were edited. */
final class ImportFolder {
  private static final String LIST = ".imported";
  private static final String FORMAT = "# cinchona import, format 1\n";

  private ImportFolder() {}

  static void write(Path folder, Map<String, String> files, boolean force) throws IOException {
    Path list = folder.resolve(LIST);
    String known =
        Files.isRegularFile(list)
            ? new String(Files.readAllBytes(list), StandardCharsets.UTF_8)
            : "";
    StringBuilder sums = new StringBuilder(FORMAT);
    for (Map.Entry<String, String> file : files.entrySet()) {
      String fresh = line(file.getValue().getBytes(StandardCharsets.UTF_8), file.getKey());
      sums.append(fresh);
      Path target = folder.resolve(file.getKey());
      String present =
          !force && Files.isRegularFile(target)
              ? line(Files.readAllBytes(target), file.getKey())
              : fresh;
      if (!present.equals(fresh) && !known.contains(present)) {
        throw new BadRequest(
            target + " has been edited, or was not imported; nothing was changed",
            "choose another folder, or add --force to replace it");
      }
    }
    try (Staging staging = new Staging(folder)) {
      for (Map.Entry<String, String> file : files.entrySet()) {
        Files.writeString(staging.result(file.getKey()), file.getValue());
      }
      Files.writeString(staging.result(LIST), sums);
      staging.commit();
    }
  }

  private static String line(byte[] bytes, String name) {
    return Hashes.of(bytes) + "  " + name + "\n";
  }
}
