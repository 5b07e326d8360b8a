package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole commands on districts that stay an index. */
class CountryTest {
  private static final String MODEL =
      """
      model Country
      set district from "districts.csv"
      for d in district {
        param survey from "districts.csv"
        param bites = 0.02 / day in [0.001 / day, 0.1 / day]
        calibrate bites until People.I[d] / 1000 == survey
        output ill = People.I[d]
      }
      population People[d in district] {
        states S, I
        initial { S = 900, I = 100 }
        infection: S -> I at bites[d] * People.I[d] / 1000
        recovery: I -> S after 100 days
      }
      output everyone_ill = People.I
      output eliminated = if People.I > 0 then 0 else 1
      output all_bites = sum(d in district: bites[d]) * day
      simulate { start = equilibrium, until = 10 days, every = 10 days, engine = ode }
      """;

  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
  }

  private void surveys(int districts, IntToDoubleFunction survey) {
    work.write(
        "districts.csv",
        IntStream.rangeClosed(1, districts)
            .mapToObj(d -> "d" + d + "," + survey.applyAsDouble(d) + "\n")
            .collect(Collectors.joining("", "district,survey\n", "")));
  }

  @Test
  void eachDistrictMeetsItsClosedFormOnAnyThreads() {
    surveys(40, d -> 0.1 + 0.7 * (0.618 * d % 1));
    String model = work.write("model.cin", MODEL);
    work.command("run", model, "--threads 1 --out " + work.path("one")).succeeded();
    work.command("run", model, "--threads 3 --out " + work.path("three")).succeeded();
    assertThat(work.read("three/calibration.csv")).isEqualTo(work.read("one/calibration.csv"));
    Table found = new Table(work.read("one/calibration.csv"));
    assertThat(found.column("value"))
        .containsExactly(
            Arrays.stream(found.column("target")).map(survey -> 0.01 / (1 - survey)).toArray(),
            within(1e-6))
        .hasSize(40);
  }

  @Test
  void aDistrictThatFailsIsNamedAndTheOthersAreWritten() {
    surveys(5, d -> d == 4 ? 0.95 : 0.3);
    Workspace.Outcome outcome =
        work.command("run", work.write("model.cin", MODEL), "--out " + work.path("out"));
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err())
        .contains("error[C609]", "'bites.d4'", "the other members' results are written");
    Table runs = new Table(work.read("out/runs.csv"));
    assertThat(runs.last("ill.d5")).isCloseTo(300, within(1e-2));
    assertThat(runs.last("ill.d4")).isNaN();
    assertThat(Stream.of("everyone_ill", "eliminated", "all_bites").map(runs::last))
        .allMatch(value -> value.isNaN());
    assertThat(work.read("out/calibration.csv")).doesNotContain("bites.d4");
  }

  @Test
  void aNewDistrictIsRunAndGeneratesAnotherResource() throws IOException {
    String model = work.write("model.cin", MODEL);
    Map<Integer, Long> sizes = new HashMap<>();
    for (int districts : new int[] {3, 4}) {
      surveys(districts, d -> 0.25);
      assertThat(work.run(MODEL, "").table().last("everyone_ill"))
          .isCloseTo(250.0 * districts, within(1e-2));
      work.command("generate", model, "--out " + work.path("java")).succeeded();
      assertThat(work.read("java/models/Country.java")).contains("ILL_D" + districts + " =");
      sizes.put(districts, Files.size(Path.of(work.path("java/models/Country.members"))));
    }
    assertThat(sizes.get(4)).isGreaterThan(sizes.get(3));
  }

  @Test
  void metcapKeepsItsPatchesAsAnIndex() {
    assertThat(work.command("check", Workspace.library("metcap/mda.cin"), "").succeeded().out())
        .contains("'patch' stays an index", "share one block");
  }
}
