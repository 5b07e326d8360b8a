package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.formats.internal.Letters;
import org.cinchona.grammar.internal.Source;
import org.cinchona.report.internal.Shapes;

/** Reads a user's GeoJSON, in any encoding that a model may have. */
public final class ShapeFile {
  private static final int MAX_MEGABYTES = 30;

  private ShapeFile() {}

  public static Shapes read(Path file, String property) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new BadRequest(
          "there is no file " + file, "give --map a GeoJSON file of the districts");
    }
    if (Files.size(file) > MAX_MEGABYTES * 1_000_000L) {
      throw new BadRequest(
          file + " is over the limit of " + MAX_MEGABYTES + " MB",
          "simplify its boundaries, as QGIS and mapshaper can");
    }
    return new Shapes(
        file.toString(),
        Source.decode(file.toString(), Files.readAllBytes(file)).text(),
        property,
        Letters::decomposed);
  }
}
