package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a search may call proved, and what it says of the last unit. */
class ProofsOfPlansTest {
  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
  }

  private String said = "";

  private Table frontier(String model, String options) {
    said =
        work.command(
                "optimise", work.write("model.cin", model), options + " --out " + work.path("plan"))
            .succeeded()
            .out();
    return new Table(work.read("plan/frontier.csv"));
  }

  private static final String BULK =
"""
set district = 1 to 6
param people[district] = [1000, 1100, 1200, 1300, 1400, 1500]
param tool[district] = 0
population People[d in district] {
  states S, I
  initial { S = people[d] }
  infection: S -> I at 0.001 / day * (if tool[d] == 1 then 0.5 else if tool[d] == 2 then 0.3 else 1)
}
let nets = sum(d in district: if tool[d] == 1 then people[d] else 0)
output cases = events(People.infection)
output spending = nets * (if nets >= 7000 then 1.5 else 2) + sum(d in district: if tool[d] == 2 then 4 * people[d] else 0)
simulate { engine = ode, until = 365 days, every = 365 days }
""";

  @Test
  void aBulkPriceIsNoSum() {
    assertThat(
            frontier(BULK, "--vary tool=0,1,2 --minimise cases --limit spending<=11500")
                .last("objective"))
        .isCloseTo(1251.1152, within(1e-3));
    assertThat(said).contains("All 729 plans were run");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "output y = People.I / count(People) | true",
        "output y = sum(d in district: sqrt(People.I[d])) | true",
        "param off = 0 output y = People.I + off * People.I ^ 2 | true",
        "output y = sqrt(People.I) | false",
        "output y = People.I require sum(d in district: tool[d]) <= 3 else \"too many\" | false"
      })
  void aSumIsToldFromTheFormulas(String more, boolean isSum) {
    frontier(
        BULK.replace("(if nets >= 7000 then 1.5 else 2)", "2") + more,
        "--vary tool=0,1 --minimise y --limit spending<=9000");
    assertThat(said.contains("groups that do not touch")).isEqualTo(isSum);
  }

  @Test
  void townsThatTouchOnlyWithinABandTouch() {
    String model =
"""
set town
town a
town b
town c
param size[town] = [1000, 2000, 4000]
param effort[town] = 0 in [0, 3]
param mixing[town] = 0 in [0, 1]
param low[town] = 800
param high[town] = 950
population People[t in town] {
  states I, R
  initial { I = size[t] }
  # While town a has cured between 800 and 950, its teams help every town.
  cure: I -> R at (effort[t] + mixing[t] * People.R[a] + (if People.R[a] > low[t] and People.R[a] < high[t] then 10 else 0)) / day
}
output ill = People.I
output spent = sum(t in town: effort[t])
simulate { engine = ode, until = 1 day }
""";
    String options = "--vary effort=0,1,2 --minimise ill --limit spent<=3";
    assertThat(frontier(model, options).last("objective")).isCloseTo(1136.0875, within(1e-3));
    frontier(model.replace("then 10", "then 10 * mixing[t]"), options);
    assertThat(said).contains("groups that do not touch");
  }

  @Test
  void aBottleneckIsFollowed() {
    String model =
"""
set supply = 1 to 5
param spent[supply] = 0 in [0, infinity]
output courses = min(spent[1], spent[2] / 2, spent[3] / 3, spent[4] / 4, spent[5] / 5)
output spending = sum(s in supply: spent[s])
simulate { until = 1 day, engine = ode }
""";
    Table best = frontier(model, "--vary spent --maximise courses --limit spending<=1500");
    assertThat(best.last("objective")).isCloseTo(100, within(0.01));
    assertThat(best.last("last_unit")).isCloseTo(1.0 / 15, within(1e-3));
    assertThat(
            frontier(model, "--vary spent=0:1000 --minimise spending --limit courses>=100")
                .last("objective"))
        .isCloseTo(1500, within(0.1));
  }

  /** Each district needs 2.7 of staff for each net, so its rate is what it spends over 3.7. */
  @Test
  void aBottleneckWithinEachDistrictIsFollowed() {
    Table best =
        frontier(
            """
            set district = 1 to 3
            param nets[district] = 0 in [0, 5]
            param staff[district] = 0 in [0, 9]
            population P[d in district] { states I, R  initial { I = 1000 * index(d) }  cured: I -> R at min(nets[d], staff[d] / 2.7) / day }
            output ill = P.I
            output spending = sum(d in district: nets[d] + staff[d])
            simulate { engine = ode, until = 1 day }
            """,
            "--vary nets --vary staff --minimise ill --limit spending<=11.1");
    assertThat(said).contains("groups that do not touch");
    double each = 1000 * Math.cbrt(6) / Math.E;
    assertThat(best.last("objective")).isCloseTo(3 * each, withinPercentage(0.01));
    assertThat(best.last("last_unit")).isCloseTo(-each / 3.7, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"300, -0.955", "1200, -0.2765", "9000, 0"})
  void theLastUnitIsWhatALittleMoreBuys(double budget, double lastUnit) {
    assertThat(
            frontier(
"""
set tool = 1 to 3
param spent[tool] = 0 in [0, infinity]
param scale[tool] = [100, 300, 900]
param burden[tool] = [50, 400, 500]
output left = sum(t in tool: burden[t] * exp(-spent[t] / scale[t]))
output spending = sum(t in tool: spent[t])
simulate { until = 1 day, engine = ode }
""",
                    "--vary spent=100:900 --minimise left --limit spending<=" + budget)
                .last("last_unit"))
        .isCloseTo(lastUnit, within(0.01));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "param care = 1 scenario usual { care = 2 }"})
  void aPlanReadsBackAsItWasSaid(String more) {
    String model =
"""
param beta = 0.02 / day in [0.001 / day, 1 / day]
param nets = 0 in [0, 1]
population People {
  states S, I
  initial { S = 900, I = 100 }
  infection: S -> I at beta * (1 - 0.3 * nets) * People.I / 1000
  recovery:  I -> S after 50 days
}
calibrate beta until People.I == 500
output infected = People.I
output spending = 100 * nets
simulate { engine = ode, start = equilibrium, until = 1 year, every = 1 year }
""";
    frontier(
        more.isEmpty() ? model : model.replace("after 50 days", "after 50 days / care") + more,
        "--vary nets=0,1 --minimise infected --limit spending<=100");
    assertThat(
            work.command(
                    "run",
                    work.write(
                        "chosen.cin", "import \"model.cin\" scenarios from \"plan/plan.csv\""),
                    "--scenario best --out -")
                .table()
                .last("infected"))
        .isCloseTo(2000.0 / 7, within(1e-3));
  }

  @Test
  void aChangeThatDoesNothingIsNotChosen() {
    frontier(
        DoubtTest.IDLE, "--engine ode --vary pace=0/day,0.05/day,0.5/day,5/day --minimise loss");
    assertThat(said).contains("It changes 0 of 1 values");
  }

  @Test
  void aCheckpointOfOtherWorkInTheFirstFormatIsNotBelieved() throws IOException {
    work.copy(Path.of("src/test/resources/release-2af6d94"));
    byte[] own = Files.readAllBytes(work.folder().resolve("plan/optimise.checkpoint"));
    byte[] other = Files.readAllBytes(work.folder().resolve("coupled-plan/optimise.checkpoint"));
    System.arraycopy(own, 0, other, 0, "cinchona checkpoint 1\noptimise 1 ".length() + 64);
    work.write("plan/optimise.checkpoint", other);
    work.command(
            "optimise",
            work.path("districts.cin"),
            "--vary nets=0,0.5,1 --minimise cases --limit spending<=6000,10000 --resume --out "
                + work.path("plan"))
        .succeeded();
    assertThat(new Table(work.read("plan/frontier.csv")).column("objective"))
        .containsExactly(new double[] {4531, 3254}, within(1.0));
  }
}
