package org.cinchona.cli.internal.lsp;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.cinchona.api.Cinchona;
import org.cinchona.api.CinchonaException;
import org.cinchona.api.ModelSource;
import org.cinchona.api.Place;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.jspecify.annotations.Nullable;

/** The editor's texts, the files beside them, and places in both in the editor's terms. */
final class Documents {
  private static final String LIBRARY = "library:";

  /** A search of the workspace looks at so many files at most. */
  private static final int MAX_VISITED = 20_000;

  private final Cinchona cinchona;
  private final Map<String, String> open = new ConcurrentHashMap<>();
  private final Map<String, String> uris = new ConcurrentHashMap<>();
  private final List<Path> folders = new ArrayList<>();
  private @Nullable Path copies;

  Documents(Cinchona cinchona) {
    this.cinchona = cinchona;
  }

  /** Returns the file that an address names. Text that was never saved is given one of its own. */
  String fileOf(String uri) {
    String file =
        uri.startsWith("file:")
            ? Path.of(URI.create(uri)).normalize().toString()
            : Path.of(uri.replaceAll("\\W", "_") + ".cin").toAbsolutePath().toString();
    uris.put(file, uri);
    return file;
  }

  void addFolder(String uri) {
    if (uri.startsWith("file:")) {
      folders.add(Path.of(URI.create(uri)));
    }
  }

  void put(String file, String text) {
    open.put(file, text);
  }

  void close(String file) {
    open.remove(file);
  }

  Set<String> openFiles() {
    return Set.copyOf(open.keySet());
  }

  /** Returns a file as a model, with the editor's text for any file that it has open. */
  ModelSource model(String file) {
    ModelSource model = cinchona.load(file);
    for (Map.Entry<String, String> text : open.entrySet()) {
      model = model.withText(text.getKey(), text.getValue());
    }
    return model;
  }

  String textOf(String file) {
    try {
      String text = open.get(file);
      return text != null ? text : saved(file);
    } catch (CinchonaException unreadable) {
      return "";
    }
  }

  /** An editor opens a file with its accents as they were saved. */
  private String saved(String file) {
    String decoded = cinchona.load(file).text();
    try {
      return file.startsWith(LIBRARY) || decoded.chars().allMatch(each -> each < 128)
          ? decoded
          : Files.readString(Path.of(file)).replaceFirst("^\uFEFF", "");
    } catch (IOException notUtf8) {
      return decoded;
    }
  }

  /** Returns the model files, open or in the workspace or beside a file, whose text holds some. */
  List<String> holding(String text, String beside) {
    Set<String> files = new TreeSet<>(open.keySet());
    folders.forEach(folder -> find(folder, Integer.MAX_VALUE, files));
    Optional.ofNullable(Path.of(beside).getParent()).ifPresent(folder -> find(folder, 1, files));
    return files.stream()
        .filter(file -> Columns.composed(textOf(file)).contains(Columns.composed(text)))
        .toList();
  }

  private static void find(Path folder, int depth, Set<String> files) {
    try {
      Files.walkFileTree(
          folder,
          Set.of(),
          depth,
          new SimpleFileVisitor<Path>() {
            private int visited;

            @Override
            public FileVisitResult preVisitDirectory(Path inner, BasicFileAttributes attributes) {
              return !inner.equals(folder)
                      && String.valueOf(inner.getFileName()).matches("\\..*|target|node_modules")
                  ? FileVisitResult.SKIP_SUBTREE
                  : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              if (file.toString().endsWith(".cin")) {
                files.add(file.toString());
              }
              return ++visited < MAX_VISITED ? FileVisitResult.CONTINUE : FileVisitResult.TERMINATE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException unreadable) {
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  static boolean isInLibrary(Place place) {
    return place.file().startsWith(LIBRARY);
  }

  /** An editor cannot open a jar, so a library's file is copied out for it to show. */
  String uriOf(String file) {
    if (!file.startsWith(LIBRARY)) {
      return uris.getOrDefault(file, Path.of(file).toUri().toString());
    }
    try {
      if (copies == null) {
        copies = Files.createTempDirectory("cinchona-library");
        copies.toFile().deleteOnExit();
      }
      Path copy = copies.resolve(file.substring(LIBRARY.length()).replace('/', '-'));
      if (!Files.exists(copy)) {
        Files.writeString(copy, textOf(file)).toFile().setReadOnly();
        copy.toFile().deleteOnExit();
      }
      return copy.toUri().toString();
    } catch (IOException unwritable) {
      throw new UncheckedIOException(unwritable);
    }
  }

  Location locationOf(Place place) {
    return new Location(uriOf(place.file()), rangeOf(place));
  }

  String line(String file, int index) {
    return textOf(file).lines().skip(index).findFirst().orElse("");
  }

  /** The protocol counts from 0, and in the units of UTF-16. */
  Range rangeOf(Place place) {
    String line = line(place.file(), place.line() - 1);
    IntFunction<Position> at =
        points -> new Position(place.line() - 1, Columns.offset(line, points));
    return new Range(at.apply(place.column() - 1), at.apply(place.column() - 1 + place.length()));
  }

  /** Tells whether a position is in a place, or at its end. */
  boolean covers(Place place, String file, Position position) {
    if (place.line() != position.getLine() + 1 || !place.file().equals(file)) {
      return false;
    }
    Range range = rangeOf(place);
    return position.getCharacter() >= range.getStart().getCharacter()
        && position.getCharacter() <= range.getEnd().getCharacter();
  }
}
