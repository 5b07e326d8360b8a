package org.cinchona.report.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StagingTest {
  @TempDir Path folder;

  @Test
  void withoutACommitNothingChanges() throws IOException {
    Files.writeString(folder.resolve("runs.csv"), "old");
    try (Staging here = new Staging(folder);
        Staging below = new Staging(folder.resolve("a/b"))) {
      Files.writeString(here.result("runs.csv"), "new");
      Files.writeString(below.result("runs.csv"), "new");
    }
    assertThat(folder.toFile().list()).containsExactly("runs.csv");
    assertThat(folder.resolve("runs.csv")).hasContent("old");
  }

  @Test
  void aCommitReplacesResultsAndSetsOldOnesAside() throws IOException {
    Files.writeString(folder.resolve("runs.csv"), "old");
    Files.writeString(folder.resolve("sweep.csv"), "stale");
    try (Staging staging = new Staging(folder)) {
      Files.writeString(staging.result("runs.csv"), "new");
      Files.writeString(staging.scratch("blocks"), "for now");
      staging.commit(Map.of("sweep.csv", "earlier/sweep.csv"));
    }
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("runs.csv", "earlier");
    assertThat(folder.resolve("runs.csv")).hasContent("new");
    assertThat(folder.resolve("earlier/sweep.csv")).hasContent("stale");
  }
}
