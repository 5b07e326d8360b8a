package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Analyses of a model that is calibrated, or starts at rest. */
class CalibratedStudiesTest {
  private static final String NETS =
"""
param beta = 0.02 / day in [0.001 / day, 1 / day]
param coverage = 0.3 ~ uniform(0.1, 0.7)
population People {
  states S, I
  initial { S = 9000, I = 1000 }
  infection: S -> I at beta * (1 - 0.5 * coverage) * People.I / count(People)
  recovery:  I -> S after 100 days
}
output prevalence = People.I / count(People)
calibrate beta until prevalence == 0.5
scenario present { }
scenario more_nets { coverage = 0.8 }
simulate { start = equilibrium, until = 10 days, engine = ode }
""";

  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
  }

  @Test
  void aScenarioThatSetsADrawnValueKeepsTheCalibration() {
    Table rows = work.run(NETS, "--posterior " + work.write("row.csv", "coverage\n0.6\n")).table();
    assertThat(rows.where("scenario", "more_nets").last("prevalence"))
        .isCloseTo(1 - 0.5 * 0.7 / 0.6, within(1e-6));
  }

  /** At 1.2 times, coverage goes from 0.36 to 0.96, and the calibration is at the first. */
  @Test
  void aScaledValueOfAScenarioIsNotCalibratedAway() {
    Table scaled =
        work.command(
                "sensitivity",
                work.write("m.cin", NETS),
                "--scenario more_nets --param coverage --factor 1.2 --out -")
            .table();
    assertThat(scaled.last("mean"))
        .isCloseTo((1 - 0.5 * 0.82 / 0.52) / (1 - 0.5 * 0.85 / 0.6), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "'', C608",
    "'param k = 1 in [0, 2] calibrate k until k == (if contacts == 0.4 then 3 else 1)', C609"
  })
  void aSweepGoesOnPastAPointThatFails(String more, String code) {
    Workspace.Outcome sweep =
        work.command(
            "sweep",
            work.write(
                "m.cin",
"""
param contacts = 1
population People {
  states S, I, R
  initial { S = 9900, I = 100 }
  infection: S -> I at contacts / day * People.I / 10000
  recovery:  I -> R after 5 days
  wanes:     R -> S after 100 days in 20 stages
}
output infected = People.I
simulate { start = equilibrium, until = 1 day, engine = ode }
"""
                        .replace(more.isEmpty() ? "#" : " in 20 stages", "")
                    + more),
            "--vary contacts=0.1,0.4,1 --out -");
    assertThat(sweep.err()).contains(code, "contacts = 0.4");
    assertThat(sweep.table().text("mean").get(1)).isEmpty();
    assertThat(sweep.table().last("mean")).isCloseTo(380.95238, within(1e-4));
  }

  @Test
  void theResultsListWhatWasFoundAndASettingIsKept() {
    String model =
        """
        set district = 1 to 3
        for d in district {
          param bites = 1 in [0, 9]
          output doubled = 2 * bites
          calibrate bites until 2 * bites == index(d)
        }
        simulate { until = 1 day, engine = ode }
        """;
    work.command("run", work.write("m.cin", model), "--set bites.2=4 --out " + work.path("out"))
        .succeeded();
    Table found = new Table(work.read("out/calibration.csv"));
    assertThat(found.text("parameter")).containsExactly("bites.1", "bites.3");
    assertThat(found.column("value")).containsExactly(new double[] {0.5, 1.5}, within(1e-7));
    assertThat(new Table(work.read("out/runs.csv")).last("doubled.2")).isEqualTo(8);
  }

  @Test
  void eachPointOfASweepIsCalibratedAgain() {
    Table rows =
        work.command(
                "sweep",
                work.write("m.cin", NETS),
                "--scenario present --vary coverage=0,0.5 --out -")
            .table();
    assertThat(rows.column("mean")).containsExactly(new double[] {0.5, 0.5}, within(1e-7));
  }
}
