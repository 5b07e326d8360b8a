package org.cinchona.compiler.internal.load;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.cinchona.formats.internal.TableException;
import org.cinchona.grammar.internal.Source;

/** Where a model file is: on disk, in a library on a class path, or in memory. */
public sealed interface Location {
  /** The start of an import that names a library's file. */
  String LIBRARY = "library:";

  /** Where a jar keeps its model files. */
  String LIBRARY_FOLDER = "META-INF/cinchona/";

  /** Returns the file that an import in this file names. */
  Location resolve(String path);

  /** Opens the file. */
  InputStream open() throws IOException;

  /** Returns the same text for every way of naming this file. */
  String identity();

  /** Returns the file itself, whatever stands in for it. */
  default Location plain() {
    return this;
  }

  /** Returns another file, with the stand-ins of this one. */
  default Location beside(Location other) {
    return other;
  }

  /** Returns the file's bytes, cut off just past the limit on size. */
  default byte[] read() throws IOException {
    try (InputStream in = open()) {
      return in.readNBytes(Source.MAX_BYTES + 1);
    }
  }

  /** Returns a table's bytes, or refuses a file past the limit without reading it. */
  default byte[] readTable() throws IOException {
    boolean large = this instanceof OnDisk file && Files.size(file.path()) > TableRead.MAX_BYTES;
    try (InputStream in = open()) {
      byte[] bytes =
          large
              ? new byte[0]
              : this instanceof OnDisk file && Files.isRegularFile(file.path())
                  ? Files.readAllBytes(file.path())
                  : in.readNBytes(TableRead.MAX_BYTES + 1);
      if (large || bytes.length > TableRead.MAX_BYTES) {
        throw new TableException(
            toString(),
            "the file passes the limit of " + (TableRead.MAX_BYTES >> 20) + " MB",
            "keep only the rows and columns that are needed");
      }
      return bytes;
    }
  }

  /** Tells whether the file is still there, with the bytes that gave a hash. */
  default boolean hasHash(String sha256) {
    try (InputStream in = open()) {
      return Hashes.of(in.readAllBytes()).equals(sha256);
    } catch (IOException gone) {
      return false;
    }
  }

  /** Returns the file that a user names on its own. {@code library} holds the libraries. */
  static Location of(String path, ClassLoader library) {
    return path.startsWith(LIBRARY)
        ? new InLibrary("", library).resolve(path)
        : new OnDisk(Path.of(path), library);
  }

  /** A file on disk. */
  record OnDisk(Path path, ClassLoader library) implements Location {
    @Override
    public Location resolve(String other) {
      return other.startsWith(LIBRARY)
          ? of(other, library)
          : new OnDisk(tidy(path.resolveSibling(other.replace('\\', '/'))), library);
    }

    /** Drops the dots from a path, unless a link on the way gives them another meaning. */
    private static Path tidy(Path path) {
      try {
        return !Files.exists(path) || Files.isSameFile(path, path.normalize())
            ? path.normalize()
            : path;
      } catch (IOException elsewhere) {
        return path;
      }
    }

    @Override
    public InputStream open() throws IOException {
      return Files.newInputStream(path);
    }

    @Override
    public String identity() {
      try {
        return path.toRealPath().toString();
      } catch (IOException missing) {
        return path.toAbsolutePath().normalize().toString();
      }
    }

    @Override
    public String toString() {
      return path.toString();
    }
  }

  /**
   * A file, with what stands in for it or for any that it leads to.
   *
   * @param standIns by a file's identity, or by its bare name
   */
  record Overlaid(Location place, Map<String, Content> standIns) implements Location {
    /** Returns a location with one more stand-in. */
    public static Overlaid of(Location location, String key, Content content) {
      Map<String, Content> all =
          new HashMap<>(location instanceof Overlaid earlier ? earlier.standIns : Map.of());
      all.put(key, content);
      return new Overlaid(location.plain(), Map.copyOf(all));
    }

    /** Returns a location whose own text is given. */
    public static Overlaid withText(Location location, String text) {
      return of(location, location.identity(), Content.of(text));
    }

    /** Returns the key of what stands in for this file, if anything does. */
    public Optional<String> key() {
      return Stream.of(place.identity(), place.toString().replaceAll(".*[/\\\\:]", ""))
          .filter(standIns::containsKey)
          .findFirst();
    }

    @Override
    public Location plain() {
      return place;
    }

    @Override
    public Location beside(Location other) {
      return new Overlaid(other, standIns);
    }

    @Override
    public Location resolve(String other) {
      return beside(place.resolve(other));
    }

    @Override
    public InputStream open() throws IOException {
      Optional<Content> content = key().map(standIns::get);
      return content.isPresent() ? content.get().open() : place.open();
    }

    @Override
    public String identity() {
      return place.identity();
    }

    @Override
    public String toString() {
      return place.toString();
    }
  }

  /** The bytes that stand in for a file's. */
  interface Content {
    InputStream open() throws IOException;

    static Content of(String text) {
      return () -> new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
    }
  }

  /** A file that a jar exports. */
  record InLibrary(String path, ClassLoader library) implements Location {
    @Override
    public Location resolve(String other) {
      Path joined =
          other.startsWith(LIBRARY)
              ? Path.of(other.substring(LIBRARY.length()))
              : Path.of(path).resolveSibling(other);
      return new InLibrary(joined.normalize().toString().replace('\\', '/'), library);
    }

    @Override
    public InputStream open() throws IOException {
      URL found =
          path.startsWith("..") || !path.contains(".")
              ? null
              : library.getResource(LIBRARY_FOLDER + path);
      if (found == null) {
        throw new NoSuchFileException(toString());
      }
      // A cached jar would stay open, and stale, after its class loader is closed.
      URLConnection connection = found.openConnection();
      connection.setUseCaches(false);
      return connection.getInputStream();
    }

    @Override
    public String identity() {
      return toString();
    }

    @Override
    public String toString() {
      return LIBRARY + path;
    }
  }
}
