package org.cinchona.cli.internal.serve;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.cinchona.api.Cinchona;
import org.cinchona.api.CinchonaException;
import org.cinchona.api.ModelSource;

/**
 * Answers one client, a request at a time. docs/clients.md has the protocol: each message is one
 * line of JSON, and each request gets exactly one last message.
 */
public final class ClientServer {
  /** Changes only when an older client would go wrong. */
  private static final int PROTOCOL = 1;

  /** The version of the data frames that it reads. */
  private static final int FRAMES = 1;

  /** The models that stay compiled. */
  private static final int KEPT = 16;

  private static final long PROGRESS_NANOS = 200_000_000;

  private final Cinchona cinchona;
  private final OutputStream out;
  private final Function<Throwable, String> describe;
  private final Map<JsonObject, ModelSource> models = new LinkedHashMap<>(KEPT, 0.75f, true);
  private final ExecutorService worker =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(task, "cinchona-serve");
            thread.setDaemon(true);
            return thread;
          });
  private JsonArray warnings = new JsonArray();
  private long lastProgress;

  /** {@code describe} words a failure for the user. */
  public ClientServer(Cinchona cinchona, OutputStream out, Function<Throwable, String> describe) {
    this.cinchona = cinchona.onWarning(text -> warnings.add(text.strip()));
    this.out = out;
    this.describe = describe;
  }

  /** Returns when the client has closed the stream, or has gone. */
  public void serve(InputStream in) {
    JsonObject hello = new JsonObject();
    hello.addProperty("protocol", PROTOCOL);
    hello.addProperty("frames", FRAMES);
    hello.addProperty("version", Cinchona.version());
    send(hello);
    Future<?> running = CompletableFuture.completedFuture(hello);
    try (BufferedReader lines =
        new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        String request = line;
        // A new request means that the client has given up on the last.
        running.cancel(true);
        if (!request.isBlank()) {
          running = worker.submit(() -> send(answer(request)));
        }
      }
    } catch (IOException gone) {
      running.cancel(true);
    } finally {
      worker.shutdownNow();
    }
  }

  private synchronized void send(JsonObject message) {
    try {
      out.write((message + "\n").getBytes(StandardCharsets.UTF_8));
      out.flush();
    } catch (IOException gone) {
      throw new UncheckedIOException(gone);
    }
  }

  private JsonObject answer(String line) {
    warnings = new JsonArray();
    lastProgress = System.nanoTime();
    JsonObject reply = new JsonObject();
    try {
      JsonObject request = JsonParser.parseString(line).getAsJsonObject();
      reply.add("id", request.get("id"));
      reply.add(
          "result",
          new ClientRequest(request)
              .answer(
                  cinchona,
                  () -> model(request.getAsJsonObject("model")),
                  (done, total) -> progress(request, done, total)));
    } catch (RuntimeException | VirtualMachineError | LinkageError failure) {
      JsonObject error = new JsonObject();
      boolean malformed =
          failure instanceof JsonParseException || failure instanceof ClientRequest.Unwritable;
      error.addProperty(
          "message",
          malformed
              ? "cinchona: " + failure.getMessage()
              : failure instanceof CancellationException
                  ? "interrupted"
                  : describe.apply(failure).stripTrailing());
      error.add(
          "problems",
          new Gson()
              .toJsonTree(
                  failure instanceof CinchonaException fault ? fault.problems() : List.of()));
      reply.add("error", error);
    }
    reply.add("warnings", warnings);
    return reply;
  }

  private ModelSource model(JsonObject given) {
    ModelSource model = models.get(given);
    if (model == null) {
      String path = given.get("path").getAsString();
      model =
          given.has("text")
              ? cinchona.load(path, given.get("text").getAsString())
              : cinchona.load(path);
      if (given.has("tables")) {
        for (Map.Entry<String, JsonElement> table : given.getAsJsonObject("tables").entrySet()) {
          model = model.withTable(table.getKey(), Path.of(table.getValue().getAsString()));
        }
      }
      models.put(given, model);
      if (models.size() > KEPT) {
        models.remove(models.keySet().iterator().next());
      }
    }
    return model;
  }

  private void progress(JsonObject request, long done, long total) {
    if (System.nanoTime() - lastProgress > PROGRESS_NANOS) {
      lastProgress = System.nanoTime();
      JsonObject message = new JsonObject();
      message.add("id", request.get("id"));
      message.addProperty("done", done);
      message.addProperty("total", total);
      send(message);
    }
  }
}
