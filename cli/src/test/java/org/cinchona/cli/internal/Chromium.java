package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assumptions;

/** Opens a page in headless Chromium. Without it a test is skipped, but in CI it fails. */
final class Chromium {
  private Chromium() {}

  /** Returns the page's DOM, once it is known to have logged no error. */
  static String open(Workspace workspace, String address) throws IOException, InterruptedException {
    Process browser =
        start(workspace, newProfile(), "--virtual-time-budget=20000", "--dump-dom", address);
    try {
      assertThat(browser.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      browser.destroy();
    }
    assertThat(workspace.read("log").lines().filter(line -> line.contains("CONSOLE"))).isEmpty();
    return workspace.read("dom.html");
  }

  /** Returns the DOM of a page that talks to a server, once it holds some text. */
  static String openUntil(Workspace workspace, String address, String text) throws Exception {
    Path profile = newProfile();
    Process browser = start(workspace, profile, "--remote-debugging-port=0", address);
    try {
      String dom = "";
      for (int look = 0; look < 600 && !dom.contains(text); look++) {
        Thread.sleep(200);
        Path port = profile.resolve("DevToolsActivePort");
        List<String> lines = Files.exists(port) ? Files.readAllLines(port) : List.of();
        dom = lines.size() < 2 ? "" : domAt(lines.get(0));
      }
      return dom;
    } finally {
      browser.destroy();
      browser.waitFor(1, TimeUnit.MINUTES);
    }
  }

  /** Asks through the DevTools protocol. The reply is JSON, and empty before there is a page. */
  private static String domAt(String port) throws Exception {
    HttpClient client =
        HttpClient.newBuilder()
            .proxy(HttpClient.Builder.NO_PROXY)
            .version(HttpClient.Version.HTTP_1_1)
            .build();
    String targets =
        client
            .send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/json")).build(),
                HttpResponse.BodyHandlers.ofString())
            .body();
    for (JsonElement target : JsonParser.parseString(targets).getAsJsonArray()) {
      if (target.getAsJsonObject().get("type").getAsString().equals("page")) {
        CompletableFuture<String> reply = new CompletableFuture<>();
        WebSocket socket =
            client
                .newWebSocketBuilder()
                .buildAsync(
                    URI.create(target.getAsJsonObject().get("webSocketDebuggerUrl").getAsString()),
                    new Reply(reply, new StringBuilder()))
                .get();
        socket.sendText(
            "{\"id\":1,\"method\":\"Runtime.evaluate\",\"params\":{\"expression\":\"document.body.innerHTML\"}}",
            true);
        String json = reply.completeOnTimeout("", 10, TimeUnit.SECONDS).get();
        socket.abort();
        return json;
      }
    }
    return "";
  }

  private record Reply(CompletableFuture<String> whole, StringBuilder parts)
      implements WebSocket.Listener {
    @Override
    public CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
      parts.append(part);
      if (last) {
        whole.complete(parts.toString());
      }
      return WebSocket.Listener.super.onText(socket, part, last);
    }
  }

  private static Path newProfile() throws IOException {
    return Files.createTempDirectory(Path.of("target"), "browser").toAbsolutePath();
  }

  private static Process start(Workspace workspace, Path profile, String... more)
      throws IOException {
    Optional<Path> chromium =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .map(folder -> Path.of(folder, "chromium"))
            .filter(Files::isExecutable)
            .findFirst();
    Assumptions.assumeTrue(
        chromium.isPresent() || System.getenv("CI") != null, "chromium is not on the PATH");
    List<String> words =
        new ArrayList<>(
            List.of(
                chromium.orElseThrow().toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + profile,
                "--enable-logging=stderr"));
    words.addAll(List.of(more));
    if (System.getProperty("user.name").equals("root")) {
      words.add(1, "--no-sandbox");
    }
    return new ProcessBuilder(words)
        .redirectOutput(new File(workspace.path("dom.html")))
        .redirectError(new File(workspace.path("log")))
        .start();
  }
}
