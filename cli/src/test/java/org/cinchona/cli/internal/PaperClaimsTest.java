package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The claims of Walker et al. (2022), on stochastic runs. The seed is fixed, and each bound is more
 * than four standard errors from the mean field's value.
 */
class PaperClaimsTest {
  private static final String CAMBODIA = Workspace.library("malaria/cambodia.cin");
  private static Workspace workspace;
  private static Table end;

  @BeforeAll
  static void run(@TempDir Path folder) {
    workspace = new Workspace(folder);
    end = workspace.command("run", CAMBODIA, "--every 3650 --runs 200 --out -").table().end();
  }

  private static double ratio(String output, String scenario, String reference) {
    return end.where("scenario", scenario).sample(output).mean()
        / end.where("scenario", reference).sample(output).mean();
  }

  @Test
  void acceleratedRadicalCureAboutHalvesVivaxAndSlightlyRaisesFalciparum() {
    assertThat(ratio("infections.pv", "accelerated", "current")).isBetween(0.48, 0.55);
    assertThat(ratio("infections.pf", "accelerated", "current")).isBetween(1.01, 1.04);
  }

  @Test
  void unifiedRadicalCureGivesTheFewestInfectionsAndDeaths() {
    for (String output : List.of("infections.pf", "infections.pv", "deaths.pf", "deaths.pv")) {
      assertThat(
              Math.max(
                  ratio(output, "unified", "current"), ratio(output, "unified", "accelerated")))
          .as(output)
          .isLessThan(1);
    }
  }

  @Test
  void massTreatmentCutsFalciparumMuchMoreThanVivax() {
    assertThat(1 - ratio("infections.pf", "current_mda", "current")).isCloseTo(0.62, within(0.02));
    assertThat(1 - ratio("infections.pv", "current_mda", "current")).isCloseTo(0.37, within(0.02));
  }

  @Test
  void noScenarioEliminatesMalaria() {
    assertThat(
            Math.min(end.sample("infected.pf").quantile(0), end.sample("infected.pv").quantile(0)))
        .isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"pf", "pv"})
  void thePapersMostSensitiveParametersRankHigh(String species) {
    Table table =
        workspace
            .command("sensitivity", CAMBODIA, "--scenario current --every 3650 --runs 10 --out -")
            .table()
            .where("output", "infections." + species);
    Map<String, Double> spans = new HashMap<>();
    table.rows().stream()
        .filter(row -> !row[3].isEmpty())
        .forEach(row -> spans.merge(row[0], Math.abs(Double.parseDouble(row[3]) - 1), Double::sum));
    List<String> ranked =
        spans.keySet().stream()
            .sorted(Comparator.comparing(spans::get).reversed())
            .limit(15)
            .toList();
    String own =
        "p_to_human.x p_to_mosquito.x incubation_rate.x infectivity_asymptomatic.x immune_susceptibility.x clearance_rate.x"
            .replace(".x", "." + species);
    assertThat(ranked)
        .contains("bite_rate", "mosquito_death", "care_access", "care_seeking")
        .contains(own.split(" "));
    assertThat(ranked.contains("p_latent_untreated.pv")).isEqualTo(species.equals("pv"));
  }
}
