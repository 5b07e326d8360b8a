package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.runtime.internal.model.EngineKind;

/** Runs a folder of cases from the SBML Test Suite. */
public final class Suite {

  private Suite() {}

  /**
   * Passes on a line for each case that does not pass, and then the totals. Tells whether none
   * failed.
   */
  public static boolean run(
      Path folder, EngineKind engine, int runs, int sample, Consumer<String> lines)
      throws IOException {
    if (runs < 2 || sample < 1) {
      throw new BadRequest(
          "--runs must be at least 2, and --sample at least 1", "leave them out for the defaults");
    }
    List<Path> cases;
    try (Stream<Path> files = Files.walk(folder)) {
      cases = files.filter(file -> file.toString().endsWith("-settings.txt")).sorted().toList();
    }
    if (cases.isEmpty()) {
      throw new BadRequest(
          folder + " holds no case",
          "a case is NAME-settings.txt, NAME-results.csv and NAME-sbml-*.xml");
    }
    Map<String, Integer> counts = new TreeMap<>(Map.of("passed", 0, "failed", 0, "refused", 0));
    for (int i = 0; i < cases.size(); i += sample) {
      SuiteCase.Verdict verdict = SuiteCase.judge(cases.get(i), engine, runs);
      counts.merge(verdict.word(), 1, Integer::sum);
      if (!verdict.detail().isEmpty()) {
        lines.accept(cases.get(i).getParent() + " " + verdict.word() + ": " + verdict.detail());
      }
    }
    String account =
        counts.get("passed")
            + " passed, "
            + counts.get("failed")
            + " failed, "
            + counts.get("refused")
            + " refused";
    lines.accept(account);
    return counts.getOrDefault("failed", 0) == 0;
  }
}
