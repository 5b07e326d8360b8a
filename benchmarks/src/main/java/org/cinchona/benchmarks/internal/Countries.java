package org.cinchona.benchmarks.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.runtime.internal.model.EngineKind;

/** Times the made-up country of 774 districts, and how the work grows with the districts. */
final class Countries {
  private static final Path COUNTRY = Path.of("../shared/baseline/country");

  private Countries() {}

  static void compare() {
    Rounds.time(
        "mixing.cin, from text to the report",
        1,
        () -> Commands.run(write("mixing.cin", "places.csv"), "2g", ""));
    Rounds.compare(
        "A warm leap run of provinces.cin, over 200 runs of its model alone",
        Subjects.timing(
            Subjects.request(COUNTRY.resolve("provinces.cin").toString(), EngineKind.LEAP), 2),
        times(200, Subjects.timing(Subjects.request(Subjects.CAMBODIA, EngineKind.LEAP), 400)));
    Rounds.compare("Making the Java for 2,000 patches, over 20", making(2000), making(20));
    Rounds.compare("A warm run of 2,000 patches, over 200", running(2000), running(200));
  }

  private static DoubleSupplier times(int factor, DoubleSupplier millis) {
    return () -> factor * millis.getAsDouble();
  }

  private static DoubleSupplier making(int patches) {
    Location file = Location.of(vectors(patches).toString(), Countries.class.getClassLoader());
    return () ->
        Subjects.millis(
            () -> IntStream.range(0, 10).forEach(round -> Compilation.of(file).toJava("timed")));
  }

  private static DoubleSupplier running(int patches) {
    return Subjects.timing(
        Subjects.request(vectors(patches).toString(), EngineKind.ODE).withUntil(730.0), 1);
  }

  private static Path vectors(int patches) {
    try {
      return Files.writeString(
          folder().resolve("vectors.cin"),
          Files.readString(COUNTRY.resolveSibling("vectors/vectors.cin"))
              .replace("1 to 47", "1 to " + patches));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A new folder has no compiled model in the cache. */
  private static Path write(String model, String table) {
    try {
      Path folder = folder();
      Files.copy(COUNTRY.resolve(table), folder.resolve(table));
      return Files.copy(COUNTRY.resolve(model), folder.resolve(model));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path folder() throws IOException {
    return Files.createDirectories(Commands.SCRATCH.resolve("country" + System.nanoTime()));
  }
}
