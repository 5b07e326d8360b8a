package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Fits against known posteriors and known truths. Bounds are four standard errors unless stated.
 */
class FitTest {
  /** The counts add up to 30 in five weeks, so the posterior is gamma(32, 1 / 5.25) a week. */
  private static final String COUNTS = "week,cases\n1,4\n2,9\n3,\n4,5\n5,7\n6,5\n";

  private static final String ARRIVALS =
      """
      param arrivals = 3 / week ~ gamma(2, 4 / week)
      compartment A = 0
      reaction arrive: nothing -> A flux arrivals
      observe cases from "counts.csv" { time = week, time_unit = week } ~ poisson(increase(A))
      scenario plain { }
      scenario closed { arrivals = 0 / week }
      """;

  private Workspace here;

  @BeforeEach
  void open(@TempDir Path folder) {
    here = new Workspace(folder);
    here.write("counts.csv", COUNTS);
  }

  private Workspace.Outcome fit(String model, String options) {
    return here.command(
        "fit", here.write("m.cin", model), "--out " + here.path("out") + " " + options);
  }

  private Table table(String name) {
    return new Table(here.read("out/" + name + ".csv"));
  }

  private void assertPosterior(String name, double mean, double sd) {
    Sample draws = table("posterior").sample(name);
    double error = sd / Math.sqrt(table("estimates").where("parameter", name).last("ess"));
    assertThat(error).isLessThan(sd / 10);
    assertThat(draws.mean()).isCloseTo(mean, within(4 * error));
    assertThat(draws.sd()).isCloseTo(sd, within(4 * error));
  }

  private void assertCovers(String name, double truth) {
    Table row = table("estimates").where("parameter", name);
    System.out.println(">> " + String.join(" ", row.rows().get(0)) + " for " + truth);
    assertThat(truth).isBetween(row.last("low"), row.last("high"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"nuts", "mcmc"})
  void aChainMeetsAConjugatePosteriorInTheDeclaredUnit(String method) {
    assertThat(fit(ARRIVALS, "--method " + method).succeeded().err()).isEmpty();
    assertThat(table("posterior").header()).containsExactly("arrivals");
    assertPosterior("arrivals", 32 / 5.25, Math.sqrt(32) / 5.25);
    assertThat(table("predictions").column("time")).containsExactly(7, 14, 28, 35, 42);
  }

  @Test
  void mleMeetsTheProfileOfAPoissonRate() {
    fit(ARRIVALS, "--method mle").succeeded();
    assertThat(table("estimates").last("estimate")).isCloseTo(6, within(0.01));
    for (String end : List.of("low", "high")) {
      double rate = table("estimates").last(end);
      assertThat(2 * (30 * Math.log(6 / rate) - 5 * (6 - rate))).isCloseTo(3.84, within(0.03));
    }
  }

  /** Half of a Poisson stream is a Poisson stream, so the posterior is the same. */
  @Test
  void pmcmcMeetsAConjugatePosterior() {
    fit(
            ARRIVALS
                .replace("flux arrivals", "flux 2 * arrivals")
                .replace("poisson(increase(A))", "binomial(increase(A), 0.5)"),
            "--method pmcmc --particles 30 --warmup 200 --draws 400")
        .succeeded();
    assertPosterior("arrivals", 32 / 5.25, Math.sqrt(32) / 5.25);
  }

  @Test
  void abcMeetsANormalPosterior() {
    fit(
            "param centre = 0 ~ normal(0, 1) random noise ~ normal(0, 1) distance gap = centre +"
                + " noise - 2",
            "--method abc --until 1 --draws 1000")
        .succeeded();
    assertPosterior("centre", 1, Math.sqrt(0.5));
  }

  /**
   * With the truth drawn from the prior, 100 intervals cover it 80 to 98 times, but for 1 time in
   * 800.
   */
  @Test
  void intervalsCoverTheTruth() {
    String model =
        """
        param first = 100 ~ lognormal(100, 0.3)
        param leaving = 0.2 ~ uniform(0.05, 0.5)
        compartment A = first
        reaction leave: A -> nothing at leaving
        observe y from "y.csv" ~ negative_binomial(A, 20)
        """;
    int covered = 0;
    for (int set = 0; set < 50; set++) {
      RandomStream draws = new RandomStream(7, set);
      Map<String, Double> truth =
          Map.of(
              "first",
              100 * Math.exp(0.3 * draws.normal()),
              "leaving",
              0.05 + 0.45 * draws.uniform());
      here.write(
          "y.csv",
          IntStream.range(0, 6)
              .mapToObj(
                  day ->
                      day
                          + ","
                          + draws.poisson(
                              truth.get("first")
                                  * Math.exp(-truth.get("leaving") * day)
                                  * draws.gamma(20)
                                  / 20))
              .collect(Collectors.joining("\n", "time,y\n", "")));
      Table posterior =
          here.command(
                  "fit",
                  here.write("m.cin", model),
                  "--chains 2 --warmup 200 --draws 400 --out - --seed " + set)
              .table();
      covered +=
          truth.keySet().stream()
              .filter(
                  name ->
                      truth.get(name) > posterior.sample(name).quantile(0.05)
                          && truth.get(name) < posterior.sample(name).quantile(0.95))
              .count();
    }
    System.out.println(">> covered " + covered);
    assertThat(covered).isBetween(80, 98);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mle", "nuts", "mcmc", "pmcmc --particles 5", "abc --until 42"})
  void aFitResumesToTheSameBytes(String method) throws IOException {
    String model = ARRIVALS + "distance gap = A - 36";
    String options = "--warmup 150 --draws 100 --method " + method;
    Supplier<List<String>> results =
        () ->
            Stream.of("posterior.csv", "estimates.csv", "run.json", "report.html")
                .map(name -> here.read("out/" + name))
                .toList();
    fit(model, options + " --threads 1").succeeded();
    List<String> whole = results.get();
    byte[] journal = Files.readAllBytes(Path.of(here.path("out/fit.checkpoint")));
    for (int length : new int[] {10, journal.length / 3, journal.length - 1, journal.length}) {
      here.write("out/fit.checkpoint", Arrays.copyOf(journal, length));
      fit(model, options + " --threads 3 --resume").succeeded();
      assertThat(results.get().equals(whole)).isTrue();
      assertThat(Path.of(here.path("out/fit.checkpoint"))).hasBinaryContent(journal);
    }
    assertThat(fit(model, options + " --resume --seed 2").failure(2))
        .contains("another model, data or options");
    here.write("out/fit.checkpoint", "cinchona checkpoint 99\n");
    assertThat(fit(model, options + " --resume").failure(2)).contains("this version");
  }

  @Test
  void failuresAndPoorMixingAreReported() {
    Workspace.Outcome outcome =
        fit(ARRIVALS + "require arrivals < 6 / week else \"too many\"", "--warmup 0 --draws 10")
            .succeeded();
    assertThat(outcome.err()).contains("have not mixed", "The model failed for", "too many");
    assertThat(table("posterior").sample("arrivals").quantile(1)).isLessThan(6);
    assertThat(fit(ARRIVALS.replace("increase(A)", "-1"), "").failure(1))
        .contains("none of", "poisson(-1) is no distribution");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "2,9; 2,-9; ; counts.csv, row 3, column 2: the observation -9 is a negative count",
        "2,9; 2,9.5; ; not a whole number",
        "1,4; -1,4; ; before the start",
        "2,9; 2,9; --until 40; counts.csv, row 7, column 2 is at time 42",
        "~ gamma; in [0, 9 / week] ~ gamma; ; outside its range",
        "poisson; gamma; ; no distribution of an observation"
      })
  void badInputIsRefusedFirst(String good, String bad, String options, String cause) {
    here.write("counts.csv", COUNTS.replace(good, bad));
    assertThat(fit(ARRIVALS.replace(good, bad), Objects.toString(options, "")).failure(1))
        .contains(cause);
    assertThat(Path.of(here.path("out"))).doesNotExist();
  }

  @Test
  void aPosteriorIsCarriedIntoEachScenario() {
    Table runs =
        here.run(
                ARRIVALS,
                "--engine ode --until 7 --posterior "
                    + here.write("p.csv", "chain,Arrivals\n1,2\n1,5\n2,11\n"))
            .table()
            .end();
    assertThat(runs.column("A")).containsExactly(new double[] {2, 5, 11, 0, 0, 0}, within(1e-9));
    assertThat(
            here.run(ARRIVALS, "--until 7 --posterior " + here.write("p.csv", "other\n2\n"))
                .failure(1))
        .contains("names no parameter");
  }

  @Test
  @Tag("slow")
  void cambodiaMixesAndMleAgrees() {
    String model = "import \"library:malaria/cambodia-fit.cin\"";
    fit(model, "").succeeded();
    Table sampled = table("estimates");
    assertThat(sampled.sample("rhat").quantile(1)).isLessThan(1.05);
    assertThat(sampled.sample("ess").quantile(0)).isGreaterThan(400);
    fit(model, "--method mle").succeeded();
    for (String column : List.of("estimate", "low", "high")) {
      IntStream.range(0, 3)
          .forEach(
              i ->
                  assertThat(table("estimates").column(column)[i])
                      .isCloseTo(
                          sampled.column(column)[i],
                          within(0.1 * (sampled.column("high")[i] - sampled.column("low")[i]))));
    }
  }

  @Test
  @Tag("slow")
  void abcRecoversTheKillRateOfTheTrial() {
    fit("import \"library:within-host/trial-fit.cin\"", "--method abc --scenario al6 --draws 200")
        .succeeded();
    assertCovers("k5_am", 0.08);
    Table row = table("estimates").where("parameter", "k5_am");
    assertThat(row.last("high") - row.last("low")).isLessThan(0.07);
  }

  /** Three intervals of 95%: 1 false alarm in 7. */
  @Test
  @Tag("slow")
  void mosquitoNumbersOfMetcapAreRecovered() {
    String metcap = "import \"library:metcap/metcap.cin\" without outputs\n";
    Table truth =
        here.run(
                metcap + "output cases[p in patch] = treated[pf, p]",
                "--scenario baseline --until 1998 --every 1")
            .table();
    RandomStream draws = new RandomStream(1, 1);
    here.write(
        "cases.csv",
        IntStream.range(0, 9)
            .mapToObj(
                i ->
                    (1996 + i / 3)
                        + ","
                        + (1 + i % 3)
                        + ","
                        + draws.poisson(truth.at(1996 + i / 3).last("cases." + (1 + i % 3))))
            .collect(Collectors.joining("\n", "year,patch,cases\n", "")));
    fit(
            metcap
                + "observe cases[p in patch] from \"cases.csv\" ~ poisson(treated[pf, p])\n"
                + "override {"
                + IntStream.rangeClosed(1, 3)
                    .mapToObj(patch -> " M[pf, " + patch + "] ~ log_uniform(5e4, 2e6)")
                    .collect(Collectors.joining())
                + " }",
            "--scenario baseline --method mle --starts 2")
        .succeeded();
    Table declared = new Table(here.read(Workspace.library("metcap/mosquitoes.csv")));
    IntStream.range(0, 3)
        .forEach(patch -> assertCovers("M.pf." + (patch + 1), declared.column("pf")[patch]));
  }
}
