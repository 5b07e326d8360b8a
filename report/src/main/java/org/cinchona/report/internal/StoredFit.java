package org.cinchona.report.internal;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads what a fit said of itself, from the folder that holds its posterior. */
public final class StoredFit {
  private StoredFit() {}

  /** Returns the verdict on the fit that wrote a file, unless it can be trusted or is not known. */
  public static Optional<String> doubtAbout(Path posterior) {
    return Stream.of("run.json", EarlierFiles.recordOf("fit"))
        .map(name -> verdictIn(posterior.resolveSibling(name)))
        .flatMap(Optional::stream)
        .findFirst()
        .filter(verdict -> !Columns.text(verdict, "trust").equals("yes"))
        .map(
            verdict ->
                "These results rest on a fit that "
                    + (Columns.text(verdict, "trust").equals("no")
                        ? "is not to be trusted yet."
                        : "can be trusted only with care.")
                    + verdict.getAsJsonArray("reasons").asList().stream()
                        .limit(1)
                        .map(reason -> " " + reason.getAsString())
                        .collect(Collectors.joining()));
  }

  private static Optional<JsonObject> verdictIn(Path file) {
    try {
      JsonObject fit =
          JsonParser.parseString(Files.readString(file)).getAsJsonObject().getAsJsonObject("fit");
      if (fit == null || fit.has("verdict")) {
        return Optional.ofNullable(fit).map(found -> found.getAsJsonObject("verdict"));
      }
      // The first release gave only warnings.
      JsonObject verdict = new JsonObject();
      verdict.addProperty("trust", fit.getAsJsonArray("warnings").isEmpty() ? "yes" : "with_care");
      verdict.add("reasons", fit.get("warnings"));
      return Optional.of(verdict);
    } catch (IOException | RuntimeException noRecord) {
      return Optional.empty();
    }
  }
}
