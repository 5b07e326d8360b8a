package org.cinchona.cli.internal.serve;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.api.Rows;
import org.cinchona.api.Task;

/**
 * Writes runs as little-endian doubles, row after row, which R and Python read with no parsing. A
 * scenario or a period is its place, from 1, in a list.
 */
final class RowFile {
  private final OutputStream out;
  private final Map<String, Integer> scenarios = new LinkedHashMap<>();
  private final Map<String, Integer> periods = new LinkedHashMap<>();
  private List<String> outputs = List.of();
  private long rows;

  private RowFile(OutputStream out) {
    this.out = out;
  }

  /** Does the runs, and returns what describes the file. */
  static JsonObject write(Task.Runs task, Path file) {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      RowFile writer = new RowFile(out);
      task.forEach(writer::add);
      return writer.describe();
    } catch (IOException fault) {
      throw new ClientRequest.Unwritable("cannot write " + file + ": " + fault.getMessage());
    }
  }

  private void add(Rows run) {
    outputs = run.outputs();
    int width = outputs.size();
    boolean dated = !run.periods().isEmpty();
    int scenario = scenarios.computeIfAbsent(run.scenario(), name -> scenarios.size() + 1);
    ByteBuffer bytes =
        ByteBuffer.allocate(Double.BYTES * (width + (dated ? 4 : 3)))
            .order(ByteOrder.LITTLE_ENDIAN);
    DoubleBuffer row = bytes.asDoubleBuffer();
    try {
      for (int i = 0; i < run.times().length; i++, rows++) {
        row.clear().put(scenario).put(run.run()).put(run.times()[i]);
        if (dated) {
          row.put(periods.computeIfAbsent(run.periods().get(i), name -> periods.size() + 1));
        }
        row.put(run.values(), i * width, width);
        out.write(bytes.array());
      }
    } catch (IOException fault) {
      throw new UncheckedIOException(fault);
    }
  }

  private JsonObject describe() {
    JsonObject result = new JsonObject();
    result.addProperty("rows", rows);
    result.add("scenarios", array(scenarios.keySet()));
    result.add("periods", array(periods.keySet()));
    result.add("outputs", array(outputs));
    return result;
  }

  private static JsonArray array(Collection<String> names) {
    JsonArray array = new JsonArray();
    names.forEach(array::add);
    return array;
  }
}
