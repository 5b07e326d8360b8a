package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole commands on data by period, and with rows by period. */
class PeriodsTest {
  /** The level is the days since the start, and 10 arrive in each day. */
  private static final String MODEL =
      """
      param scale = 1 ~ uniform(0.999999, 1.000001)
      variable level = 0
      rate of level = 1 / day
      compartment Cases = 0
      reaction arrive: nothing -> Cases flux 10 / day
      """;

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          poisson(scale * increase(Cases))~280~300
          poisson(scale * level)~45~105
          poisson(scale * level * increase(Cases))~12600~31500
          poisson(scale * Cases + increase(Cases))~730~1350
          binomial(tested, scale / 2)~50~200
          """)
  void anIncreaseCoversItsPeriodAndALevelIsReadAtItsMiddle(
      String distribution, double february, double april) {
    workspace.write("d.csv", "month,cases,tested\n2023-02,40,100\n2023-04,50,400\n");
    String model =
        MODEL
            + "series tested from \"d.csv\" { outside = hold }\nobserve cases from \"d.csv\" ~ "
            + distribution
            + "\nsimulate { from = 2023-01-01 }";
    workspace
        .command(
            "fit",
            workspace.write("m.cin", model),
            "--method mle --starts 1 --out " + workspace.path("out"))
        .succeeded();
    double[] predicted = new Table(workspace.read("out/predictions.csv")).column("model");
    assertThat(predicted[0]).isCloseTo(february, withinPercentage(0.01));
    assertThat(predicted[1]).isCloseTo(april, withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          from = 2024-01-01, until = 1 year~quarter~2024-Q1 910;2024-Q2 910;2024-Q3 920;2024-Q4 920
          from = 2023, until = 2025~year~2023 3652.5;2024 3660
          from = 2020-12-21, until = 3 weeks~week~2020-W52 70;2020-W53 70;2021-W01 70
          from = 2023-01-01, until = 2 weeks, weeks = sunday~week~2023-W01 70;2023-W02 70
          from = 2023-01-22, until = 2023-03-05~month~2023-01 100;2023-02 280; 40
          """)
  void rowsFallAtTheEndsOfPeriods(String settings, String by, String expected) {
    Workspace.Outcome outcome =
        workspace.run(
            MODEL + "output cases = scale * increase(Cases)\nsimulate { " + settings + " }",
            "--engine ode --by " + by);
    Table rows = outcome.table();
    assertThat(rows.header()).containsExactly("scenario", "run", "time", "period", "cases");
    assertThat(
            IntStream.range(1, rows.rows().size())
                .mapToObj(
                    i -> rows.text("period").get(i) + " " + Numbers.brief(rows.column("cases")[i])))
        .containsExactly(expected.split(";"));
    assertThat(outcome.err().contains("W210")).isEqualTo(by.equals("month"));
  }

  @Test
  void everyOverridesTheModelsPeriodAndNoCalendarIsRefused() {
    String model = MODEL + "output cases = scale * Cases\nsimulate { until = 60 days, engine = ode";
    assertThat(
            workspace
                .run(model + ", from = 2023-01-01, by = month }", "--every 30")
                .table()
                .header())
        .doesNotContain("period");
    assertThat(workspace.run(model + " }", "--by month").failure(2))
        .contains("--by needs a calendar");
  }

  @ParameterizedTest
  @ValueSource(strings = {"10 days", "wait", "2023-01-11"})
  void aDurationCountsFromTheStartOfACalendar(String time) {
    Table rows =
        workspace
            .run(
                """
                param wait = 10 days
                schedule campaign { start = %1$s, length = 2 days }
                variable fired = 0
                event fire at %1$s { fired = 1 }
                output on = campaign
                output done = fired
                simulate { from = 2023-01-01, until = 12 days, engine = ode }
                """
                    .formatted(time),
                "")
            .table();
    assertThat(Arrays.copyOfRange(rows.column("on"), 9, 13)).containsExactly(0, 1, 1, 0);
    assertThat(Arrays.copyOfRange(rows.column("done"), 9, 11)).containsExactly(0, 1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "date,cases|2023-02-01,1|2023-03-01,2~period = month",
        "day,cases|7,1|14,1|21,1|35,2|42,1~missing before row 5",
        "epiweek,cases|2023-05,1~weeks = sunday",
        "week_start,cases|2023-01-30,1|2023-02-06,1~period = week"
      })
  void aDoubtfulReadingIsWarnedOf(String table, String words) {
    workspace.write("d.csv", table.replace('|', '\n'));
    assertThat(
            workspace
                .check(
                    MODEL
                        + "observe cases from \"d.csv\" ~ poisson(scale * increase(Cases))\n"
                        + "simulate { from = 2023-01-01 }")
                .succeeded()
                .err())
        .contains("W211", words);
  }

  @Test
  void aSweepAndScenariosReadWhatOtherTablesDo() {
    workspace.write("points.csv", "My sweep\n\n;SCALE;Débit\n1;0,5;1 000,5/day\n\nSource: none\n");
    workspace.write(
        "plans.csv", "Scenario;Parameter;Value\nPlan A, high;Scale;3\n;debit;2 per week\n");
    String model =
        workspace.write(
            "m.cin",
            "param scale = 1 param debit = 1 / day\n"
                + "scenarios from \"plans.csv\"\n"
                + "output y = scale * debit * week\n"
                + "simulate { until = 1, engine = ode }");
    assertThat(workspace.command("run", model, "--out -").succeeded().out())
        .contains("\"Plan A, high\",1,1,6");
    workspace
        .command(
            "sweep",
            model,
            "--table " + workspace.path("points.csv") + " --out " + workspace.path("out"))
        .succeeded();
    assertThat(workspace.read("out/sweep.csv")).contains("3501.75");
  }

  @Test
  void aFilePastTheLimitIsRefusedUnread() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(workspace.path("d.csv"), "rw")) {
      file.setLength((512L << 20) + 1);
    }
    assertThat(workspace.check("set place from \"d.csv\"").failure(1)).contains("d.csv", "512 MB");
  }

  @Test
  void theGuideShowsWhatItsExampleDoes() throws IOException {
    Path model = Workspace.ROOT.resolve("examples/dhis2/malaria.cin");
    String guide = Files.readString(Workspace.ROOT.resolve("docs/guides/fit-dhis2-data.md"));
    Workspace.Outcome checked = workspace.execute("check", model.toString()).succeeded();
    assertThat(checked.err()).isEmpty();
    assertThat(guide)
        .contains(
            Files.readString(model), checked.out().substring(checked.out().indexOf("export.csv")));
    workspace
        .command("fit", model.toString(), "--method mle --starts 2 --out " + workspace.path("out"))
        .succeeded();
    Table estimates = new Table(workspace.read("out/estimates.csv"));
    double[] drawnWith = {0.012, 0.022, 0.016, 0.6};
    for (int i = 0; i < drawnWith.length; i++) {
      assertThat(drawnWith[i]).isBetween(estimates.column("low")[i], estimates.column("high")[i]);
    }
  }
}
