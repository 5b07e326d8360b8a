package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A period's value belongs to its period: in a rate, in a row and in an observation. */
class PeriodSeriesTest {
  private static final String MODEL =
"""
series share from "share.csv" { %s }
param daily = 5 ~ uniform(1, 50)
compartment Ill = 0
reaction fall_ill: nothing -> Ill flux daily / day
output level = share
output mean = increase(integral(share / day)) * day / increase(time)
output reported = share * increase(Ill)
simulate { from = 2023-01-01, until = 2023-07-01, engine = ode }
""";

  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
    share(1, 0.5, 0.25, 0.75, 1, 0.125);
  }

  private void share(double... values) {
    work.write(
        "share.csv",
        IntStream.range(0, values.length)
            .mapToObj(i -> "20230" + (i + 1) + "," + values[i] + "\n")
            .collect(Collectors.joining("", "period,share\n", "")));
  }

  private double[] rows(String options, String flags, String column) {
    return Arrays.stream(work.run(MODEL.formatted(options), flags).table().column(column))
        .skip(1)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "between = stepped", "between = linear", "outside = zero"})
  void eachMonthHasItsOwnValue(String options) {
    SplittableRandom random = new SplittableRandom(options.length());
    for (int table = 0; table < 4; table++) {
      double[] values = random.doubles(6).toArray();
      share(values);
      assertThat(rows(options, "--by month", "level")).containsExactly(values, within(1e-12));
      assertThat(rows(options, "--by month", "mean")).containsExactly(values, within(1e-8));
      assertThat(rows(options, "--by month", "reported")[1])
          .isCloseTo(140 * values[1], within(1e-8));
      assertThat(DoubleStream.of(rows(options, "--every 1", "level")).boxed())
          .allMatch(value -> value >= 0 && value <= 1);
    }
  }

  @Test
  void aLongerRowHasTheMean() {
    assertThat(rows("", "--by quarter", "level")[0])
        .isCloseTo((31 + 14 + 7.75) / 90, within(1e-12));
  }

  @Test
  void theLastDayOfAMonthIsCountedAtItsRate() {
    assertThat(rows("", "--every 1", "reported")[30]).isCloseTo(5, within(1e-9));
    assertThat(rows("", "--every 1", "level")[30]).isEqualTo(0.5);
  }

  @Test
  void aMissingMonthLiesBetweenItsNeighbours() {
    share(1, Double.NaN, 0.5, 0.5, 0.5, 0.5);
    assertThat(rows("", "--by month", "level")[1]).isEqualTo(0.75);
    assertThat(rows("between = stepped", "--by month", "level")[1]).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "period,cases|202301,310|202302,140|202304,225 ! ",
        "period,cases|2023Q1,527.5|2023Q2,572.5 ! ",
        "date,cases|2023-02-01,310|2023-03-01,140 ! over = 28 days, where date from 2023-03-01",
        "period,cases|202212,9|202302,140|202309,9 ! omit = times",
        "year,month,cases|2023,1,9|2023,2,140|2023,3,9 ! where time from 2023-01-15 to 2023-03-15"
      })
  void aFitFindsTenADay(String counts, @Nullable String options) {
    work.write("cases.csv", counts.replace('|', '\n'));
    String observe =
        "observe cases from \"cases.csv\" { %s } ~ normal(share * increase(Ill), 1)\n"
            .formatted(Objects.requireNonNullElse(options, ""));
    work.command(
            "fit",
            work.write("fit.cin", MODEL.formatted("") + observe),
            "--method mle --out " + work.path("out"))
        .succeeded();
    assertThat(Double.parseDouble(work.read("out/posterior.csv").lines().toList().get(1)))
        .isCloseTo(10, within(1e-3));
  }

  @Test
  void twoCountsOfOnePeriodAreRefused() {
    work.write("cases.csv", "period,cases\n202301,310\n202301,140\n");
    Workspace.Outcome outcome =
        work.check(
            MODEL.formatted("") + "observe cases from \"cases.csv\" ~ poisson(increase(Ill))");
    assertThat(outcome.status()).isOne();
    assertThat(outcome.err()).contains("row 3", "already has a value in row 2", "combine");
  }

  @Test
  void bareYearsStayALine() {
    work.write("share.csv", "year,share\n2023,0\n2024,365\n");
    assertThat(rows("", "--every 10", "level")[0]).isCloseTo(10, within(1e-9));
    assertThat(rows("period = year", "--every 10", "level")[0]).isZero();
  }

  @Test
  void aPlanOfDistrictsReadsTheLastRowsOwnMonth() {
    String model =
"""
set place = 1 to 2
series share from "share.csv" { outside = zero }
param nets[place] = 0
population People[p in place] {
  states Ill
  initial { Ill = 0 }
  fall_ill: new -> Ill flux 10 * index(p) / (1 + nets[p]) / day
}
output reported = share * People.Ill
output spending = sum(p in place: nets[p])
simulate { from = 2023-01-01, until = 2023-02-01, by = month, engine = ode }
""";
    work.command(
            "optimise",
            work.write("plan.cin", model),
            "--vary nets=0,1 --minimise reported --at-most spending=1 --out " + work.path("plan"))
        .succeeded();
    assertThat(
            Double.parseDouble(
                work.read("plan/frontier.csv").lines().toList().get(1).split(",", -1)[3]))
        .isCloseTo(620, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "2021 2022 2023, outside = hold",
    "202101 202102 202103, 'between = linear, outside = hold'",
    "202101 202102 202103, outside = zero"
  })
  void aSurveyReadsThoseTestedInItsOwnRow(String periods, String options) {
    work.write(
        "tests.csv",
        "period,tested,positive\n%s,100,30\n%s,400,120\n%s,900,270\n"
            .formatted((Object[]) periods.split(" ", -1)));
    String model =
"""
param share = 0.5 ~ uniform(0, 1)
series tested from "tests.csv" { %s }
observe positive from "tests.csv" ~ binomial(tested, share)
output level = share
simulate { from = 2021-01-01, until = 2024-01-01, engine = ode }
""";
    work.command(
            "fit",
            work.write("fit.cin", model.formatted(options)),
            "--method mle --out " + work.path("out"))
        .succeeded();
    assertThat(Double.parseDouble(work.read("out/posterior.csv").lines().toList().get(1)))
        .isCloseTo(0.3, within(1e-5));
  }
}
