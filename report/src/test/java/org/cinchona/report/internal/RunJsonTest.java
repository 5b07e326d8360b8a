package org.cinchona.report.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.IndexedName;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunJsonTest {
  private Path file;
  private JsonObject json;

  @BeforeEach
  void write(@TempDir Path folder) throws IOException {
    Districts.write(folder, "run", Districts.scenarios(EngineKind.ODE));
    file = folder.resolve(RunJson.FILE);
    json = JsonParser.parseString(Files.readString(file)).getAsJsonObject();
  }

  private RunRecord reread() throws IOException {
    return RunJson.read(Files.writeString(file, json.toString()));
  }

  @Test
  void whatIsReadIsWrittenAgainAlike() throws IOException {
    assertThat(RunJson.text(RunJson.read(file))).isEqualTo(Files.readString(file));
  }

  @Test
  void whatDoesNotApplyIsLeftOutAndInfinityIsNull() {
    JsonObject scenario = json.getAsJsonArray("scenarios").get(0).getAsJsonObject();
    assertThat(json.keySet()).doesNotContain("fit", "plan", "cautions", "kept", "tolerance");
    assertThat(scenario.keySet()).doesNotContain("by", "drawn");
    assertThat(scenario.get("step").isJsonNull()).isTrue();
    assertThat(scenario.getAsJsonObject("parameters").get("never").isJsonNull()).isTrue();
  }

  @Test
  void aMemberMayHoldADot() throws IOException {
    assertThat(reread().description().outputs().get(3).id())
        .isEqualTo(new IndexedName("cases", List.of("St.Louis, old")));
  }

  @Test
  void anEarlierReleasesNamesAreDividedOnce() throws IOException {
    json.remove("goals");
    json.getAsJsonArray("outputs")
        .forEach(
            output ->
                List.of("base", "members", "labels", "groupMembers", "kind")
                    .forEach(output.getAsJsonObject()::remove));
    RunRecord.Description model = reread().description();
    assertThat(model.outputs().get(1).id()).isEqualTo(new IndexedName("cases", List.of("north")));
    assertThat(model.outputs().get(1).isStratum()).isTrue();
    assertThat(model.goals().ranked()).isEmpty();
  }

  @Test
  void aLaterFormatIsNotGuessedAt() {
    json.addProperty("format", RunRecord.FORMAT + 1);
    assertThatThrownBy(this::reread).hasMessageContaining("a later Cinchona");
  }
}
