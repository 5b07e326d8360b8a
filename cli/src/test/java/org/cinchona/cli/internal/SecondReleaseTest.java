package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.cli.internal.FirstReleaseTest.assertClose;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.cinchona.api.Cinchona;
import org.cinchona.cli.internal.serve.ClientServer;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds this build to the files that 2af6d94 wrote. They are never written again. */
class SecondReleaseTest {
  private static final Path RELEASE = Path.of("src/test/resources/release-2af6d94");

  private Workspace work;

  @BeforeEach
  void copy(@TempDir Path folder) throws IOException {
    work = new Workspace(folder);
    work.copy(RELEASE);
  }

  @ParameterizedTest
  @CsvSource({"run, 68.4%", "nuts, Do not trust", "plan, proved best", "coupled-plan, 9562"})
  void resultsAreDrawnAgain(String folder, String finding) {
    work.execute("report", work.path(folder)).succeeded();
    assertThat(work.read(folder + "/report.html")).contains(finding);
  }

  @Test
  void aModelWithADelayAndACalibrationRunsAsItDid() {
    assertClose(
        "the run",
        work.command("run", work.path("districts.cin"), "--out -").table(),
        new Table(work.read("run/runs.csv")),
        1e-6);
  }

  @Test
  void aFitResumesToTheSameDrawsAndGoesOn() {
    Table released = new Table(work.read("nuts/posterior.csv"));
    String options = "--resume --method nuts --chains 2 --warmup 100 --out " + work.path("nuts");
    work.command("fit", work.path("outbreak.cin"), options + " --draws 50").succeeded();
    assertClose("nuts", new Table(work.read("nuts/posterior.csv")), released, 1e-9);
    work.command("fit", work.path("outbreak.cin"), options + " --draws 100").succeeded();
    assertThat(new Table(work.read("nuts/posterior.csv")).column("reported"))
        .hasSize(200)
        .contains(released.column("reported"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "plan | districts.cin | --vary nets=0,0.5,1 --minimise cases --limit spending<=6000,10000",
        "coupled-plan | towns.cin | --vary spent --minimise cases --limit spending<=3000,5000"
      })
  void aSearchResumesToTheSamePlans(String folder, String model, String options) {
    double[] released = new Table(work.read(folder + "/frontier.csv")).column("objective");
    Workspace.Outcome resumed =
        work.command(
            "optimise", work.path(model), options + " --resume --out " + work.path(folder));
    assertThat(resumed.succeeded().err()).isEmpty();
    assertThat(new Table(work.read(folder + "/frontier.csv")).column("objective"))
        .containsExactly(released, within(0.01));
  }

  @Test
  void anImportWithAProgramBookRunsAsItDidAndCanBeMadeAgain() {
    Table released = new Table(work.read("imported.csv"));
    String model = work.path("imported/model.cin");
    assertClose(
        "as stored", work.command("run", model, "--every 1 --out -").table(), released, 1e-9);
    work.command(
            "import",
            work.path("framework.xlsx"),
            work.path("databook.xlsx")
                + " "
                + work.path("progbook.xlsx")
                + " --from 2000 --until 2005 --step 0.25 --programmes-from 2001 --programmes-until"
                + " 2004 --out "
                + work.path("imported"))
        .succeeded();
    assertClose(
        "made again", work.command("run", model, "--every 1 --out -").table(), released, 1e-9);
  }

  @Test
  void aClientGetsEveryFieldThatItGot() throws Exception {
    Iterator<String> released = work.read("replies.jsonl").lines().iterator();
    PipedInputStream replies = new PipedInputStream(1 << 16);
    ClientServer server =
        new ClientServer(
            Cinchona.create().cacheIn(work.folder().resolve("cache")),
            new PipedOutputStream(replies),
            Main::describe);
    try (PipedOutputStream requests = new PipedOutputStream();
        BufferedReader in =
            new BufferedReader(new InputStreamReader(replies, StandardCharsets.UTF_8))) {
      PipedInputStream served = new PipedInputStream(requests, 1 << 16);
      new Thread(() -> server.serve(served)).start();
      assertHolds(reply(in), JsonParser.parseString(released.next()));
      for (String request : work.read("requests.jsonl").lines().toList()) {
        String placed =
            request.replaceAll("(?<=\"(path|into)\":\")|(?=places\\.csv)", work.folder() + "/");
        requests.write((placed + "\n").getBytes(StandardCharsets.UTF_8));
        requests.flush();
        assertHolds(reply(in), JsonParser.parseString(released.next()));
      }
    }
    for (String file : List.of("rows.bin", "text.bin")) {
      assertThat(doubles(work.folder().resolve(file)))
          .containsExactly(doubles(RELEASE.resolve(file)), within(1e-4));
    }
  }

  private JsonObject reply(BufferedReader in) throws IOException {
    JsonObject reply =
        JsonParser.parseString(in.readLine().replace(work.folder() + "/", "")).getAsJsonObject();
    return reply.has("done") ? reply(in) : reply;
  }

  /** A later server may add fields, and may word its sentences otherwise. */
  private static void assertHolds(JsonElement now, JsonElement released) {
    if (!released.isJsonObject()) {
      assertThat(now).isEqualTo(released);
      return;
    }
    for (String field : released.getAsJsonObject().keySet()) {
      assertThat(now.getAsJsonObject().keySet()).as("%s", now).contains(field);
      if (!Set.of("version", "summary", "message").contains(field)) {
        assertHolds(now.getAsJsonObject().get(field), released.getAsJsonObject().get(field));
      }
    }
  }

  private static double[] doubles(Path file) throws IOException {
    DoubleBuffer stored =
        ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    return IntStream.range(0, stored.limit()).mapToDouble(stored::get).toArray();
  }
}
