package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.analysis.internal.checkpoint.Identity;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CheckpointTest {
  private static final String OLD = "a".repeat(64);

  private Path file;

  @BeforeEach
  void name(@TempDir Path folder) {
    file = folder.resolve("fit.checkpoint");
  }

  private static Identity identity(String options, String files, String model) {
    return new Identity(options, files, model, "b".repeat(64), line -> false);
  }

  private Fit.Result fit(Fit.Method method, double shift, Identity identity) throws IOException {
    try (Checkpoint checkpoint = Checkpoint.open(file, identity, true)) {
      return NormalMeans.fit(shift, method, 60, checkpoint);
    }
  }

  private static List<List<String>> draws(Fit.Result result) {
    return result.posterior().build((name, columns, rows) -> rows);
  }

  /** Gives the file the header of an earlier release. */
  private void age(String line) throws IOException {
    String bytes = Files.readString(file, StandardCharsets.ISO_8859_1);
    Files.writeString(
        file,
        bytes.replaceFirst("^cinchona checkpoint 3\n.*\n", "cinchona checkpoint 2\n" + line + "\n"),
        StandardCharsets.ISO_8859_1);
  }

  @ParameterizedTest
  @EnumSource(names = {"NUTS", "MCMC", "MLE", "ABC"})
  void aFitThatIsKilledAtAnyByteGoesOnToTheSameFile(Fit.Method method) throws IOException {
    List<List<String>> whole = draws(fit(method, 0, identity("o", "f", "m")));
    byte[] bytes = Files.readAllBytes(file);
    for (int length : new int[] {0, 12, 25, bytes.length / 3, bytes.length - 1}) {
      Files.write(file, Arrays.copyOf(bytes, length));
      assertThat(draws(fit(method, 0, identity("o", "f", "m")))).isEqualTo(whole);
      assertThat(file).hasBinaryContent(bytes);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "o, f, other, true",
    "o, other, m, true",
    "o, other, other, false",
    "other, f, m, false"
  })
  void itNeedsItsOptionsAndEitherItsFilesOrWhatItReads(
      String options, String files, String model, boolean same) throws IOException {
    Checkpoint.open(file, identity("o", "f", "m"), false).close();
    assertThat(Checkpoint.match(file, identity(options, files, model)))
        .isEqualTo(same ? Identity.Match.SAME : Identity.Match.OTHER);
  }

  @ParameterizedTest
  @EnumSource(names = {"NUTS", "MCMC", "MLE"})
  void anEarlierOneOfOtherFilesIsTakenOverOnlyIfItsLogLikelihoodsHold(Fit.Method method)
      throws IOException {
    Identity identity = identity("o", "f", "m");
    List<List<String>> first = draws(fit(method, 0, identity));
    age(OLD);
    byte[] earlier = Files.readAllBytes(file);
    assertThatThrownBy(() -> fit(method, 0.1, identity))
        .isInstanceOf(Checkpoint.Mismatch.class)
        .hasMessageContaining("log-likelihoods");
    assertThat(file).hasBinaryContent(earlier);
    Fit.Result resumed = fit(method, 1e-4, identity);
    assertThat(draws(resumed)).isEqualTo(first);
    assertThat(resumed.warnings()).anyMatch(text -> text.contains("taken over"));
    assertThat(Checkpoint.match(file, identity)).isEqualTo(Identity.Match.SAME);
  }

  @Test
  void anEarlierOneOfAnotherMethodOrMeaningIsRefused() throws IOException {
    Identity identity = identity("o", "f", "m");
    fit(Fit.Method.MCMC, 0, identity);
    age(OLD);
    assertThatThrownBy(() -> fit(Fit.Method.NUTS, 0, identity))
        .hasMessageContaining("not of this fit");
    assertThat(Checkpoint.match(file, identity.withEarlier(OLD + " periods")))
        .isEqualTo(Identity.Match.OTHER);
  }

  @Test
  void aLaterFormatIsLeftAlone() throws IOException {
    Files.writeString(file, "cinchona checkpoint 4\no f m\n");
    assertThatThrownBy(() -> Checkpoint.open(file, identity("o", "f", "m"), true))
        .hasMessageContaining("not a checkpoint that this version can read");
    assertThat(file).hasContent("cinchona checkpoint 4\no f m\n");
  }
}
