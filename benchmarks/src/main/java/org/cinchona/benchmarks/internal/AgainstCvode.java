package org.cinchona.benchmarks.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/** Times the mean field against the hand-written C++ on CVODE in ../shared/baseline/vectors. */
final class AgainstCvode {
  private static final Path SCRATCH = Path.of("benchmarks/target/scratch");
  private static final List<String> SCENARIOS = List.of("mild", "stiff");

  private AgainstCvode() {}

  /** What one side's runs cost, and the outputs at the end of each year. */
  private record Solved(double millis, double[] values) {
    double error(Solved reference) {
      return IntStream.range(0, values.length)
          .mapToDouble(i -> Math.abs(values[i] / reference.values[i] - 1))
          .max()
          .orElseThrow();
    }
  }

  static void run() throws IOException {
    String text = Files.readString(Path.of("../shared/baseline/vectors/vectors.cin"));
    for (int patches : new int[] {47, 465}) {
      Path file =
          Files.writeString(
              Files.createDirectories(SCRATCH).resolve("vectors.cin"),
              text.replace("1 to 47", "1 to " + patches));
      Request request = Subjects.request(file.toString(), EngineKind.ODE);
      WorkPrecisionPlot plot = new WorkPrecisionPlot();
      for (String scenario : SCENARIOS) {
        compare(patches, scenario, request.withScenario(SCENARIOS.indexOf(scenario)), plot);
      }
      if (patches == 47) {
        Files.writeString(
            SCRATCH.resolveSibling("cvode.svg"), plot.svg("Ten years of 2,021 variables"));
      }
      Rounds.time(
          patches + " patches, from text to the result, in 512 MB",
          3,
          () ->
              Commands.run(
                  Commands.edit(text.replace("1 to 47", "1 to " + patches)),
                  "512m",
                  "--scenario mild "));
    }
  }

  private static void compare(
      int patches, String scenario, Request request, WorkPrecisionPlot plot) {
    int runs = patches < 100 ? 5 : 1;
    Solved reference = cvode(patches, scenario, "klu", 1, 1e-12);
    // Adams' method needs millions of steps for the stiff rates.
    String best =
        (scenario.equals("mild") ? Stream.of("adams", "klu", "gmres") : Stream.of("klu", "gmres"))
            .map(method -> Map.entry(method, cvode(patches, scenario, method, runs, 1e-7).millis()))
            .min(Map.Entry.comparingByValue())
            .orElseThrow()
            .getKey();
    Rounds.compare(
        String.format(
            Locale.ROOT,
            "%d patches, %s, error %.1e: ode / %s",
            patches,
            scenario,
            own(request, 1).error(reference),
            best),
        Subjects.timing(request, runs),
        () -> cvode(patches, scenario, best, runs, 1e-7).millis());
    for (int digits = 4; patches < 100 && digits <= 9; digits++) {
      double tolerance = Math.pow(10, -digits);
      Solved ours = own(request.withTolerance(tolerance), runs);
      Solved theirs = cvode(patches, scenario, best, runs, tolerance);
      plot.add("Cinchona, " + scenario, ours.millis(), ours.error(reference));
      plot.add("CVODE " + best + ", " + scenario, theirs.millis(), theirs.error(reference));
    }
  }

  private static Solved own(Request request, int runs) {
    double[] rows = new Recorder(new Setup(request)).record(1).values();
    return new Solved(
        Subjects.timing(request, runs).getAsDouble(), Arrays.copyOfRange(rows, 2, rows.length));
  }

  private static Solved cvode(
      int patches, String scenario, String method, int runs, double tolerance) {
    try {
      Process process =
          new ProcessBuilder(
                  "benchmarks/target/vectors",
                  String.valueOf(patches),
                  scenario,
                  method,
                  String.valueOf(runs),
                  String.valueOf(tolerance))
              .start();
      double[] values =
          new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .flatMap(line -> Arrays.stream(line.split(",", -1)).skip(1))
              .mapToDouble(Double::parseDouble)
              .toArray();
      return new Solved(
          1000
              * Double.parseDouble(
                  new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8)
                      .split(" ", -1)[0]),
          values);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
