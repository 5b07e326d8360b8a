package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Optima Malaria for Cambodia, against Atomica's results and the published table. */
class OptimaTest {
  @TempDir Path folder;

  static List<String> databooks() {
    return Stream.of("Pursat", "Mondul_Kiri", "Takeo", "Pailin")
        .flatMap(name -> Stream.of(name + "_high", name + "_low"))
        .toList();
  }

  private Workspace imported(String databook) {
    Workspace here = new Workspace(folder);
    here.execute(
            "import",
            Shared.path("optima/malaria_framework_20210921.xlsx"),
            Shared.path("optima/Databook_cambodia_" + databook + ".xlsx"),
            "--from",
            "2011",
            "--until",
            "2041",
            "--step",
            "5/365",
            "--out",
            folder.toString())
        .succeeded();
    Stream.of("primaquine.cin", "study.cin")
        .forEach(name -> here.write(name, here.read(Workspace.library("optima/" + name))));
    return here;
  }

  private static void assertMeets(double actual, String[] row) {
    double expected = Double.parseDouble(row[5]);
    assertThat(actual)
        .as(() -> String.join(",", row))
        .isCloseTo(expected, within(1e-6 * Math.abs(expected) + 1e-7));
  }

  @ParameterizedTest
  @MethodSource("databooks")
  void everyScenarioMeetsAtomica(String databook) {
    Workspace here = imported(databook);
    String means =
        here.write(
            "means.cin",
            """
            import "primaquine.cin"
            output h_cases_year_mean[p in hum] = increase(integral(h_cases[p]) / year)
            output indig_cases_year_mean[p in hum] = increase(integral(indig_cases[p]) / year)
            """);
    Table results = here.command("run", means, "--every 1 --out -").table();
    Table expected = Shared.table("optima/expected/" + databook + ".csv");
    assertThat(expected.rows()).hasSizeGreaterThan(4000);
    for (String[] row : expected.rows()) {
      double year = Double.parseDouble(row[4]) + (row[3].endsWith("_year_mean") ? 1 : 0);
      assertMeets(results.where("scenario", row[1]).at(year).last(row[3] + "." + row[2]), row);
    }
  }

  @Test
  void theFirstStepsMeetTheDebugFile() {
    Workspace here = imported("Pursat_high");
    List<String[]> rows =
        Shared.table("optima/expected/debug_Pursat_high.csv").rows().stream()
            .filter(row -> !row[3].matches("casc_sd?_.*"))
            .toList();
    String flows =
        rows.stream()
            .map(row -> row[3])
            .filter(name -> name.contains(":"))
            .distinct()
            .map(
                name -> {
                  String[] parts = name.split(":");
                  return "output `"
                      + name
                      + "`[p in hum] = step * flow(Hum."
                      + (parts[2].startsWith("age_")
                          ? "`move_" + parts[2] + "`[p] where self is " + parts[0]
                          : parts[0] + "_to_" + parts[1] + "[p]")
                      + ")\n";
                })
            .collect(Collectors.joining());
    String model =
        here.write(
            "flows.cin",
            "import \"model.cin\"\n"
                + flows
                + "simulate { every = step_days, until = 2 * step_days }\n"
                + "const step_days = 5 / 365 * year\n"
                + "output `age_Gen_to_M 15+.Gen` = `age_Gen_to_M 15+`");
    Table results = here.command("run", model, "--out -").table();
    for (String[] row : rows) {
      int step = (int) Math.round((Double.parseDouble(row[4]) - 2011) * 73);
      if (!row[5].matches("(?i)nan|")) {
        assertMeets(results.column(row[3] + "." + row[2])[step], row);
      }
    }
  }

  @Test
  void theLibraryHoldsWhatTheImporterWrites() {
    Workspace here = imported("Pursat_high");
    for (String name :
        List.of(
            "model.cin",
            "arithmetic.cin",
            "hum-constants.csv",
            "hum-series.csv",
            "mos-constants.csv")) {
      assertThat(here.read(Workspace.library("optima/" + name))).isEqualTo(here.read(name));
    }
  }

  /**
   * Returns Pearson's statistic and its degrees of freedom, over the periods between the table's
   * years.
   */
  private double[] misfit(String databook, String options) {
    Workspace here = imported(databook);
    Table runs =
        here.command("run", here.path("study.cin"), options + " --every 30 --out -").table().end();
    double[] total = new double[2];
    for (String[] row :
        Shared.table("optima/published_elimination.csv").where("databook", databook).rows()) {
      double[] years = runs.where("scenario", row[1]).column("elimination_year");
      double ours = 0;
      double theirs = 0;
      int bins = 0;
      for (int bin = 0; bin <= 4 && years.length > 0; bin++) {
        double end = 2026 + 5 * bin;
        double a =
            (bin == 4 ? years.length : Arrays.stream(years).filter(year -> year < end).count())
                - ours;
        double b = Double.parseDouble(row[bin == 4 ? 2 : 3 + bin]) - theirs;
        if (a + b >= 10) {
          total[0] += Math.pow(a * 300 - b * years.length, 2) / (300.0 * years.length * (a + b));
          ours += a;
          theirs += b;
          bins++;
        }
      }
      total[1] += Math.max(0, bins - 1);
    }
    return total;
  }

  /** False alarms: 1 in 1,000. */
  private static void assertWithinChance(double[] misfit) {
    System.out.println("chi-squared " + misfit[0] + " on " + misfit[1] + " degrees of freedom");
    assertThat(misfit[0])
        .isLessThan(
            new org.apache.commons.math3.distribution.ChiSquaredDistribution(misfit[1])
                .inverseCumulativeProbability(0.999));
  }

  @Test
  void oneCellAgreesWithThePublishedTable() {
    assertWithinChance(misfit("Takeo_low", "--scenario pq_best_males --runs 200"));
  }

  @Test
  @Tag("slow")
  void theWholeStudyAgreesWithThePublishedTable() {
    assertWithinChance(
        databooks().stream()
            .map(
                databook ->
                    misfit(
                        databook,
                        "--scenario status_quo --scenario pq_best_males --scenario pq_perfect_all"))
            .reduce((a, b) -> new double[] {a[0] + b[0], a[1] + b[1]})
            .orElseThrow());
  }
}
