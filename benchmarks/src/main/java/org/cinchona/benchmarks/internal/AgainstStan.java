package org.cinchona.benchmarks.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.fit.ConvergenceDiagnostics;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.time.RowPeriod;

/** Times whole fits: the pair in ../shared/baseline/districts against Stan, and a pooled one. */
final class AgainstStan {
  private static final Path PAIR = Path.of("../shared/baseline/districts");
  private static final Path SCRATCH = Path.of("benchmarks/target/scratch");
  private static final int CHAINS = 4;
  private static final int DISTRICTS = 50;

  private AgainstStan() {}

  /** Returns the seconds of a command line: on the clock, and of CPU. */
  private static double[] seconds(String line) throws IOException {
    Path script =
        Files.writeString(
            Files.createDirectories(SCRATCH).resolve("timed.sh"),
            "set -e\nTIMEFORMAT='%R %U %S'\ntime { " + line + "; } 2>/dev/null\n");
    double[] times =
        Arrays.stream(Commands.execute("1g", "bash " + script).strip().split(" ", -1))
            .mapToDouble(Double::parseDouble)
            .toArray();
    return new double[] {times[0], times[1] + times[2]};
  }

  private static Map<String, double[]> columns(List<Path> files) throws IOException {
    Map<String, DoubleStream.Builder> columns = new LinkedHashMap<>();
    for (Path file : files) {
      List<String[]> rows =
          Files.readAllLines(file).stream()
              .filter(line -> !line.startsWith("#"))
              .map(line -> line.split(",", -1))
              .toList();
      for (String[] row : rows.subList(1, rows.size())) {
        for (int i = 0; i < row.length; i++) {
          columns
              .computeIfAbsent(rows.get(0)[i], name -> DoubleStream.builder())
              .add(Double.parseDouble(row[i]));
        }
      }
    }
    return columns.entrySet().stream()
        .filter(column -> !column.getKey().endsWith("__"))
        .collect(
            Collectors.toMap(Map.Entry::getKey, column -> column.getValue().build().toArray()));
  }

  /** Prints a fit's line, and returns its smallest effective draws for each CPU second. */
  private static double report(String what, double[] seconds, Map<String, double[]> draws) {
    List<ConvergenceDiagnostics> each =
        draws.values().stream().map(column -> ConvergenceDiagnostics.of(column, CHAINS)).toList();
    double fewest =
        each.stream().mapToDouble(ConvergenceDiagnostics::effective).min().orElseThrow();
    System.out.printf(
        Locale.ROOT,
        "%s: %.1f s, %.1f of CPU; %d columns, smallest bulk ESS %.0f, largest R-hat %.3f%n",
        what,
        seconds[0],
        seconds[1],
        draws.size(),
        fewest,
        each.stream().mapToDouble(ConvergenceDiagnostics::rhat).max().orElseThrow());
    return fewest / seconds[1];
  }

  static void run() throws IOException {
    double[] stanSeconds =
        seconds(
            "for id in 1 2 3 4; do benchmarks/target/districts sample num_warmup=500 adapt"
                + " init_buffer=40 algorithm=hmc engine=nuts max_depth=7 metric=dense_e data file="
                + PAIR.resolve("districts.json")
                + " init="
                + PAIR.resolve("init.json")
                + " random seed=1 id=$id output file="
                + SCRATCH.resolve("stan_$id.csv")
                + "; done");
    double stan =
        report(
            "Stan",
            stanSeconds,
            columns(
                IntStream.rangeClosed(1, CHAINS)
                    .mapToObj(id -> SCRATCH.resolve("stan_" + id + ".csv"))
                    .toList()));
    for (String table : List.of("people.csv", "reports.csv")) {
      Files.write(SCRATCH.resolve(table), Files.readAllBytes(PAIR.resolve(table)));
    }
    for (int seed = 1; seed <= 5; seed++) {
      Path model = Commands.edit(Files.readString(PAIR.resolve("districts-fit.cin")));
      double[] seconds = fit(model, "--threads 1 --seed " + seed);
      double own = report("nuts, seed " + seed, seconds, posterior());
      System.out.printf(
          Locale.ROOT, "  %.1f times Stan; means within %.3f sd%n", own / stan, largestShift());
    }
    Path pooled = makeUpDistricts();
    report("50 pooled districts", fit(pooled, ""), posterior());
    report("The same, resumed with nothing to do", fit(pooled, "--resume"), posterior());
  }

  private static double[] fit(Path model, String options) throws IOException {
    return seconds(
        "./cinchona fit "
            + model
            + " --method nuts --out "
            + SCRATCH.resolve("fit")
            + " "
            + options);
  }

  private static Map<String, double[]> posterior() throws IOException {
    return columns(List.of(SCRATCH.resolve("fit/posterior.csv")));
  }

  private static double largestShift() throws IOException {
    Map<String, double[]> draws = posterior();
    return Files.readAllLines(PAIR.resolve("stan-posterior.csv")).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .mapToDouble(
            row ->
                Math.abs(
                        new Sample(Objects.requireNonNull(draws.get(row[0]))).mean()
                            - Double.parseDouble(row[1]))
                    / Double.parseDouble(row[2]))
        .max()
        .orElseThrow();
  }

  /** Writes three years of monthly counts from the model itself, with one in 25 missing. */
  private static Path makeUpDistricts() throws IOException {
    RandomStream draws = new RandomStream(1, 1);
    Files.writeString(
        SCRATCH.resolve("people.csv"),
        IntStream.range(0, DISTRICTS)
            .mapToObj(d -> "D" + d + "," + Math.rint(2e4 + 4e5 * draws.uniform()) + "\n")
            .collect(Collectors.joining("", "district,people\n", "")));
    String text = Files.readString(Path.of("benchmarks/models/pooled.cin"));
    String truth =
        text.replaceAll(
                "observe .*\n.*\n", "output cases[d in district] = events(People.infection[d])\n")
            + IntStream.range(0, DISTRICTS)
                .mapToObj(
                    d ->
                        "mosquitoes[D"
                            + d
                            + "] = "
                            + 2.2 * Math.exp(0.35 * draws.normal())
                            + "  start[D"
                            + d
                            + "] = "
                            + 1 / (1 + Math.exp(2 + draws.normal() / 2))
                            + "\n")
                .collect(Collectors.joining("", "override {\n", "}\n"));
    Request request =
        Subjects.request(Commands.edit(truth).toString(), EngineKind.ODE).withBy(RowPeriod.MONTH);
    double[] totals = new Recorder(new Setup(request)).record(1).values();
    StringBuilder cases = new StringBuilder("Organisation unit,Period,Confirmed\n");
    for (int cell = 0; cell < 36 * DISTRICTS; cell++) {
      double mean = 0.25 * (totals[cell + DISTRICTS] - totals[cell]);
      cases.append(
          "D" + cell % DISTRICTS + "," + YearMonth.of(2021, 1).plusMonths(cell / DISTRICTS) + ",");
      cases.append(
          draws.uniform() < 0.04 ? "\n" : draws.poisson(mean * draws.gamma(15) / 15) + "\n");
    }
    Files.writeString(SCRATCH.resolve("cases.csv"), cases);
    return Commands.edit(text);
  }
}
