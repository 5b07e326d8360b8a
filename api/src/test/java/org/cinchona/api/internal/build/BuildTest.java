package org.cinchona.api.internal.build;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.Model;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BuildTest {
  @TempDir Path folder;

  private static <M> double finalValue(Model<M> model) {
    return model.simulation().engine(Engine.ODE).run().runs().get(0).last(model.outputs().get(0));
  }

  /** The sizes lie on each side of those at which tables are split, and packed. */
  @ParameterizedTest
  @CsvSource({"1, 2, false", "200, 2, false", "201, 2, true", "1, 3000, false", "1, 20000, true"})
  void tablesOfAnySizeHoldTheModel(int transitions, int rows, boolean packed) throws IOException {
    Files.writeString(
        folder.resolve("rain.csv"),
        IntStream.range(0, rows)
            .mapToObj(day -> day + "," + 3 * day)
            .collect(Collectors.joining("\n", "time,rain\n", "")));
    Path file =
        Files.writeString(
            folder.resolve("m.cin"),
            """
            ## %s
            model M
            set place = 1 to %d
            series rain from "rain.csv"
            population P[p in place] { states S, I initial { S = 1 } go: S -> I at 1 / day }
            output x = count(P) + rain
            simulate { until = %d days, every = %<d days }
            """
                .formatted("é".repeat(40_000), transitions, rows - 1));
    Compilation compilation =
        Compilation.of(Location.of(file.toString(), getClass().getClassLoader())).unrolled();
    Emitter.Generated java = compilation.toJava(JavaCompiler.PACKAGE);
    assertThat(java.source().contains("decode(ModelTables.class")).isEqualTo(packed);
    assertThat(Math.round(finalValue(Build.of(compilation, java, Optional.empty()).load())))
        .isEqualTo(transitions + 3L * (rows - 1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "../examples/dhis2/malaria.cin",
        "../models/within-host/gametocytes.cin",
        "../models/dimerisation.cin",
        "../benchmarks/models/measles.cin",
        "../benchmarks/models/strains.cin"
      })
  void tablesForReadingHoldWhatPackedOnesDo(String path) {
    Compilation compilation = Compilation.of(Location.of(path, getClass().getClassLoader()));
    Model<?> readable =
        Build.of(compilation, compilation.toJava(JavaCompiler.PACKAGE), Optional.empty()).load();
    assertThat(LoadedModel.of(readable).tables())
        .usingRecursiveComparison()
        .withComparatorForType(Double::compare, Double.class)
        .isEqualTo(LoadedModel.of(Build.of(compilation).load()).tables());
  }

  @Test
  void moreMembersKeepTheCompiledClasses(@TempDir Path other) throws IOException {
    String model =
"""
set place = 1 to %d
population P[place] { states S  initial { S = 2 } }
output x = count(P)
simulate { until = 1 day }
""";
    Location file =
        Location.of(
            Files.writeString(other.resolve("m.cin"), model.formatted(20)).toString(),
            getClass().getClassLoader());
    Build first = Build.of(Compilation.of(file));
    Files.writeString(other.resolve("m.cin"), model.formatted(30));
    Build second = Build.after(Optional.of(first), Compilation.of(file));
    assertThat(second.classes().get(second.className()))
        .isSameAs(first.classes().get(first.className()));
    assertThat(finalValue(second.load())).isEqualTo(60);
  }
}
