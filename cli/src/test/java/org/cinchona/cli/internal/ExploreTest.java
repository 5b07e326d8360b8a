package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.cinchona.api.Cinchona;
import org.cinchona.cli.internal.explore.ExploreServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Talks to a server of its own, on the loopback address. */
class ExploreTest {
  private static final String MODEL =
      """
      ## <img src=x>
      param recovery = 0.1 / day
      population People { states I, R  initial { I = 1000 }  recovers: I -> R at recovery }
      output ill = People.I
      simulate { until = 10 days, every = 10 days }
      """;

  private static final String SETTINGS =
      "{'scenario':'default','rows':2,'outputs':['ill'],'name':'quick','set':{'recovery':'0.2 / day'}}"
          .replace('\'', '"');

  private Workspace workspace;
  private ExploreServer server;
  private URI address;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    workspace = new Workspace(folder);
    server =
        new ExploreServer(
            Cinchona.create().cacheIn(folder.resolve("cache")),
            workspace.write("m.cin", MODEL),
            Throwable::getMessage);
    address = URI.create(server.address());
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private String send(String call, String host, String body) throws IOException {
    try (Socket socket = new Socket(address.getHost(), address.getPort())) {
      socket
          .getOutputStream()
          .write(
              (call
                      + " HTTP/1.0\r\nHost: "
                      + host
                      + "\r\nContent-Length: "
                      + body.length()
                      + "\r\n\r\n"
                      + body)
                  .getBytes(StandardCharsets.UTF_8));
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  private String ask(String call, String body) throws IOException {
    return send(call + "?" + address.getQuery(), address.getAuthority(), body);
  }

  @Test
  void itAnswersOnlyWithItsTokenAndItsHost() throws IOException {
    assertThat(ask("GET /", "")).startsWith("HTTP/1.1 200");
    assertThat(send("GET /", address.getAuthority(), "")).startsWith("HTTP/1.1 403");
    assertThat(send("POST /save?token=0", address.getAuthority(), SETTINGS))
        .startsWith("HTTP/1.1 403");
    assertThat(send("GET /?" + address.getQuery(), "other.invalid:" + address.getPort(), ""))
        .startsWith("HTTP/1.1 403");
    assertThat(ask("GET /m.cin", "")).startsWith("HTTP/1.1 404");
  }

  @Test
  void itRunsTheSettingsAndSavesThemOnce() throws IOException {
    assertThat(ask("POST /mean", SETTINGS)).contains("[1000.0,135.335");
    assertThat(ask("POST /bands", SETTINGS).split("\"times\"", -1)).hasSize(51);
    assertThat(ask("POST /save", SETTINGS)).contains("\"saved\"");
    assertThat(
            workspace
                .command("run", workspace.path("quick.cin"), "--engine ode --out -")
                .succeeded()
                .out())
        .contains("default,1,10,367.879", "quick,1,10,135.335");
    assertThat(ask("POST /save", SETTINGS)).contains("there already");
    assertThat(ask("POST /save", SETTINGS.replace("quick", "../up"))).contains("Name the scenario");
  }

  @Test
  void aPulseBetweenThePointsOfAPlotIsKept() throws IOException {
    workspace.write(
        "m.cin",
        MODEL
            .replace("until = 10 days, every = 10 days", "until = 10 years, every = 1 day")
            .replace("ill = People.I", "ill = 7 * (time == 101 days)"));
    assertThat(ask("POST /mean", SETTINGS.replace("\"rows\":2", "\"rows\":3654")))
        .containsPattern("\"highs\":\\[\\[[0.,]*7\\.0,");
  }

  @Test
  void valuesThatFollowASettingAreToldAgain() throws IOException {
    workspace.write("m.cin", MODEL + "param stay = 1 / recovery\noutput days = stay / day");
    assertThat(ask("POST /values", SETTINGS)).contains("\"stay\":5.0");
  }

  @Test
  void aNewRowInATableReloadsThePageAndMovesNoCurve() throws IOException {
    workspace.write("d.csv", "district,size\nb,2\n");
    workspace.write(
        "m.cin",
        "set district from \"d.csv\" param size[district] from \"d.csv\" output own[d in district]"
            + " = size[d]\n"
            + MODEL);
    ask("POST /model", "{}");
    String version = ask("GET /version", "").lines().reduce("", (first, last) -> last);
    workspace.write("d.csv", "district,size\na,1\nb,2\n");
    assertThat(ask("GET /version", "")).doesNotContain(version);
    assertThat(ask("POST /mean", SETTINGS.replace("ill", "own.b"))).contains("[[2.0,2.0]]");
  }

  @Tag("browser")
  @Test
  void thePageShowsTheModelAndThenItsFault() throws Exception {
    assertThat(Chromium.openUntil(workspace, server.address(), "368 at the end"))
        .contains("&lt;img src=x&gt;", "recovery (per day)", "368 at the end");
    workspace.write("m.cin", MODEL.replace("at recovery", "at recover"));
    assertThat(Chromium.openUntil(workspace, server.address(), "m.cin:3:"))
        .contains("m.cin:3:", "^^^^^^^");
  }
}
