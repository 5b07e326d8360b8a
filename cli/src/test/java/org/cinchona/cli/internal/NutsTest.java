package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The No-U-Turn sampler, and what a fit says of itself. Bounds are four standard errors. */
class NutsTest {
  private static final String DECAY =
      """
      param first = 100 ~ lognormal(100, 0.3)
      param leaving = 0.2 ~ uniform(0.05, 0.5)
      compartment A = first
      reaction leave: A -> nothing at leaving
      observe y from "y.csv" ~ negative_binomial(A, 20)
      """;

  private static final String POOLED =
      """
      set school = 1 to 8
      param mean = 0 ~ normal(0, 5)
      param spread = 1 ~ exponential(5)
      param effect[school] = 0 ~ normal(mean, spread)
      observe y[s in school] from "y.csv" ~ normal(effect[s], NOISE)
      """;

  private Workspace here;

  @BeforeEach
  void open(@TempDir Path folder) {
    here = new Workspace(folder);
    here.write("y.csv", "time,y\n0,104\n1,77\n2,70\n3,\n4,41\n5,39\n6,31\n");
  }

  private Workspace.Outcome fit(String model, String options) {
    return here.command(
        "fit", here.write("m.cin", model), "--out " + here.path("out") + " " + options);
  }

  private Table table(String name) {
    return new Table(here.read("out/" + name + ".csv"));
  }

  private void assertMean(String name, double mean) {
    Sample draws = table("posterior").sample(name);
    double effective = table("diagnostics").where("parameter", name).last("ess_bulk");
    assertThat(effective).as(name).isGreaterThan(400);
    assertThat(draws.mean())
        .as(name)
        .isCloseTo(mean, within(4 * draws.sd() / Math.sqrt(effective)));
  }

  /** Data that say nothing leave each prior as it is, which holds each link's density. */
  @Test
  void eachPriorIsDrawnRightly() {
    fit(
            """
            param a = 1 ~ uniform(1, 3)      param b = 1 ~ log_uniform(1, 10)  param c = 1 ~ triangular(0, 1, 5)
            param d = 1 ~ normal(-2, 3)      param e = 1 ~ lognormal(2, 0.5)   param f = 1 ~ gamma(3, 2)
            param g = 1 ~ beta(2, 6)         param h = 1 ~ exponential(4)      param i = 1 ~ weibull(2, 3)
            param j = 1 ~ gamma(a, 1 + g)    param k = 1 ~ beta(a, a)          param l = 1 ~ uniform(0, f)
            observe y from "y.csv" ~ normal(60, 30)
            """,
            "--method nuts")
        .succeeded();
    double[] means = {
      2, 9 / Math.log(10), 2, -2, 2 * Math.exp(0.125), 6, 0.25, 4, 2.65868, 2.5, 0.5, 3
    };
    IntStream.range(0, means.length)
        .forEach(i -> assertMean(Character.toString('a' + i), means[i]));
  }

  /** Weak data make a funnel of the centred form, and strong data one of the other. */
  @ParameterizedTest
  @ValueSource(doubles = {12, 3, 0.05})
  void aPooledPriorHasNoFunnel(double noise) {
    double[] y = {8, 3, -3, 7, -1, 1, 11, 5};
    here.write(
        "y.csv",
        IntStream.range(0, 8)
            .mapToObj(i -> "1," + (i + 1) + "," + y[i] + "\n")
            .collect(Collectors.joining("", "time,school,y\n", "")));
    assertThat(fit(POOLED.replace("NOISE", String.valueOf(noise)), "").succeeded().out())
        .startsWith("This fit can be trusted");
    double mass = 0;
    double moment = 0;
    for (double spread = 0.005; spread < 100; spread += 0.01) {
      // The effects and their mean are normal, and integrate out.
      double variance = spread * spread + noise * noise;
      double sum = Arrays.stream(y).sum();
      double squares = Arrays.stream(y).map(value -> value * value).sum();
      double weight =
          Math.exp(-spread / 5 - (squares - 25 * sum * sum / (variance + 200)) / variance / 2)
              / Math.sqrt(Math.pow(variance, 7) * (variance + 200));
      mass += weight;
      moment += weight * spread;
    }
    assertMean("spread", moment / mass);
  }

  @Test
  void theVerdictComesFirstAndNamesTheMethod() {
    assertThat(fit(DECAY, "").succeeded().out())
        .startsWith("This fit can be trusted")
        .contains("The method is nuts", "tail ESS", "6 of the 6 fitted values");
    assertThat(fit(DECAY, "--warmup 0 --draws 10").succeeded().out())
        .doesNotContain("can be trusted")
        .contains("Give more");
    here.write(
        "y.csv",
        IntStream.range(0, 20)
            .mapToObj(day -> day + "," + (day % 2 == 0 ? 5 : 300) + "\n")
            .collect(Collectors.joining("", "time,y\n", "")));
    assertThat(fit(DECAY, "").succeeded().out())
        .startsWith("Do not trust")
        .contains("misses the data");
  }

  @Test
  void aModelWithNoGradientNamesTheLineAndFallsBack() {
    String stepped = DECAY.replace("at leaving", "at if A > 50 then leaving else 0.1");
    Workspace.Outcome asked = fit(stepped, "--method nuts --warmup 100 --draws 100").succeeded();
    assertThat(asked.err()).contains("m.cin:4: the rate of 'leave' jumps");
    assertThat(asked.out()).contains("fitted by mcmc");
  }

  @Test
  void twoPeaksAreLeftToTheSamplerThatJumps() {
    String model = "param m = 1 ~ uniform(-20, 20) observe y from \"y.csv\" ~ normal(m^2, 25)";
    assertThat(fit(model, "").succeeded().out()).contains("fitted by mcmc", "several peaks");
    assertThat(fit(model, "--method nuts").succeeded().out()).doesNotContain("can be trusted");
  }

  @Test
  void heldOutMonthsArePredictedAndNotFitted() {
    here.write(
        "y.csv", "period,y\n202101,31\n202102,28\n202103,\n202104,30\n202105,310\n202106,300\n");
    String model =
        """
        param arrivals = 1 / day ~ gamma(1, 1 / day)
        compartment A = 0
        reaction arrive: nothing -> A flux arrivals
        observe y from "y.csv" ~ poisson(increase(A))
        simulate { from = 2021-01-01 }
        """;
    assertThat(fit(model, "--hold-out 2months").succeeded().out())
        .startsWith("Use this fit with care")
        .contains("0 of the 2 that were held out");
    assertMean("arrivals", 1);
    assertThat(table("periods").text("period"))
        .containsExactly("2021-01", "2021-02", "2021-04", "2021-05", "2021-06");
    assertThat(table("periods").text("held_out"))
        .containsExactly("false", "false", "false", "true", "true");
    assertThat(fit(model, "--hold-out 1year").failure(2)).contains("no data to fit");
    assertThat(fit(model, "--hold-out 2days").failure(2)).contains("at least one period");
  }

  @Test
  void mleNamesWhatTheDataCannotTellApart() {
    String model =
        DECAY.replace("(A, 20)", "(seen * A, 20)") + "param seen = 0.5 ~ uniform(0.1, 1)";
    assertThat(fit(model, "--method mle").succeeded().err())
        .contains("cannot tell first, seen apart");
    assertThat(fit(DECAY, "--method mle").succeeded().err()).isEmpty();
  }

  @Test
  void aFitGoesOnToMoreDrawsAndAFinishedOneAddsNothing() throws IOException {
    fit(DECAY, "--draws 120").succeeded();
    String whole = here.read("out/posterior.csv") + here.read("out/predictions.csv");
    fit(DECAY, "--draws 60").succeeded();
    fit(DECAY, "--draws 120 --resume").succeeded();
    assertThat(here.read("out/posterior.csv") + here.read("out/predictions.csv")).isEqualTo(whole);
    Path journal = Path.of(here.path("out/fit.checkpoint"));
    byte[] finished = Files.readAllBytes(journal);
    fit(DECAY, "--draws 60 --resume").succeeded();
    assertThat(journal).hasBinaryContent(finished);
  }

  /**
   * Simulation-based calibration, of a pooled epidemic in three towns. Each of six chi-square tests
   * of ten bins is at 0.1%, so there is 1 false alarm in 170.
   */
  @Test
  @Tag("slow")
  void ranksOfTheTruthAreUniform() {
    String model =
        """
        set town = 1 to 3
        param typical = 0.5 ~ lognormal(0.5, 0.2)
        param spread = 0.1 ~ uniform(0.02, 0.3)
        param contact[town] = 0.5 ~ lognormal(typical, spread)
        param seen = 0.3 ~ beta(3, 7)
        population P[t in town] {
          states S, I, R
          initial { S = 990, I = 10 }
          infection: S -> I at contact[t] * P.I[t] / 1000
          recovery: I -> R at 0.25
        }
        output cases[t in town] = seen * events(P.infection[t])
        simulate { until = 40, every = 5 }
        """;
    List<String> names =
        List.of("typical", "spread", "contact.1", "contact.2", "contact.3", "seen");
    int sets = 500;
    long[][] bins = new long[names.size()][10];
    for (int set = 0; set < sets; set++) {
      RandomStream draws = new RandomStream(11, set);
      double[] truth = {
        0.5 * Math.exp(0.2 * draws.normal()), 0.02 + 0.28 * draws.uniform(), 0, 0, 0, draws.gamma(3)
      };
      truth[5] /= truth[5] + draws.gamma(7);
      IntStream.range(2, 5).forEach(i -> truth[i] = truth[0] * Math.exp(truth[1] * draws.normal()));
      Table totals =
          here.run(
                  model,
                  IntStream.range(0, truth.length)
                      .mapToObj(i -> " --set " + names.get(i) + "=" + truth[i])
                      .collect(Collectors.joining("", "--engine ode", "")))
              .table();
      StringBuilder data = new StringBuilder("time,town,y\n");
      for (int cell = 0; cell < 24; cell++) {
        double[] total = totals.column("cases." + (1 + cell / 8));
        double mean = total[cell % 8 + 1] - total[cell % 8];
        data.append(5 * (1 + cell % 8) + "," + (1 + cell / 8) + "," + draws.poisson(mean) + "\n");
      }
      here.write("y.csv", data.toString());
      String fitted = model + "observe y[t in town] from \"y.csv\" ~ poisson(increase(cases[t]))";
      Table posterior =
          here.command(
                  "fit",
                  here.write("m.cin", fitted),
                  "--method nuts --chains 2 --draws 250 --out - --seed " + set)
              .table();
      for (int i = 0; i < truth.length; i++) {
        double[] column = posterior.column(names.get(i));
        double value = truth[i];
        bins[i][(int) IntStream.range(0, 99).filter(k -> column[5 * k] < value).count() / 10]++;
      }
    }
    double[] even = DoubleStream.generate(() -> sets / 10.0).limit(10).toArray();
    for (int i = 0; i < bins.length; i++) {
      double chance = new ChiSquareTest().chiSquareTest(even, bins[i]);
      System.out.println(">> " + names.get(i) + " " + Arrays.toString(bins[i]) + " p = " + chance);
      assertThat(chance).as(names.get(i)).isGreaterThan(0.001);
    }
  }
}
