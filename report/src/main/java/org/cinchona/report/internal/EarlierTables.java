package org.cinchona.report.internal;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Sorts the tables that earlier commands left in a folder. One is stale if it could be taken for
 * the new command's own, or is of other files or values. No file that run.json does not list is
 * touched.
 */
final class EarlierTables {
  /** The key in run.json of the tables that stay, each with the command that wrote it. */
  static final String KEPT = "kept";

  /** In place of a command, for a table that stays only because this command reads it. */
  private static final String READ = "read";

  final JsonObject kept = new JsonObject();
  final List<String> stale = new ArrayList<>();

  EarlierTables(Path folder, JsonObject record, List<String> written) {
    try {
      JsonObject old =
          JsonParser.parseString(Files.readString(folder.resolve("run.json"))).getAsJsonObject();
      Map<String, String> commands = new LinkedHashMap<>();
      old.getAsJsonArray("files").forEach(file -> commands.put(file.getAsString(), commandOf(old)));
      if (old.has(KEPT)) {
        old.getAsJsonObject(KEPT)
            .asMap()
            .forEach((file, command) -> commands.put(file, command.getAsString()));
      }
      commands
          .keySet()
          .removeIf(
              name ->
                  written.contains(name)
                      || !name.matches("[\\w-]+\\.(csv|xlsx)")
                      || !Files.isRegularFile(folder.resolve(name)));
      boolean alike = areAlike(old, record);
      commands.forEach(
          (name, command) -> {
            if (alike && !command.equals(commandOf(record)) && !command.equals(READ)) {
              kept.addProperty(name, command);
            } else if (isInput(folder.resolve(name), record)) {
              kept.addProperty(name, READ);
            } else {
              stale.add(name);
            }
          });
    } catch (IOException | RuntimeException noRecord) {
      stale.clear();
    }
  }

  /** Tells whether a folder has a file that its run.json does not list, and so is the user's. */
  static boolean isForeign(Path folder, String name) {
    if (!Files.exists(folder.resolve(name))) {
      return false;
    }
    try {
      JsonObject old =
          JsonParser.parseString(Files.readString(folder.resolve("run.json"))).getAsJsonObject();
      return !old.getAsJsonArray("files").contains(new JsonPrimitive(name))
          && !(old.has(KEPT) && old.getAsJsonObject(KEPT).has(name));
    } catch (IOException | RuntimeException noRecord) {
      return true;
    }
  }

  private static String commandOf(JsonObject record) {
    JsonArray arguments = record.getAsJsonArray("arguments");
    return arguments.isEmpty() ? "run" : arguments.get(0).getAsString();
  }

  /**
   * Tells whether two commands had the same files, and the same values in the scenarios of both.
   */
  private static boolean areAlike(JsonObject old, JsonObject record) {
    Map<JsonElement, JsonElement> values = new HashMap<>();
    old.getAsJsonArray("scenarios")
        .forEach(
            scenario ->
                values.put(
                    scenario.getAsJsonObject().get("name"),
                    scenario.getAsJsonObject().get("parameters")));
    return old.get("inputs").equals(record.get("inputs"))
        && record.getAsJsonArray("scenarios").asList().stream()
            .map(JsonElement::getAsJsonObject)
            .allMatch(
                scenario ->
                    scenario
                        .get("parameters")
                        .equals(
                            values.getOrDefault(scenario.get("name"), scenario.get("parameters"))));
  }

  /** Tells whether a command names a table, as it may a posterior. */
  private static boolean isInput(Path table, JsonObject record) {
    return Stream.concat(
            record.getAsJsonArray("arguments").asList().stream(),
            record.getAsJsonArray("inputs").asList().stream()
                .map(input -> input.getAsJsonObject().get("file")))
        .map(JsonElement::getAsString)
        .filter(word -> word.endsWith(String.valueOf(table.getFileName())))
        .anyMatch(
            word ->
                table
                    .toAbsolutePath()
                    .normalize()
                    .endsWith(word.replaceFirst("^(\\.\\.?[/\\\\])+", "")));
  }
}
