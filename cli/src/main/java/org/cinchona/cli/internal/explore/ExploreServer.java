package org.cinchona.cli.internal.explore;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Function;
import org.cinchona.api.Cinchona;

/** Serves one page and its runs, on the loopback address, to whoever has its token. */
public final class ExploreServer implements AutoCloseable {
  private static final int MAX_REQUEST = 1 << 20;

  private static final String LINES = "application/x-ndjson";

  private final HttpServer server;
  private final String token;
  private final Exploration exploration;
  private final Function<Throwable, String> describe;

  /** All work on the model is done here, in turn. */
  private final ExecutorService worker = Executors.newSingleThreadExecutor();

  private Runnable stopBands = () -> {};

  /** {@code describe} words a failure for the user. */
  public ExploreServer(Cinchona cinchona, String model, Function<Throwable, String> describe)
      throws IOException {
    this.describe = describe;
    exploration = new Exploration(cinchona, model);
    byte[] secret = new byte[16];
    new SecureRandom().nextBytes(secret);
    token = HexFormat.of().formatHex(secret);
    // Without this, each small reply waits 40 ms to be sent.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    server.createContext("/", this::route);
    server.start();
  }

  public String address() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/?token=" + token;
  }

  private boolean isAllowed(HttpExchange exchange) {
    int port = server.getAddress().getPort();
    // A foreign page can point its own name at this address, but cannot hide that name.
    List<String> hosts = exchange.getRequestHeaders().getOrDefault("Host", List.of());
    return (hosts.equals(List.of("127.0.0.1:" + port))
            || hosts.equals(List.of("localhost:" + port)))
        && MessageDigest.isEqual(
            bytes("token=" + token), bytes(String.valueOf(exchange.getRequestURI().getRawQuery())));
  }

  private void route(HttpExchange exchange) throws IOException {
    if (!isAllowed(exchange)) {
      send(
          exchange,
          403,
          "text/plain",
          bytes("Open the address that 'cinchona explore' printed.\n"));
      return;
    }
    String call = exchange.getRequestMethod() + " " + exchange.getRequestURI().getRawPath();
    switch (call) {
      case "GET /" -> {
        try (InputStream page =
            Objects.requireNonNull(ExploreServer.class.getResourceAsStream("explore.html"))) {
          send(exchange, 200, "text/html", page.readAllBytes());
        }
      }
      case "GET /version" -> send(exchange, 200, "text/plain", bytes(exploration.version()));
      case "POST /model", "POST /mean", "POST /bands", "POST /values", "POST /save" -> {
        String body =
            new String(exchange.getRequestBody().readNBytes(MAX_REQUEST), StandardCharsets.UTF_8);
        stopBands.run();
        if (call.equals("POST /bands")) {
          // A browser asks again if a request is cut off before its reply has begun.
          begin(exchange, 200, LINES, 0);
        }
        Future<?> work = worker.submit(() -> answer(exchange, call, body));
        stopBands =
            !call.equals("POST /bands")
                ? () -> {}
                : () -> {
                  if (work.cancel(true)) {
                    exchange.close();
                  }
                };
      }
      default -> send(exchange, 404, "text/plain", bytes("There is no such page.\n"));
    }
  }

  /** Replies with lines of JSON. */
  private void answer(HttpExchange exchange, String call, String body) {
    try (exchange) {

      Consumer<JsonObject> reply =
          message -> {
            try {
              if (exchange.getResponseCode() < 0) {
                begin(exchange, 200, LINES, 0);
              }
              exchange.getResponseBody().write(bytes(message + "\n"));
              exchange.getResponseBody().flush();
            } catch (IOException gone) {
              throw new CancellationException("the page has gone");
            }
          };
      try {
        JsonObject request = JsonParser.parseString(body).getAsJsonObject();
        switch (call) {
          case "POST /model" -> reply.accept(exploration.describe());
          case "POST /values" -> reply.accept(exploration.values(request));
          case "POST /save" -> reply.accept(exploration.save(request));
          default -> exploration.run(request, call.equals("POST /bands"), reply);
        }
      } catch (CancellationException replaced) {
        // The page has asked for something else.
      } catch (RuntimeException | VirtualMachineError failure) {
        JsonObject error = new JsonObject();
        error.addProperty("error", describe.apply(failure));
        reply.accept(error);
      }
    } catch (CancellationException gone) {
      // The page has been closed.
    }
  }

  private static void begin(HttpExchange exchange, int status, String type, long length)
      throws IOException {
    Map.of(
            "Content-Type", type + "; charset=utf-8",
            "Cache-Control", "no-store",
            "Referrer-Policy", "no-referrer",
            "X-Content-Type-Options", "nosniff",
            "Content-Security-Policy",
                "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src"
                    + " data:; connect-src 'self'; frame-ancestors 'none'")
        .forEach(exchange.getResponseHeaders()::set);
    exchange.sendResponseHeaders(status, length);
  }

  private static void send(HttpExchange exchange, int status, String type, byte[] body)
      throws IOException {
    try (exchange) {
      boolean bare = exchange.getRequestMethod().equals("HEAD");
      begin(exchange, status, type, bare ? -1 : body.length);
      exchange.getResponseBody().write(body, 0, bare ? 0 : body.length);
    }
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  @Override
  public void close() {
    worker.shutdownNow();
    server.stop(0);
  }
}
