package org.cinchona.report.internal.stored;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonDeserializer;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import com.google.gson.TypeAdapter;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.cinchona.runtime.internal.Records;
import org.jspecify.annotations.Nullable;

/** The one writer and the one reader of run.json. */
public final class RunJson {
  public static final String FILE = "run.json";

  private static final TypeAdapter<Double> NUMBERS =
      new TypeAdapter<>() {
        @Override
        public void write(JsonWriter out, Double value) throws IOException {
          out.value(Double.isFinite(value) ? value : null);
        }

        @Override
        public Double read(JsonReader in) throws IOException {
          if (in.peek() != JsonToken.NULL) {
            return in.nextDouble();
          }
          in.nextNull();
          return Double.NaN;
        }
      };

  private static final Gson GSON =
      new GsonBuilder()
          .setPrettyPrinting()
          .serializeNulls()
          .disableHtmlEscaping()
          .registerTypeAdapter(Double.class, NUMBERS)
          .registerTypeAdapter(double.class, NUMBERS)
          .registerTypeHierarchyAdapter(
              Enum.class,
              (JsonSerializer<Enum<?>>) (value, type, context) -> new JsonPrimitive(word(value)))
          .registerTypeHierarchyAdapter(
              Enum.class,
              (JsonDeserializer<Object>)
                  (json, type, context) ->
                      Arrays.stream(((Class<?>) type).getEnumConstants())
                          .filter(value -> word((Enum<?>) value).equals(json.getAsString()))
                          .findAny()
                          .orElseThrow())
          .registerTypeHierarchyAdapter(
              Record.class,
              (JsonSerializer<Record>) (value, type, context) -> fields(value, context::serialize))
          .create();

  private RunJson() {}

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  private static JsonObject fields(Record record, BiFunction<Object, Type, JsonElement> writer) {
    JsonObject json = new JsonObject();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      Records.find(component, record)
          .ifPresent(
              value ->
                  json.add(component.getName(), writer.apply(value, component.getGenericType())));
    }
    return json;
  }

  public static JsonObject tree(RunRecord record) {
    JsonObject json = new JsonObject();
    fields(record, GSON::toJsonTree)
        .asMap()
        .values()
        .forEach(part -> part.getAsJsonObject().asMap().forEach(json::add));
    return json;
  }

  public static String text(RunRecord record) {
    return GSON.toJson(tree(record)) + "\n";
  }

  /**
   * Reads the file of this or an earlier release. One that is damaged throws any unchecked
   * exception.
   */
  public static RunRecord read(Path file) throws IOException {
    JsonObject json = JsonParser.parseString(Files.readString(file)).getAsJsonObject();
    if (json.get("format").getAsInt() > RunRecord.FORMAT) {
      throw new StoredResultsException(
          Objects.requireNonNullElse(file.getParent(), file)
              + " was written by a later Cinchona, "
              + json.get("version").getAsString(),
          "use that version or a later one");
    }
    EarlierReleases.complete(json);
    RunRecord record =
        new RunRecord(
            GSON.fromJson(json, RunRecord.Invocation.class),
            GSON.fromJson(json, RunRecord.Description.class),
            GSON.fromJson(json, RunRecord.Conclusions.class),
            GSON.fromJson(json, RunRecord.Contents.class));
    requireWhole(record);
    return record;
  }

  /** Gson leaves what is missing null. */
  private static void requireWhole(Object value) {
    if (value instanceof List<?> items) {
      items.forEach(RunJson::requireWhole);
    } else if (value instanceof Record) {
      for (RecordComponent component : value.getClass().getRecordComponents()) {
        Optional<Object> part = Records.find(component, value);
        if (part.isEmpty() && !component.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
          throw new JsonParseException("there is no " + component.getName());
        }
        part.ifPresent(RunJson::requireWhole);
      }
    }
  }

  /** Returns the record in a file, unless it is missing or cannot be read. */
  public static Optional<RunRecord> find(Path file) {
    try {
      return Optional.of(read(file));
    } catch (IOException | RuntimeException none) {
      return Optional.empty();
    }
  }
}
