package org.cinchona.report.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.report.internal.stored.RunRecord;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the files that are in a folder before a command's results. A table is stale if it could be
 * taken for the new command's own, or is of other files or values. Only an earlier result of the
 * same name is ever replaced.
 */
final class EarlierFiles {

  /** In place of a command, for a table that stays only because this command reads it. */
  private static final String READ = "read";

  private static final String RECORD = RunJson.FILE;
  private static final String PAGE = "report.html";

  /** The files that stay, each with the command that wrote it. */
  final Map<String, String> kept = new LinkedHashMap<>();

  final List<String> stale = new ArrayList<>();
  final List<String> notes = new ArrayList<>();

  /** For each file that makes way, its new path, in the order of the moves. */
  final Map<String, String> moves = new LinkedHashMap<>();

  private final Path folder;
  private final @Nullable RunRecord old;

  /** The results that run.json lists, each with its command. */
  private final Map<String, String> commands = new LinkedHashMap<>();

  EarlierFiles(Path folder) {
    this.folder = folder;
    RunRecord record =
        RunJson.find(folder.resolve(RECORD))
            .filter(found -> found.contents().files() != null)
            .orElse(null);
    old = record;
    if (record != null) {
      record.files().forEach(file -> commands.put(file, commandOf(record)));
      commands.putAll(Objects.requireNonNullElse(record.contents().kept(), Map.of()));
    }
    commands
        .keySet()
        .removeIf(
            name ->
                !name.matches("[\\w-]+\\.(csv|xlsx|html|json)")
                    || !Files.isRegularFile(folder.resolve(name)));
  }

  /** Returns the name under which a command's run.json stays beside a later command's. */
  static String recordOf(String command) {
    return "run-" + command + ".json";
  }

  /** Tells whether the folder has a file that its run.json does not list, and so is the user's. */
  boolean isForeign(String name) {
    return Files.exists(folder.resolve(name))
        && !commands.containsKey(name)
        && !(old != null && Set.of(RECORD, PAGE).contains(name));
  }

  static boolean isAmong(List<Path> inputs, Path file) throws IOException {
    for (Path input : Files.exists(file) ? inputs : List.<Path>of()) {
      if (Files.exists(input) && Files.isSameFile(input, file)) {
        return true;
      }
    }
    return false;
  }

  /** Decides what stays and what moves, for a command that writes some files and reads others. */
  void sort(RunRecord record, List<String> written, List<Path> inputs) throws IOException {
    for (String name : Stream.concat(written.stream(), Stream.of(RECORD, PAGE)).toList()) {
      if (isForeign(name) && Files.isRegularFile(folder.resolve(name))) {
        moves.put(name, unusedPath(name));
        notes.add(
            folder.resolve(name)
                + " is no result that run.json lists, so it is now "
                + folder.resolve(moves.get(name)));
      }
    }
    RunRecord last = old;
    if (last == null) {
      return;
    }
    boolean alike = areAlike(last, record);
    String command = commandOf(record);
    // The verdict of a fit stays with its posterior.
    boolean readsFit =
        commands.containsKey("posterior.csv") && isAmong(inputs, folder.resolve("posterior.csv"));
    for (Map.Entry<String, String> file : commands.entrySet()) {
      String name = file.getKey();
      if (written.contains(name)) {
        continue;
      }
      if (alike && !file.getValue().equals(command) && !file.getValue().equals(READ)) {
        kept.put(name, file.getValue());
      } else if (isAmong(inputs, folder.resolve(name))
          || (readsFit && name.equals(recordOf("fit")))) {
        kept.put(name, READ);
      } else {
        stale.add(name);
        moves.put(name, ResultFolder.EARLIER + "/" + name);
      }
    }
    String earlier = commandOf(last);
    boolean differs = !earlier.equals(command);
    if (differs || last.files().stream().anyMatch(stale::contains)) {
      keep(PAGE, "report-" + earlier + ".html", differs && alike ? earlier : "");
      keep(
          RECORD,
          recordOf(earlier),
          differs && alike ? earlier : readsFit && earlier.equals("fit") ? READ : "");
    }
  }

  /** Renames a file: within the folder if it stays for a command, and else into the subfolder. */
  private void keep(String name, String renamed, String command) {
    if (Files.isRegularFile(folder.resolve(name))) {
      boolean stays = !command.isEmpty() && !isForeign(renamed);
      moves.put(name, stays ? renamed : ResultFolder.EARLIER + "/" + renamed);
      if (stays) {
        kept.put(renamed, command);
      }
    }
  }

  /** Returns where an earlier command's page now is, if it has moved. */
  Optional<String> page() {
    return Optional.ofNullable(old == null ? null : moves.get(PAGE));
  }

  /** A user's file must outlive any later result that is moved aside. */
  private String unusedPath(String name) {
    return IntStream.iterate(1, number -> number + 1)
        .mapToObj(
            number -> ResultFolder.EARLIER + "/own-" + (number > 1 ? number + "-" : "") + name)
        .filter(path -> !Files.exists(folder.resolve(path)))
        .findFirst()
        .orElseThrow();
  }

  private static String commandOf(RunRecord record) {
    List<String> arguments = record.invocation().arguments();
    return arguments.isEmpty() ? "run" : arguments.get(0).replaceAll("\\W", "");
  }

  /**
   * Tells whether two commands had the same files, and the same values in the scenarios of both.
   */
  private static boolean areAlike(RunRecord old, RunRecord record) {
    return old.invocation().inputs().equals(record.invocation().inputs())
        && record.scenarios().stream()
            .allMatch(
                scenario ->
                    old.scenarios().stream()
                        .allMatch(
                            earlier ->
                                !earlier.name().equals(scenario.name())
                                    || earlier.declared().equals(scenario.declared())));
  }
}
