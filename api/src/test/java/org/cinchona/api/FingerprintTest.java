package org.cinchona.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A checkpoint knows its model by what the fit reads. */
class FingerprintTest {
  private static final String MODEL =
      """
      param speed = 0.3 / day ~ uniform(0.1 / day, 0.6 / day)
      param seen = 0.8
      set place = 1 to 2
      param size[place] from "sizes.csv"
      population P[p in place] {
        states S, I
        initial { S = size[p] }
        falls: S -> I at speed * sqrt(1 + time / year)
        leaves: I -> dead at 0.1 / day
      }
      event round at 1.5 days { }
      extend P { cured: I -> S with 0.2 on round }
      output ill = P.I
      observe count from "counts.csv" ~ poisson(seen * P.I)
      scenario today { }
      scenario other { seen = 0.5 }
      simulate { until = 3 days }
      """;

  @TempDir Path folder;

  private void fit(String from, String to) throws IOException {
    UnaryOperator<String> edited = text -> text.replace(from, to);
    Files.writeString(folder.resolve("sizes.csv"), edited.apply("place,size\n1,70\n2,40\n"));
    Files.writeString(folder.resolve("counts.csv"), edited.apply("day,count\n1,22\n2,31\n3,42\n"));
    Path model = Files.writeString(folder.resolve("m.cin"), edited.apply(MODEL));
    Cinchona.create()
        .cacheIn(folder.resolve("cache"))
        .onWarning(text -> {})
        .load(model.toString())
        .study()
        .fit(Study.FitMethod.MLE)
        .chains(1)
        .resume()
        .storeIn(folder.resolve("out"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "param seen | '# A comment\n\n## Its meaning\nparam spare = 3\nparam seen'",
        "output ill | output gone = events(P.leaves) + sqrt(1 + time / year) output ill",
        "seen = 0.5 | seen = 0.6",
        "3 days } | 3 days, every = 2 days, minimise = ill }",
        "day,count | '# Counted weekly\nday,count'"
      })
  void whatTheFitDoesNotReadMayChange(String from, String to) throws IOException {
    fit("", "");
    byte[] estimates = Files.readAllBytes(folder.resolve("out/estimates.csv"));
    fit(from, to);
    assertThat(folder.resolve("out/estimates.csv")).hasBinaryContent(estimates);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "seen = 0.8 | seen = 0.81",
        "0.6 / day | 0.7 / day",
        "sqrt(1 | exp(1",
        "at 0.1 / day | at 0.11 / day",
        "1.5 days | 1.6 days",
        "with 0.2 | with 0.3",
        "2,40 | 2,41",
        "2,31 | 2,32",
        "today { } | today { seen = 0.7 }",
        "I -> dead | I -> S"
      })
  void whatItReadsMayNot(String from, String to) throws IOException {
    fit("", "");
    assertThatThrownBy(() -> fit(from, to)).hasMessageContaining("another model, data or options");
  }
}
