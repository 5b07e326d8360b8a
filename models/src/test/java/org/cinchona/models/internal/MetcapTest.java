package org.cinchona.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.cinchona.models.malaria.variants.CambodiaByDistrict;
import org.cinchona.models.metcap.Metcap;
import org.cinchona.models.metcap.MetcapWithMda;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.Output;
import org.cinchona.runtime.Results;
import org.cinchona.runtime.Run;
import org.cinchona.runtime.Simulation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class MetcapTest {
  @Test
  void theOdeMeetsEveryExpectedRow() {
    Map<String, Run<Metcap>> runs = new HashMap<>();
    Map<String, Output<Metcap>> outputs =
        Metcap.MODEL.outputs().stream().collect(Collectors.toMap(Output::name, output -> output));
    List<Map<String, String>> rows = Reference.rows("metcap/expected.csv");
    assertThat(rows).isNotEmpty();
    for (Map<String, String> row : rows) {
      Run<Metcap> run =
          runs.computeIfAbsent(
              row.get("scenario"),
              name -> Reference.scenario(Metcap.MODEL, name).run().runs().get(0));
      String[] quantity = row.get("quantity").split("_");
      double expected = Double.parseDouble(row.get("value"));
      int index = Arrays.binarySearch(run.times(), Double.parseDouble(row.get("time")));
      assertThat(
              run.series(outputs.get(quantity[1] + "." + quantity[0] + "." + row.get("patch")))[
                  index])
          .as(row::toString)
          .isCloseTo(expected, within(1e-5 * Math.max(1, expected)));
    }
  }

  /**
   * Counts above 20,000 vary by well under 1% in a mean of four runs, so chance cannot fail this.
   */
  @Tag("slow")
  @Test
  void theLeapAgreesWithTheOdeWhereCountsAreLarge() {
    Simulation<Metcap> threeYears = Metcap.simulation().until(3 * 365.25);
    Results<Metcap> ode = threeYears.run();
    Results<Metcap> leap = threeYears.engine(Engine.LEAP).runs(4).run();
    assertThat(Metcap.MODEL.outputs().stream().filter(output -> ode.finalMean(output) > 20_000))
        .hasSizeGreaterThan(150)
        .allSatisfy(
            output ->
                assertThat(leap.finalMean(output))
                    .as(output.name())
                    .isCloseTo(ode.finalMean(output), withinPercentage(3)));
  }

  @Test
  void massTreatmentLowersPrevalenceAndWithoutCoverageChangesNothing() {
    double plain = Metcap.simulation().run().finalMean(Metcap.Outputs.PREV_PF_1);
    assertThat(
            MetcapWithMda.simulation()
                .set(MetcapWithMda.Parameters.MCOV, 0)
                .run()
                .finalMean(MetcapWithMda.Outputs.PREV_PF_1))
        .isCloseTo(plain, withinPercentage(1e-3));
    assertThat(MetcapWithMda.simulation().run().finalMean(MetcapWithMda.Outputs.PREV_PF_1))
        .isLessThan(0.99 * plain);
  }

  @Test
  void theDistrictWithMoreBitesHasMoreMalaria() {
    Results<CambodiaByDistrict> results = CambodiaByDistrict.simulation().until(730).runs(2).run();
    double forest = results.finalMean(CambodiaByDistrict.Outputs.INFECTED_IN_PF_FOREST);
    double town = results.finalMean(CambodiaByDistrict.Outputs.INFECTED_IN_PF_TOWN);
    assertThat(forest).isGreaterThan(1.2 * town);
    assertThat(forest + town).isEqualTo(results.finalMean(CambodiaByDistrict.Outputs.INFECTED_PF));
  }
}
