package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The within-host model against its authors' programs. */
class WithinHostTest {
  /** Adds the expected file's other quantities to the model. */
  private static final String MEASURED =
      """
      import "library:within-host/gametocytes.cin" without outputs
      set offset = 0 to 100
      variable later[offset] = 0
      variable absolute[offset] = 0
      event dosed when courses > 0 { for k in offset { if index(k) <= 15 { call look[k] after first_dose - time + (index(k) - 1) * day } } }
      event look[k in offset] on call { later[k] = g5 }
      event daily[k in offset] at (index(k) - 1) * day { absolute[k] = g5 }
      outcome g5_d[k in offset] = later[k]
      outcome g5_inf_d[k in offset] = absolute[k]
      outcome uncleared_d28 = cleared_at > first_dose + 28 days
      outcome failure_immediate = failed_at < last_dose + cycle + step * 1.5
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "al6, 1220.8, 0.0004438614, 0",
    "al3, 6130.2, 56.081483, 1",
    "untreated, 6317.25, 91.111661, 0"
  })
  void theFixedPatientMeetsItsSeries(String scenario, double stop, double auic, int failure) {
    Table run =
        new Workspace(folder)
            .command(
                "run",
                Workspace.library("src/test/cinchona/fixed-patient.cin"),
                "--scenario " + scenario + " --runs 1 --every 1hour --out -")
            .table();
    Table expected = Shared.table("gametocyte/expected-patient.csv").where("scenario", scenario);
    assertThat(expected.rows()).hasSizeGreaterThan(40);
    double[] hours = expected.column("hour");
    for (String name : expected.header().subList(2, expected.header().size())) {
      double[] actual = run.column(name);
      double[] wanted = expected.column(name);
      for (int row = 0; row < hours.length; row++) {
        assertThat(actual[(int) Math.ceil(hours[row])])
            .as("%s at hour %s", name, hours[row])
            .isCloseTo(wanted[row], within(wanted[row] > 1e-6 ? 1e-6 * wanted[row] : 1e-9));
      }
    }
    assertThat(run.last("time")).isCloseTo(stop, within(1e-9));
    assertThat(run.last("auic")).isCloseTo(auic, withinPercentage(1e-4));
    assertThat(run.last("failure")).isEqualTo(failure);
  }

  /** Returns each statistic's distance from the expected one, in combined standard errors. */
  private double[] distances(String scenario, int runs) {
    Workspace here = new Workspace(folder);
    String model =
        MEASURED
            + Stream.of(
                    "auic",
                    "failure",
                    "retreated",
                    "first_dose_day",
                    "clearance_day",
                    "peak_asexual")
                .map(name -> "outcome " + name + " = " + name + "\n")
                .collect(Collectors.joining());
    Table all =
        here.run(model, "--scenario " + scenario + " --runs " + runs + " --every 1000days").table();
    Table ends =
        new Table(all.header(), all.rows().stream().filter(row -> !row[2].equals("0")).toList());
    return Shared.table("gametocyte/expected-cohort.csv")
        .where("scenario", scenario)
        .rows()
        .stream()
        .filter(row -> !row[3].equals("auic_table"))
        .mapToDouble(
            row -> {
              Sample sample =
                  new Sample(
                      Arrays.stream(ends.column(row[3].replaceAll("^(g5.*_d)(\\d+)$", "$1.$2")))
                          .filter(Double::isFinite)
                          .toArray());
              boolean quantile = row[4].startsWith("q");
              double ours =
                  quantile
                      ? sample.quantile(Double.parseDouble(row[4].substring(1)) / 100)
                      : sample.mean();
              double theirs = Double.parseDouble(row[6]);
              double error =
                  Math.hypot(
                      theirs,
                      quantile
                          ? theirs * Math.sqrt(Double.parseDouble(row[7]) / runs)
                          : sample.standardError());
              double miss = Math.abs(ours - Double.parseDouble(row[5]));
              double distance = miss <= 1e-9 * Math.abs(ours) ? 0 : miss / error;
              assertThat(distance).as("%s: we have %s", String.join(",", row), ours).isLessThan(4);
              return distance;
            })
        .toArray();
  }

  /** At four standard errors, about 1 in 400 for its 40 statistics. */
  @Test
  void aCohortMeetsTheAuthors() {
    assertThat(distances("al6", 3000)).hasSizeGreaterThan(20);
  }

  /** False alarms: about 1 in 60 for the 260 statistics. */
  @Test
  @Tag("slow")
  void cohortsOfTenThousandMeetTheAuthors() {
    double[] all =
        Stream.of("untreated", "al6", "al6_delay1", "al6_delay3", "al6_delay7", "al4", "al3")
            .flatMapToDouble(scenario -> Arrays.stream(distances(scenario, 10_000)))
            .sorted()
            .toArray();
    long overTwo = Arrays.stream(all).filter(distance -> distance > 2).count();
    System.out.println(
        ">> "
            + all.length
            + " statistics, "
            + overTwo
            + " over 2, the worst "
            + Arrays.toString(Arrays.copyOfRange(all, all.length - 4, all.length)));
    assertThat(overTwo).isLessThan(all.length / 8);
  }

  @Test
  void missedDosesRaiseFailureAndSettingsArePlainNumbers() {
    Workspace here = new Workspace(folder);
    ToDoubleFunction<String> failures =
        options ->
            here.command(
                    "run",
                    Workspace.library("within-host/adherence.cin"),
                    "--scenario al6 --runs 400 --every 1000days --set delay_fixed_days=5 --set"
                        + " k5_am=0.08 --out - "
                        + options)
                .table()
                .sample("failure")
                .mean();
    assertThat(failures.applyAsDouble("--set p_missed=0.6"))
        .isGreaterThan(2 * failures.applyAsDouble("--set p_missed=0"));
  }
}
