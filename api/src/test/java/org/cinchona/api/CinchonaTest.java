package org.cinchona.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.cinchona.runtime.Engine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CinchonaTest {
  private static final String DECAY =
      """
      model Decay
      param rate = 0.1 / day ~ lognormal(0.1 / day, 1)
      compartment X = 1000
      reaction decay: X -> nothing at rate
      output left = X
      simulate { until = 10 days }
      """;

  @TempDir Path folder;

  private ModelSource load(String text) {
    return Cinchona.create()
        .cacheIn(folder.resolve("cache"))
        .load(folder.resolve("m.cin").toString(), text);
  }

  private static double lastNumber(Task task) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    task.writeTo(out);
    String csv = out.toString(StandardCharsets.UTF_8).strip();
    return Double.parseDouble(csv.substring(csv.lastIndexOf(',') + 1));
  }

  @Test
  void textRunsWithItsSettingsAndAnEditIsSeen() {
    assertThat(lastNumber(load(DECAY).study().engine(Engine.ODE).set("rate=0.2/day").run()))
        .isCloseTo(1000 * Math.exp(-2), within(1e-3));
    assertThat(lastNumber(load(DECAY.replace("1000", "500")).study().engine(Engine.ODE).run()))
        .isCloseTo(500 * Math.exp(-1), within(1e-3));
  }

  @Test
  void aFaultHasItsPlaceAndAWrongRequestIsToldApart() {
    assertThatThrownBy(load(DECAY.replace("at rate", "at rat"))::check)
        .isInstanceOfSatisfying(
            CinchonaException.class, fault -> assertThat(fault.isWrongRequest()).isFalse())
        .hasMessageContainingAll("m.cin:4:33", "C201");
    assertThatThrownBy(() -> load(DECAY).study().scenario("none").run().storeIn(folder))
        .isInstanceOfSatisfying(
            CinchonaException.class, fault -> assertThat(fault.isWrongRequest()).isTrue());
  }

  @Test
  void aSweepAndAFitAreStored() throws IOException {
    Files.writeString(folder.resolve("d.csv"), "time,left\n5,610\n10,365\n");
    ModelSource model = load(DECAY + "observe left from \"d.csv\" ~ poisson(X)");
    assertThat(
            model
                .study()
                .engine(Engine.ODE)
                .sweep(List.of("rate=0.1/day,0.2/day"))
                .storeIn(folder.resolve("sweep"))
                .files())
        .contains("sweep.csv", "report.html");
    assertThat(model.study().fit(Study.FitMethod.MLE).storeIn(folder.resolve("fit")).summary())
        .containsPattern("rate +0\\.(09|10)");
  }

  @Test
  void progressReachesTheEnd() {
    List<Double> shares = new ArrayList<>();
    String text = DECAY;
    Stored stored =
        Cinchona.create()
            .cacheIn(folder.resolve("cache"))
            .load("decay.cin", text)
            .study()
            .set("rate=0.2/day")
            .runs(8)
            .onProgress((done, total) -> shares.add((double) done / total))
            .run()
            .storeIn(folder);
    assertThat(shares).isSorted().endsWith(1.0);
    assertThat(stored.files()).contains("runs.csv", "run.json");
  }

  @Test
  void anInterruptCancelsAndStoresNothing() {
    Task task =
        load(DECAY)
            .study()
            .runs(100_000)
            .onProgress((done, total) -> Thread.currentThread().interrupt())
            .run();
    try {
      assertThatThrownBy(() -> task.storeIn(folder.resolve("out")))
          .isInstanceOf(CancellationException.class);
    } finally {
      Thread.interrupted();
    }
    assertThat(folder.resolve("out")).doesNotExist();
  }
}
