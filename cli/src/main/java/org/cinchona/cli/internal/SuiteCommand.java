package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.function.Consumer;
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
  public void run(Console console) {
    Consumer<String> show =
        line -> {
          console.out().print(line + "\n");
          console.out().flush();
        };
    if (!console.cinchona().runSuite(Path.of(folder), engine, runs, sample, show)) {
      throw new SimulationException("cinchona: some cases failed");
    }
  }
}
