package org.cinchona.report.internal;

import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Gathers a command's files in a hidden folder and renames them into place only when all are whole,
 * so a failure, a kill or a full disk leaves earlier results as they were.
 */
public final class Staging implements AutoCloseable {
  private static final String PREFIX = ".cinchona-partial-";

  private final Path target;
  private final Path folder;
  private final List<Path> createdFolders = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private final Thread onExit = new Thread(this::discard);

  public Staging(Path target) throws IOException {
    this.target = target;
    for (Path missing = target.toAbsolutePath();
        missing != null && !Files.exists(missing);
        missing = missing.getParent()) {
      createdFolders.add(missing);
    }
    if (Files.exists(target) && !Files.isDirectory(target)) {
      throw new FileSystemException(target.toString(), null, "it is a file, not a folder");
    }
    Files.createDirectories(target);
    removeAbandoned();
    folder =
        Files.createDirectory(
            target.resolve(PREFIX + ProcessHandle.current().pid() + "-" + System.nanoTime()));
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** Removes what killed commands left behind. */
  private void removeAbandoned() throws IOException {
    try (DirectoryStream<Path> partials = Files.newDirectoryStream(target, PREFIX + "*")) {
      for (Path partial : partials) {
        Matcher owner =
            Pattern.compile("(\\d{1,18})-.*")
                .matcher(partial.getFileName().toString().substring(PREFIX.length()));
        if (owner.matches()
            && !Files.isSymbolicLink(partial)
            && ProcessHandle.of(Long.parseLong(owner.group(1))).isEmpty()) {
          remove(partial);
        }
      }
    }
  }

  /** Returns where to write a file that will be a result. */
  public Path result(String name) {
    names.add(name);
    return folder.resolve(name);
  }

  /** Opens a result that is text. */
  public Writer writer(String name) throws IOException {
    return Files.newBufferedWriter(result(name));
  }

  /** Returns where to write a file that is only needed for now. */
  public Path scratch(String name) {
    return folder.resolve(name);
  }

  /** Returns the names of the results so far. */
  public List<String> names() {
    return List.copyOf(names);
  }

  public void commit() throws IOException {
    commit(Map.of());
  }

  /**
   * Moves some old files to other paths in the folder, and puts the results in place. A signal to
   * stop waits for it.
   */
  public synchronized void commit(Map<String, String> moves) throws IOException {
    for (String name : names) {
      if (Files.isDirectory(target.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        throw new FileSystemException(
            target.resolve(name).toString(), null, "a folder has this name");
      }
    }
    for (Map.Entry<String, String> move : moves.entrySet()) {
      Path moved = target.resolve(move.getValue());
      Files.createDirectories(Objects.requireNonNullElse(moved.getParent(), target));
      Files.move(target.resolve(move.getKey()), moved, StandardCopyOption.REPLACE_EXISTING);
    }
    for (String name : names) {
      Files.move(folder.resolve(name), target.resolve(name), StandardCopyOption.ATOMIC_MOVE);
    }
    createdFolders.clear();
  }

  private synchronized void discard() {
    remove(folder);
    // A folder that is not empty stays.
    createdFolders.forEach(created -> created.toFile().delete());
  }

  private static void remove(Path partial) {
    for (File file : Objects.requireNonNullElse(partial.toFile().listFiles(), new File[0])) {
      file.delete();
    }
    partial.toFile().delete();
  }

  @Override
  public void close() {
    discard();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException alreadyExiting) {
      // The hook has run or is running, and there is nothing left for it to do.
    }
  }
}
