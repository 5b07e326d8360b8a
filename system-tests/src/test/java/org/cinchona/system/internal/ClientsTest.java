package org.cinchona.system.internal;

import static org.junit.jupiter.api.Assumptions.abort;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lints, builds, installs and tests the R and Python packages, against the unpacked zip. */
class ClientsTest {
  private static final int LACKS_TOOLS = 77;

  @ParameterizedTest
  @ValueSource(strings = {"r", "python"})
  void aClientPassesItsChecks(String client, @TempDir Path folder) throws Exception {
    String name = "cinchona-" + System.getProperty("cinchona.version");
    Shell.run(
            folder,
            Map.of(),
            "unzip",
            "-q",
            Shell.ROOT.resolve("cli/target/" + name + ".zip").toString())
        .succeeded();
    Shell.Outcome outcome =
        Shell.run(
            folder,
            Map.of("CINCHONA_HOME", folder.resolve(name).toString()),
            Shell.ROOT.resolve("clients/check").toString(),
            client);
    if (outcome.status() == LACKS_TOOLS && System.getenv("CI") == null) {
      String skipped = "Skipped the tests of clients/" + client + ": " + outcome.log();
      System.out.print(skipped);
      abort(skipped);
    }
    outcome.succeeded();
  }
}
