package org.cinchona.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.models.EqualStrata;
import org.cinchona.models.GhostFirst;
import org.cinchona.models.malaria.Cambodia;
import org.cinchona.models.malaria.CambodiaAsPrinted;
import org.cinchona.models.malaria.CambodiaWithKnowlesi;
import org.cinchona.models.malaria.FiveSpecies;
import org.cinchona.models.malaria.variants.NoEntanglement;
import org.cinchona.models.malaria.variants.NoMasking;
import org.cinchona.models.malaria.variants.NoTriggering;
import org.cinchona.models.malaria.variants.RadicalMda;
import org.cinchona.models.malaria.variants.SingleDose;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.Model;
import org.cinchona.runtime.Output;
import org.cinchona.runtime.Results;
import org.cinchona.runtime.Run;
import org.cinchona.runtime.Simulation;
import org.junit.jupiter.api.Test;

class MeanFieldTest {
  private static <M> void assertMeets(Model<M> model, String file) {
    Map<String, Run<M>> runs = new HashMap<>();
    List<Map<String, String>> rows = Reference.rows("cambodia/" + file);
    assertThat(rows).isNotEmpty();
    for (Map<String, String> row : rows) {
      Run<M> run =
          runs.computeIfAbsent(
              row.get("scenario"),
              name ->
                  Reference.scenario(model, name)
                      .engine(Engine.ODE)
                      .every(365)
                      .run()
                      .runs()
                      .get(0));
      row.forEach(
          (column, text) -> {
            if (!column.equals("scenario") && !column.equals("time")) {
              double expected = Double.parseDouble(text);
              assertThat(
                      run.series(Reference.output(model, column))[
                          Integer.parseInt(row.get("time")) / 365])
                  .as(column + " in " + row)
                  .isCloseTo(expected, within(1e-5 * Math.max(1, expected)));
            }
          });
    }
  }

  @Test
  void cambodiaMeetsItsReference() {
    assertMeets(Cambodia.MODEL, "mean-field.csv");
  }

  @Test
  void thePrintedValuesMeetTheirReference() {
    assertMeets(CambodiaAsPrinted.MODEL, "mean-field-as-printed.csv");
  }

  @Test
  void knowlesiMeetsItsReference() {
    assertMeets(CambodiaWithKnowlesi.MODEL, "mean-field-knowlesi.csv");
  }

  @Test
  void neitherAnAbsentSpeciesNorTheOrderOfSpeciesMatters() {
    assertThat(GhostFirst.MODEL.outputs().subList(0, 3))
        .map(Output::name)
        .containsExactly("infected.ghost", "infected.pv", "infected.pf");
    assertMeets(GhostFirst.MODEL, "mean-field.csv");
  }

  @Test
  void equalFullyMixedStrataGiveThePlainModelsTotals() {
    assertMeets(EqualStrata.MODEL, "mean-field.csv");
  }

  private static <M> double last(Model<M> model, String scenario, String output) {
    return Reference.scenario(model, scenario)
        .engine(Engine.ODE)
        .run()
        .finalMean(Reference.output(model, output));
  }

  @Test
  void switchingAnInteractionOffEqualsMakingItNeutral() {
    double neutral =
        Cambodia.simulation()
            .set(Cambodia.Parameters.TRIGGER_FACTOR, 1)
            .engine(Engine.ODE)
            .run()
            .finalMean(Cambodia.Outputs.RELAPSES_PV);
    assertThat(last(NoTriggering.MODEL, "current", "relapses.pv"))
        .isCloseTo(neutral, withinPercentage(1e-4));
    // Under the unified policy both species get radical cure equally often, so masking does
    // nothing.
    assertThat(last(NoMasking.MODEL, "unified", "radical_courses"))
        .isCloseTo(last(Cambodia.MODEL, "unified", "radical_courses"), withinPercentage(1e-4));
    assertThat(last(NoMasking.MODEL, "accelerated", "radical_courses"))
        .isNotCloseTo(
            last(Cambodia.MODEL, "accelerated", "radical_courses"), withinPercentage(0.01));
  }

  @Test
  void theOtherVariantsActInTheExpectedDirection() {
    assertThat(last(NoEntanglement.MODEL, "current", "mixed_infections"))
        .isGreaterThan(last(Cambodia.MODEL, "current", "mixed_infections"));
    assertThat(last(RadicalMda.MODEL, "current_mda", "relapses.pv"))
        .isLessThan(last(Cambodia.MODEL, "current_mda", "relapses.pv"));
    assertThat(last(SingleDose.MODEL, "unified", "infections.pv"))
        .isLessThan(last(Cambodia.MODEL, "unified", "infections.pv"));
  }

  @Test
  void fiveSpeciesRunAndTheLeapFollowsTheMeanField() {
    Simulation<FiveSpecies> year = FiveSpecies.simulation().until(365).runs(2);
    Results<FiveSpecies> leap = year.run();
    Results<FiveSpecies> ode = year.engine(Engine.ODE).run();
    for (Output<FiveSpecies> output :
        List.of(
            FiveSpecies.Outputs.INFECTIONS_PF,
            FiveSpecies.Outputs.INFECTIONS_PM,
            FiveSpecies.Outputs.INFECTIONS_PO)) {
      assertThat(leap.finalMean(output)).isCloseTo(ode.finalMean(output), withinPercentage(15));
    }
  }
}
