package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.runtime.internal.request.Compiled;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A model means the same whether its districts stay an index or are written out. */
class IndexTest {
  private static final int MODELS = Integer.getInteger("countries", 30);

  private static final String LINE =
      """
      set patch = 1 to %d
      param bites[p in patch] = (0.2 + 0.1 * sin(index(p))) / day
      population People[p in patch] {
        states S, I
        initial 1000 { I = 0.01, S = rest }
        infection: S -> I at bites[p] * (People.I[p] + 0.1 * (People.I[p - 1] + People.I[p + 1])) / 1000
        recovery: I -> S after 10 days
        %s
      }
      output ill[p in patch] = People.I[p]
      simulate { engine = ode, until = 10 days }
      """;

  @TempDir Path folder;

  static LongStream seeds() {
    return LongStream.range(0, MODELS);
  }

  private static Table solve(LoadedModel model) {
    return Table.of(
        IntStream.range(0, model.tables().scenarios().size())
            .mapToObj(new Request(model).withTolerance(1e-10)::withScenario)
            .toArray(Request[]::new));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void randomModelsHaveTheSameMeanFieldWithAndWithoutUnroll(long seed) {
    String text = RandomCountry.write(seed);
    Compilation indexed = new Workspace(folder).compile(text);
    assertThat(indexed.indexAccount() + text).startsWith("'place' stays an index");
    LoadedModel block = Workspace.load(indexed);
    LoadedModel unrolled = Workspace.load(indexed.unrolled());
    assertThat(block.tables().parameters()).isEqualTo(unrolled.tables().parameters());
    Table expected = solve(unrolled);
    for (Table found : List.of(solve(block), solve(block.whole()))) {
      assertThat(found.header()).isEqualTo(expected.header());
      for (String column : unrolled.tables().outputNames()) {
        double size = Arrays.stream(expected.column(column)).map(Math::abs).max().orElseThrow();
        assertThat(found.column(column))
            .as("%s in\n%s", column, text)
            .containsExactly(expected.column(column), within(1e-6 * size + 1e-9));
      }
    }
  }

  @Test
  void theJavaIsTheSameForAnyNumberOfPatchesApartFromTheirConstants() {
    Workspace workspace = new Workspace(folder);
    assertThat(workspace.compile(LINE.formatted(2000, "")).toJava("p", false).source())
        .isEqualTo(workspace.compile(LINE.formatted(20, "")).toJava("p", false).source());
    String unnamed =
        LINE.replace("param bites[p in patch]", "let bites[p in patch]")
            .replace("output ill[p in patch] = People.I[p]", "output ill = People.I");
    assertThat(workspace.compile(unnamed.formatted(2000, "")).toJava("p").source())
        .isEqualTo(workspace.compile(unnamed.formatted(20, "")).toJava("p").source());
    Emitter.Generated java = workspace.compile(LINE.formatted(20, "")).toJava("p");
    assertThat(java.source()).contains("ILL_20 =", "BITES_20 =");
    assertThat(java.resources()).containsOnlyKeys("p/Model.members");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "; share one block. They can touch",
        "treated: I -> S at 0.1 / day } override { bites[7] = 0.1 / day; fall into 2 classes",
        "} override { bites[7] = 0.1 / day; model.cin:8:27: it gives some of them a value by name",
        "jumps: any -> split { People[p + 1]: 0.5, else People[p - 1] } at 0.1 / day; are written"
            + " out one by one, so the code is up to 120 times as large"
      })
  void theAccountSaysWhichLineMakesMembersUnlikeAndWhatThatCosts(String line, String words) {
    assertThat(
            new Workspace(folder)
                .compile(LINE.formatted(120, Objects.toString(line, "")))
                .indexAccount())
        .contains(words);
  }

  @Test
  void tooManyPairsAreRefusedByTheNameOfTheirSet() {
    assertThat(
            new Workspace(folder)
                .check(
                    LINE.formatted(
                        5000, "for q in patch { travels: any -> People[q] at 0.001 / day }"))
                .failure())
        .contains("each pair of the 5000 members of 'patch', and the limit is 2500");
  }

  @Test
  void aValueOutOfRangeNamesItsMemberAmongManyThousands() {
    assertThat(
            new Workspace(folder)
                .check(
                    LINE.formatted(90_000, "")
                        + "param covered[p in patch] = index(p) / 80000 in [0, 1]\n")
                .failure())
        .contains("'covered[80001]' is 1.00001");
  }

  @Test
  void aResourceOfOtherMembersIsRefusedWhereTheClassHasTheirConstants() {
    Workspace workspace = new Workspace(folder);
    Emitter.Generated java = workspace.compile(LINE.formatted(20, "")).toJava("p");
    Map<String, byte[]> files = new HashMap<>(Javac.classesOf(java));
    assertThatThrownBy(() -> new Compiled(java.className(), files, Map.of()).load())
        .hasMessageContaining("Model.members, which is not on the class path");
    files.putAll(workspace.compile(LINE.formatted(21, "")).toJava("p").resources());
    assertThatThrownBy(() -> new Compiled(java.className(), files, Map.of()).load())
        .hasMessageContaining("was not generated together");
  }
}
