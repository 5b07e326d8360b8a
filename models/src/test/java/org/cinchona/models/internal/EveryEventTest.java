package org.cinchona.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.models.malaria.Cambodia;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.Results;
import org.cinchona.runtime.internal.statistics.Sample;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/**
 * Both stochastic engines against a separate simulation of every event. Means must be within 1% and
 * spreads within 15%, each plus four standard errors; a right engine fails one such comparison by
 * chance less than 1 time in 15,000. The seeds are fixed.
 */
class EveryEventTest {
  private static final String SCENARIOS =
      "current accelerated unified current_mda accelerated_mda unified_mda";

  @TestFactory
  Stream<DynamicTest> aFewRunsMeetTheReference() {
    return cases(400, 12, 300);
  }

  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> manyRunsMeetTheReference() {
    return cases(2000, 400, 2000);
  }

  private static Stream<DynamicTest> cases(int leaps, int exact, int small) {
    return Stream.of(Engine.LEAP, Engine.EXACT)
        .flatMap(
            engine ->
                Stream.concat(
                    Arrays.stream(SCENARIOS.split(" "))
                        .map(
                            scenario ->
                                test(
                                    engine,
                                    scenario,
                                    100_000,
                                    engine == Engine.LEAP ? leaps : exact)),
                    Stream.of(test(engine, "unified_mda", 4000, small))));
  }

  private static DynamicTest test(Engine engine, String scenario, int people, int runs) {
    return DynamicTest.dynamicTest(
        engine + ", " + scenario + ", " + people + " people",
        () -> {
          List<Map<String, String>> rows =
              Reference.rows("cambodia/exact.csv").stream()
                  .filter(
                      row ->
                          row.get("scenario").equals(scenario)
                              && Integer.parseInt(row.get("people")) == people)
                  .toList();
          assertThat(rows).isNotEmpty();
          Results<Cambodia> results =
              Reference.scenario(Cambodia.MODEL, scenario)
                  .set(Cambodia.Parameters.PEOPLE, people)
                  .engine(engine)
                  .every(3650)
                  .runs(runs)
                  .run();
          rows.forEach(row -> compare(row, results));
        });
  }

  private static void compare(Map<String, String> row, Results<Cambodia> results) {
    boolean elimination = row.get("output").equals("eliminated.pf");
    double[] values =
        results.finalValues(
            elimination
                ? Cambodia.Outputs.INFECTED_PF
                : Reference.output(Cambodia.MODEL, row.get("output")));
    Sample sample =
        new Sample(
            elimination
                ? Arrays.stream(values).map(infected -> infected == 0 ? 1 : 0).toArray()
                : values);
    double mean = Double.parseDouble(row.get("mean"));
    double sd = Double.parseDouble(row.get("sd"));
    double error = sd * Math.sqrt(1.0 / values.length + 1 / Double.parseDouble(row.get("runs")));
    assertThat(sample.mean())
        .as("the mean in " + row)
        .isCloseTo(mean, within((elimination ? 0 : 0.01 * mean) + 4 * error));
    assertThat(sample.sd())
        .as("the spread in " + row)
        .isCloseTo(sd, within(0.15 * sd + 4 * error / Math.sqrt(2)));
  }
}
