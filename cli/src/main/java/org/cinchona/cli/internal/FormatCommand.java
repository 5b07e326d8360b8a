package org.cinchona.cli.internal;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.cinchona.api.ModelSource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Lay out model files. Their comments and their meaning stay.")
final class FormatCommand implements Action {
  @Parameters(paramLabel = "FILE", arity = "1..*", description = "A .cin file.")
  private List<Path> files = new ArrayList<>();

  @Option(names = "--check", description = "Change nothing, and fail if any file would change.")
  private boolean check;

  @Override
  public void run(Console console) {
    // Every file is read before any is changed.
    Map<Path, String> changed = new LinkedHashMap<>();
    for (Path file : files) {
      ModelSource model = console.cinchona().load(file.toString());
      String text = model.formatted();
      if (!text.equals(model.text())) {
        changed.put(file, text);
      }
    }
    if (check && !changed.isEmpty()) {
      throw new Refusal(
          "not formatted: "
              + changed.keySet().stream().map(Path::toString).collect(Collectors.joining(", ")),
          "run 'cinchona format' on them");
    }
    changed.forEach(
        (file, text) -> {
          replace(file, text);
          console.out().print("Formatted " + file + "\n");
        });
  }

  /** Keeps the file's line ends and permissions, and never leaves it half written. */
  private static void replace(Path file, String text) {
    try {
      Path real = file.toRealPath();
      boolean windows =
          new String(Files.readAllBytes(real), StandardCharsets.ISO_8859_1).contains("\r\n");
      Path partial = real.resolveSibling("." + real.getFileName() + ".formatted");
      try {
        Files.copy(
            real, partial, StandardCopyOption.COPY_ATTRIBUTES, StandardCopyOption.REPLACE_EXISTING);
        Files.writeString(partial, windows ? text.replace("\n", "\r\n") : text);
        Files.move(partial, real, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(partial);
      }
    } catch (IOException fault) {
      throw new Refusal(
          "cannot write " + file + ": " + fault.getMessage(),
          "check its permissions; it is unchanged");
    }
  }
}
