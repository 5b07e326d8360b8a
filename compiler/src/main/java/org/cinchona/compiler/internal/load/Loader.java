package org.cinchona.compiler.internal.load;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.cinchona.formats.internal.TableException;
import org.cinchona.formats.internal.Translation;
import org.cinchona.formats.internal.sbml.SbmlImport;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Parser;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.internal.fault.Code;

/** Reads a model and its imports, each once. A file comes after those that it imports. */
public final class Loader {
  private final Diagnostics diagnostics;
  private final Set<String> seen = new HashSet<>();
  private final List<ModelFile> files = new ArrayList<>();
  private long bytesRead;

  private final boolean lenient;

  private Loader(Diagnostics diagnostics, boolean lenient) {
    this.diagnostics = diagnostics;
    this.lenient = lenient;
  }

  public static List<ModelFile> load(Location root, Diagnostics diagnostics) {
    return load(root, new Loader(diagnostics, false));
  }

  /** Returns what can be made of files with errors, for an editor. */
  public static List<ModelFile> loadLeniently(Location root) {
    return load(root, new Loader(Diagnostics.silent(), true));
  }

  private static List<ModelFile> load(Location root, Loader loader) {
    String name =
        root.plain() instanceof Location.OnDisk disk
            ? String.valueOf(disk.path().getFileName())
            : root.toString();
    loader.read(root, name, new Source(root.toString(), "").start());
    loader.diagnostics.stopOnErrors();
    return List.copyOf(loader.files);
  }

  private void read(Location location, String portableName, Span namedAt) {
    if (!seen.add(location.identity())) {
      return;
    }
    byte[] bytes;
    try {
      bytes = location.read();
    } catch (IOException failure) {
      reportUnreadable(location, failure, namedAt);
      return;
    }
    bytesRead += bytes.length;
    if (bytesRead > Source.MAX_BYTES) {
      throw diagnostics.fatal(
          Code.FILE_TOO_LARGE,
          namedAt,
          "with '"
              + location
              + "' the model's text passes the limit of "
              + (Source.MAX_BYTES >> 20)
              + " MB",
          "check that this is a model file; use sets and 'for' for text that repeats");
    }
    Source source = Source.decode(location.toString(), bytes);
    if (source.text().indexOf(0) >= 0) {
      diagnostics.report(
          Code.UNREADABLE_FILE,
          namedAt,
          "'" + location + "' is not a text file",
          "save the model as plain text");
      return;
    }
    if (source.text().stripLeading().startsWith("<")) {
      source = translated(source, namedAt);
    }
    List<Declaration> declarations =
        lenient ? Parser.parseLeniently(source) : Parser.parseFile(source, diagnostics);
    List<String> imports = new ArrayList<>();
    for (Declaration declaration : declarations) {
      if (declaration instanceof Declaration.Import line) {
        try {
          Location target = location.resolve(line.path());
          imports.add(target.identity());
          read(target, portableName(target, portableName, line.path()), line.span());
        } catch (InvalidPathException invalid) {
          diagnostics.report(
              Code.UNREADABLE_FILE,
              line.span(),
              "this is no valid path: " + invalid.getReason(),
              "name a file, relative to this one");
        }
      }
    }
    files.add(
        new ModelFile(location, portableName, Hashes.of(bytes), source, declarations, imports));
  }

  /** SBML runs through the text that 'cinchona import' would write. */
  private Source translated(Source xml, Span namedAt) {
    try {
      Translation translation = SbmlImport.translate(xml.name(), xml.text());
      translation
          .notes()
          .forEach(
              note ->
                  diagnostics.report(
                      Code.IMPORT_NOTE,
                      namedAt,
                      note,
                      "'cinchona import' writes the model as text that you can edit"));
      return new Source(
          xml.name() + " (as imported)", translation.files().getOrDefault(Translation.MODEL, ""));
    } catch (TableException fault) {
      throw diagnostics.fatal(Code.UNREADABLE_FILE, namedAt, fault.problem(), fault.fix());
    }
  }

  /** Names a file that another names by a path, the same on any machine. */
  public static String portableName(Location target, String file, String path) {
    return target.plain() instanceof Location.InLibrary
        ? target.toString()
        : Path.of(file)
            .resolveSibling(path.replace('\\', '/'))
            .normalize()
            .toString()
            .replace('\\', '/');
  }

  private void reportUnreadable(Location location, IOException failure, Span namedAt) {
    String cause =
        failure instanceof NoSuchFileException
            ? "there is no such file"
            : failure instanceof AccessDeniedException
                ? "permission is denied"
                : String.valueOf(failure.getMessage());
    String fix = "check the path within the library, and that the library is a dependency";
    if (location.plain() instanceof Location.OnDisk disk) {
      String[] neighbours = disk.path().toAbsolutePath().resolve("..").normalize().toFile().list();
      fix =
          Spelling.suggest(
              String.valueOf(disk.path().getFileName()),
              neighbours == null ? List.of() : new TreeSet<>(List.of(neighbours)),
              "check the path; an import is relative to the file that holds it");
    }
    diagnostics.report(
        Code.UNREADABLE_FILE, namedAt, "cannot read '" + location + "': " + cause, fix);
  }
}
