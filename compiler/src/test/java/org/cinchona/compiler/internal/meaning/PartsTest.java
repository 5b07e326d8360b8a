package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Districts that do not touch are solved apart, and give what they give when solved as one. */
class PartsTest {
  private static final String DISTRICTS =
      """
      set district = 1 to 150
      param leak = 0
      param bites[d in district] = (0.2 + 0.002 * index(d)) / day
      scenario today { }
      scenario nets { bites = 0.15 / day }
      schedule rains { start = 30 days, length = 60 days, every = 200 days }
      variable alerts[d in district] = 0
      event alert[d in district] when People.I[d] > 200 { alerts[d] = alerts[d] + 1 }
      event campaign at 100 days { }
      population People[d in district] {
        states S, I, R
        initial 1000 { I = 0.01, S = rest }
        infection: S -> I at bites[d] * (1 + rains / 2) * (People.I[d] + %s) / count(People[d])
        recovery: I -> R after 10 days
        waning: R -> S after 100 days
        treated: I -> R with 0.5 on campaign
      }
      cost drugs = 2 per events(People.treated)
      loss illness = 0.1 / year per People.I
      output cases = increase(events(People.infection))
      output prevalence = People.I / count(People)
      output ill[d in district] = People.I[d] * bites[d] * day * (1 + rains)
      output raised = sum(d in district: alerts[d])
      output exposure = integral(People.I[7])
      simulate { engine = ode, until = 400 days, every = 50 days, discount = 0.03 / year }
      """;

  @Test
  void apartTheyGiveWhatTheyGiveAsOne(@TempDir Path folder) {
    Workspace workspace = new Workspace(folder);
    Table joined = workspace.run(DISTRICTS.formatted("1e-30 * People.I"), "").table();
    Workspace.Outcome apart = workspace.run(DISTRICTS.formatted("leak"), "--threads 1");
    assertThat(workspace.run(DISTRICTS.formatted("leak"), "--threads 3").text())
        .isEqualTo(apart.text());
    for (String column :
        List.of("cases", "prevalence", "ill.1", "ill.150", "raised", "exposure", "cost", "loss")) {
      double[] expected = joined.column(column);
      double[] found = apart.table().column(column);
      assertThat(Arrays.stream(expected).sum()).as(column).isPositive();
      for (int row = 0; row < expected.length; row++) {
        assertThat(found[row]).as(column).isCloseTo(expected[row], within(2e-5 * expected[row]));
      }
    }
  }

  private static Setup setup(Path folder, String term) {
    return new Setup(
        new Request(Workspace.load(new Workspace(folder).compile(DISTRICTS.formatted(term)))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "leak; 150",
        "leak * People.I; 150",
        "People.I; 1",
        "People.I[d + 1]; 1",
        "People.I[d + 75]; 75",
        "sum(q in district: bites[q] * day) / 100; 150",
        "sum(q in district if ceil(index(q) / 50) == ceil(index(d) / 50): People.I[q]); 3"
      })
  void districtsAreJoinedByWhatTheyReadOfEachOthersState(
      String term, int parts, @TempDir Path folder) {
    assertThat(setup(folder, term).parts().all()).hasSize(parts);
  }

  @Test
  void aWeightThatMayChangeJoinsThemEvenAtZero(@TempDir Path folder) {
    Setup setup = setup(folder, "leak * People.I");
    assertThat(setup.parts(BitSet.valueOf(new long[] {1}), new int[0]).all()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"leap", "exact"})
  void aDistrictsPathDependsOnNeitherTheThreadsNorTheOtherDistricts(
      String engine, @TempDir Path folder) {
    Workspace workspace = new Workspace(folder);
    String options = "--scenario today --runs 2 --engine " + engine;
    String model = DISTRICTS.formatted("leak");
    Workspace.Outcome all = workspace.run(model, options + " --threads 1");
    assertThat(workspace.run(model, options + " --threads 3").text()).isEqualTo(all.text());
    assertThat(
            workspace.run(model.replace("1 to 150", "1 to 20"), options).table().column("ill.17"))
        .containsExactly(all.table().column("ill.17"));
    assertThat(all.table().column("ill.17")).isNotEqualTo(all.table().column("ill.18"));
  }

  @Test
  void aRareStateIsRoundedForTheWholeCountry(@TempDir Path folder) {
    String model =
        """
        set district = 1 to 200
        population People[district] {
          states S, I
          initial 50.25 { I = 0.001, S = rest }
          recovery: I -> S after 10 days
        }
        output ill = People.I
        output all = count(People)
        simulate { until = 1 day, runs = 1 }
        """;
    Table start = new Workspace(folder).run(model, "").table().at(0);
    assertThat(start.column("ill")).containsExactly(10);
    assertThat(start.column("all")).containsExactly(10_050);
  }
}
