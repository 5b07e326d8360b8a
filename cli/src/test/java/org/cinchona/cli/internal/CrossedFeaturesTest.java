package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.cinchona.cli.internal.crossed.ChanceOracle;
import org.cinchona.cli.internal.crossed.Design;
import org.cinchona.cli.internal.crossed.MeanOracle;
import org.cinchona.cli.internal.crossed.ModelText;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Judges random models that cross the language's features, by an oracle and by laws. A stochastic
 * mean may miss by 1% and 5.5 standard errors, so all 2,000 models raise a false alarm about 1 time
 * in 1,000.
 */
class CrossedFeaturesTest {
  private static final int RUNS = 150;

  /** One model in so many is also run in the stochastic engines, which takes longer. */
  private static final int STOCHASTIC_PERIOD = 5;

  @TempDir Path folder;

  static LongStream fewSeeds() {
    return LongStream.range(0, 40);
  }

  static LongStream manySeeds() {
    return LongStream.range(Long.getLong("first", 0), Long.getLong("last", 2000));
  }

  @ParameterizedTest
  @MethodSource("fewSeeds")
  void aFewModelsAreRight(long seed) {
    judge(seed);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("manySeeds")
  void manyModelsAreRight(long seed) {
    judge(seed);
  }

  private void judge(long seed) {
    Design design = Design.of(seed);
    ModelText.Law law =
        ModelText.Law.values()[1 + (int) (seed % (ModelText.Law.values().length - 1))];
    // SBML has no move on an event, and no fixed stay.
    law =
        law == ModelText.Law.SBML && (design.hasEvents() || design.hasStay())
            ? ModelText.Law.IDENTICAL_STRATA
            : law;
    ModelText plain = new ModelText(design, ModelText.Law.PLAIN, seed);
    ModelText other = new ModelText(design, law, seed);
    if (!design.jumps()) {
      double[] solved = solve(plain);

      double slack = 0.02 + design.slack();
      double[] rough = MeanOracle.of(design, 1);
      // A steep model can be too much for the oracle's usual steps.
      boolean agree =
          IntStream.range(0, rough.length).allMatch(i -> Math.abs(rough[i] - solved[i]) <= slack);
      assertThat(solved)
          .as("the oracle, for\n" + plain.write())
          .containsExactly(agree ? rough : MeanOracle.of(design, 4), within(slack));
      assertThat(solve(other))
          .as(law + ", for\n" + other.write())
          .containsExactly(solved, within(0.002 + (design.hasStay() ? design.slack() / 3 : 0)));
    }
    if (design.jumps() || seed % STOCHASTIC_PERIOD == 0) {
      judgeChance(law == ModelText.Law.SBML ? plain : other);
    }
    StudyLaws laws = new StudyLaws(new Workspace(folder), design, seed);
    List.<Runnable>of(
            laws::aSteadyStartStaysSteady,
            laws::aPlanEqualsEnumeration,
            laws::aDrawEqualsASetting,
            laws::whatIsGoneStaysGone)
        .get((int) (seed % 4))
        .run();
  }

  private double[] solve(ModelText text) {
    Workspace here = new Workspace(folder);
    String file =
        here.write(
            "model.cin",
            text.law() == ModelText.Law.PLAIN ? text.write() : withPeriods(here, text.write()));
    if (text.law() == ModelText.Law.SBML) {
      here.command("export", file, "--out " + here.path("model.xml")).succeeded();
      file = here.path("model.xml");
    }
    Table table =
        here.command("run", file, "--engine ode --until 8days --out - --every " + spacing(text))
            .table();
    return IntStream.range(0, text.design().columns())
        .mapToDouble(column -> table.last("y" + column))
        .toArray();
  }

  /** In a model with dates, the same steps come from a table of periods. */
  private static String withPeriods(Workspace here, String text) {
    here.write(
        "steps.csv",
        "period,stepped\n2021-03-03/2021-03-04,2\n2021-03-05/2021-03-06,1\n2021-03-07/2021-03-08,"
            + 2.0 / 3);
    return text.contains("from = 2021-03-01")
        ? text.replaceFirst(
            "series stepped over .*", "series stepped from \"steps.csv\" { outside = hold }")
        : text;
  }

  private static String spacing(ModelText text) {
    return text.law() == ModelText.Law.ROW_SPACING ? "0.37" : "8";
  }

  private void judgeChance(ModelText text) {
    Design design = text.design();
    List<double[]> expected = ChanceOracle.of(design, text.seed(), RUNS);
    for (String engine : List.of("leap", "exact")) {
      Table table =
          new Workspace(folder)
              .run(
                  text.write(),
                  "--runs " + 2 * RUNS + " --every " + spacing(text) + " --engine " + engine)
              .table();
      for (int state = 0; state < Design.STATES; state++) {
        assertThat(table.at(0).column("y" + state))
            .as("the start of\n" + text.write())
            .containsOnly(design.start()[0][state]);
      }
      for (int column = 0; column < design.columns(); column++) {
        int chosen = column;
        Sample wanted = new Sample(expected.stream().mapToDouble(row -> row[chosen]).toArray());
        Sample found = table.end().sample("y" + column);
        // The larger spread stands for both, since a rare outcome may be missing from one sample.
        double error = Math.max(wanted.sd(), found.sd()) * Math.sqrt(1.5 / RUNS);
        assertThat(found.mean())
            .as(engine + ", y" + column + " of\n" + text.write())
            .isCloseTo(wanted.mean(), within(0.01 * wanted.mean() + 5.5 * error + 1e-9));
      }
    }
  }
}
