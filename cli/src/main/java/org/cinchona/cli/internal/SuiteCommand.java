package org.cinchona.cli.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.SimulationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Run a folder of cases from the SBML Test Suite, and list those that fail.",
    sortOptions = false)
final class SuiteCommand implements Action {
  @CommandLine.Parameters(
      paramLabel = "DIR",
      description = "A folder that holds cases, at any depth.")
  private String folder = "";

  @Option(
      names = "--engine",
      paramLabel = "leap|exact",
      description = "For the stochastic cases. Default: exact.")
  private Engine engine = Engine.EXACT;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "For the stochastic cases. Default: 10000.")
  private int runs = 10_000;

  @Option(names = "--sample", paramLabel = "N", description = "Run every Nth case only.")
  private int sample = 1;

  @Override
  public void run(Console console) throws IOException {
    if (runs < 2 || sample < 1) {
      throw new WrongCall(
          "--runs must be at least 2, and --sample at least 1", "leave them out for the defaults");
    }
    List<Path> cases;
    try (Stream<Path> files = Files.walk(Path.of(folder))) {
      cases = files.filter(file -> file.toString().endsWith("-settings.txt")).sorted().toList();
    }
    if (cases.isEmpty()) {
      throw new WrongCall(
          folder + " holds no case",
          "a case is NAME-settings.txt, NAME-results.csv and NAME-sbml-*.xml");
    }
    Map<String, Integer> counts = new TreeMap<>(Map.of("passed", 0, "failed", 0, "refused", 0));
    for (int i = 0; i < cases.size(); i += sample) {
      SuiteCase.Verdict verdict = SuiteCase.judge(cases.get(i), engine, runs);
      counts.merge(verdict.word(), 1, Integer::sum);
      if (!verdict.detail().isEmpty()) {
        console
            .out()
            .print(
                cases.get(i).getParent() + " " + verdict.word() + ": " + verdict.detail() + "\n");
        console.out().flush();
      }
    }
    String account =
        counts.get("passed")
            + " passed, "
            + counts.get("failed")
            + " failed, "
            + counts.get("refused")
            + " refused";
    console.out().print(account + "\n");
    if (counts.getOrDefault("failed", 0) > 0) {
      throw new SimulationException("cinchona: some cases failed");
    }
  }
}
