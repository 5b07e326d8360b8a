package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits and analyses whose right answer is known in closed form, and is easy to miss. */
class InferenceTest {
  private Workspace here;

  @BeforeEach
  void open(@TempDir Path folder) {
    here = new Workspace(folder);
  }

  private Workspace.Outcome command(String command, String model, String data, String options) {
    here.write("data.csv", data);
    return here.command(
        command, here.write("model.cin", model), options + " --out " + here.path("out"));
  }

  private Table table(String name) {
    return new Table(here.read("out/" + name + ".csv"));
  }

  private double estimate(String model, String data) {
    assertThat(command("fit", model, data, "--method mle").succeeded().err()).isEmpty();
    return table("estimates").last("estimate");
  }

  private static final String NESTED =
      """
      param centre = 0 ~ normal(0, 2)
      param shifted = centre + 1
      param own = 0 ~ normal(shifted, 1)
      observe y from "data.csv" ~ normal(own, 1)
      output value = own
      simulate { until = 1, engine = ode }
      """;

  /** The margins are 5 standard errors. */
  @Test
  void aPriorFollowsTheParameterThatItReads() {
    command("fit", NESTED, "time,y\n1,7\n", "").succeeded();
    assertThat(table("posterior").sample("centre").mean()).isCloseTo(4, within(0.15));
    assertThat(table("posterior").sample("own").mean()).isCloseTo(6, within(0.12));
    assertThat(table("estimates").last("estimate")).isCloseTo(6, within(0.15));
    command("run", NESTED, "time,y\n1,7\n", "--uncertainty --runs 2000").succeeded();
    assertThat(table("finals").sample("value").sd()).isCloseTo(Math.sqrt(5), within(0.15));
    assertThat(command("sensitivity", NESTED, "time,y\n1,7\n", "--method sobol").failure(2))
        .contains("independent");
  }

  @ParameterizedTest
  @ValueSource(strings = {"events(leave)", "Gone", "integral(k * X)"})
  void aTinyMeanKeepsItsDigits(String total) {

    String model =
        """
        param k = 1 / day ~ uniform(0.2 / day, 3 / day)
        compartment X = 101
        compartment Gone = 0
        reaction leave: X -> Gone at k
        observe y from "data.csv" { over = 1 day } ~ poisson(increase(%s))
        simulate { until = 200 days }
        """
            .formatted(total);
    // With u = 1 - exp(-k), the logarithm is 101 ln u - 101 u - 199 k, but for 1e-40.
    double k = estimate(model, "time,y\n1,100\n200,1\n");
    double u = 1 - Math.exp(-k);
    assertThat((101 / u - 101) * (1 - u)).isCloseTo(199, within(1.0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "negative_binomial(m, 1e17)",
        "negative_binomial(m, infinity)",
        "beta_binomial(50, m / 50, 1e200)"
      })
  void aHugeSizeAddsNoSpread(String distribution) {
    assertThat(
            estimate(
                "param m = 5 ~ uniform(1, 40) observe y from \"data.csv\" ~ "
                    + distribution
                    + " simulate { until = 3 }",
                "time,y\n1,10\n2,14\n3,21\n"))
        .isCloseTo(15, within(0.03));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"engine = ode", "method = euler, step = 3 days", "method = euler, step = 10 days"})
  void eachRowCoversItsOwnWeek(String settings) {
    assertThat(
            estimate(
                """
                param k = 1 / day ~ uniform(1 / day, 90 / day)
                compartment X = 0
                reaction arrive: nothing -> X flux k
                observe y from "data.csv" ~ poisson(increase(X))
                simulate { until = 21 days, %s }
                """
                    .formatted(settings),
                "time,y\n7,60\n7,80\n14,75\n21,65\n14,70\n"))
        .isCloseTo(10, within(0.02));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--method mle", "--method mcmc", "--method mcmc --chains 1"})
  void aSecondPeakIsReported(String options) {
    assertThat(
            command(
                    "fit",
                    "param m = 1 ~ uniform(0, 10) observe y from \"data.csv\" ~ normal(abs(m - 4),"
                        + " 0.1) simulate { until = 1 }",
                    "time,y\n1,3\n",
                    options)
                .succeeded()
                .err())
        .contains("peak");
  }

  /** Whether a run is kept depends on p, but the data do not. The margin is 4 standard errors. */
  @Test
  void rejectedRunsTellNothing() {
    command(
            "fit",
            """
            param p = 0.5 ~ uniform(0.2, 1)
            random kept ~ bernoulli(p)
            event early at 0.5 { if kept == 0 { reject } }
            observe y from "data.csv" ~ normal(kept, 1)
            simulate { until = 2 }
            """,
            "time,y\n1,1\n",
            "--method pmcmc --particles 40 --chains 2")
        .succeeded();
    assertThat(table("posterior").sample("p").mean()).isCloseTo(0.6, within(0.04));
  }

  private static final String SHARES =
      """
      param rounds = 1 ~ binomial(2, 0.5)
      param never = 0 ~ bernoulli(0.000001)
      param k = 1 ~ uniform(0.5, 2)
      compartment A = 7
      compartment B = 0
      reaction move: A -> B at k
      output y = 10 * rounds + k + never
      output total = A + B
      output lost = 7 - A - B
      simulate { until = 3, engine = ode }
      """;

  @Test
  void tiedValuesShareTheirRank() {
    command("sensitivity", SHARES, "", "--method prcc --samples 300").succeeded();
    Table y = table("prcc").where("output", "y");
    assertThat(y.where("parameter", "rounds").last("estimate")).isGreaterThan(0.98);
    assertThat(y.where("parameter", "never").text("estimate")).containsOnly("");
  }

  @ParameterizedTest
  @ValueSource(strings = {"prcc", "sobol"})
  void roundingErrorsHaveNoSensitivity(String method) {
    command("sensitivity", SHARES, "", "--samples 64 --method " + method).succeeded();
    assertThat(table(method).where("output", "total").text("estimate")).containsOnly("");
    assertThat(table(method).where("output", "lost").text("estimate")).containsOnly("");
  }

  @Test
  void anEarlierCommandsTablesAreSetAsideUnlessTheyAreRead() {
    command("fit", NESTED, "time,y\n1,7\n", "--draws 50 --warmup 50").succeeded();
    here.write("out/mine.csv", "mine");
    command("sweep", NESTED, "time,y\n1,7\n", "--vary own=1,2").succeeded();
    assertThat(here.folder().resolve("out/estimates.csv")).exists();
    command(
            "run",
            NESTED,
            "time,y\n1,7\n",
            "--set centre=1 --posterior " + here.path("out/posterior.csv"))
        .succeeded();
    assertThat(here.folder().resolve("out").toFile().list())
        .contains("posterior.csv", "mine.csv")
        .doesNotContain("estimates.csv");
    assertThat(command("run", NESTED, "time,y\n1,7\n", "").succeeded().out())
        .contains("Moved", "draws.csv");
    assertThat(here.folder().resolve("out/earlier").toFile().list())
        .contains("posterior.csv", "estimates.csv", "draws.csv");
  }

  @Test
  void aSeriesThatEndsKeepsItsMeaningInSbml() {
    here.write("data.csv", "time,rain\n2,4\n4,8\n");
    for (String between : List.of("linear", "stepped")) {
      String model =
          here.write(
              "model.cin",
              "series rain from \"data.csv\" { outside = zero, between = "
                  + between
                  + " } output y = rain");
      here.command("export", model, "--out " + here.path("model.xml")).succeeded();
      assertThat(
              here.command("run", here.path("model.xml"), "--until 6 --out -").table().column("y"))
          .containsExactly(0, 0, 4, between.equals("linear") ? 6 : 4, 8, 0, 0);
    }
  }

  @Test
  void aFluxBalanceModelIsRefusedByName() {
    String file =
        here.write(
            "cell.xml",
            """
            <sbml xmlns='http://www.sbml.org/sbml/level3/version1/core' level='3' version='1'
              xmlns:fbc='http://www.sbml.org/sbml/level3/version1/fbc/version2' fbc:required='false'><model>
            <listOfReactions><reaction id='uptake' fbc:lowerFluxBound='low'/></listOfReactions>
            </model></sbml>
            """);
    assertThat(here.command("run", file, "--until 1 --out -").failure(1))
        .contains("flux-balance", "line 3", "uptake");
  }
}
