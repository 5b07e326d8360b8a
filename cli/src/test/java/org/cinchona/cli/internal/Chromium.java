package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assumptions;

/** Opens a page in headless Chromium. Without it a test is skipped, but in CI it fails. */
final class Chromium {
  private Chromium() {}

  /** Returns the page's DOM, once it is known to have logged no error. */
  static String open(Workspace workspace, String address) throws IOException, InterruptedException {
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
                "--user-data-dir="
                    + Files.createTempDirectory(Path.of("target"), "browser").toAbsolutePath(),
                "--enable-logging=stderr",
                "--virtual-time-budget=20000",
                "--dump-dom",
                address));
    if (System.getProperty("user.name").equals("root")) {
      words.add(1, "--no-sandbox");
    }
    Process browser =
        new ProcessBuilder(words)
            .redirectOutput(new File(workspace.path("dom.html")))
            .redirectError(new File(workspace.path("log")))
            .start();
    try {
      assertThat(browser.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      browser.destroy();
    }
    assertThat(workspace.read("log").lines().filter(line -> line.contains("CONSOLE"))).isEmpty();
    return workspace.read("dom.html");
  }
}
