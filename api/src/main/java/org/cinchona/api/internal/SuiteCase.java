package org.cinchona.api.internal;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.api.internal.build.Build;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.formats.internal.TableException;
import org.cinchona.formats.internal.sbml.SbmlImport;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Source;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;
import org.jspecify.annotations.Nullable;

/** One case of the SBML Test Suite, judged by the suite's rules. */
final class SuiteCase {
  /** Passed, failed or refused, and why. */
  record Verdict(String word, String detail) {}

  /** A score, as a share of the way from 0 to the end of its range. */
  private record Score(double share, String text) {}

  /**
   * A right simulator misses now and then. With 9 times the runs, a true bias scores 3 times more.
   */
  private static final int MORE_RUNS = 9;

  private static final double GROWTH = 1.5;

  private final Properties settings = new Properties();
  private final List<String> header;
  private final double[][] expected;
  private final Request request;

  private SuiteCase(Path file) throws IOException {
    String stem = String.valueOf(file.getFileName()).replace("-settings.txt", "");
    settings.load(new StringReader(Source.decode(stem, Files.readAllBytes(file)).text()));
    List<String> lines =
        Files.readAllLines(file.resolveSibling(stem + "-results.csv")).stream()
            .filter(line -> !line.isBlank())
            .toList();
    header = names(lines.get(0));
    expected =
        lines.stream()
            .skip(1)
            .map(
                line ->
                    names(line).stream()
                        .mapToDouble(
                            cell ->
                                Double.parseDouble(
                                    cell.replaceAll("(?i)inf(inity)?", "Infinity")
                                        .replaceAll("(?i)nan", "NaN")))
                        .toArray())
            .toArray(double[][]::new);
    Path model;
    try (Stream<Path> files = Files.list(file.toAbsolutePath().getParent())) {
      model =
          files
              .filter(
                  other ->
                      String.valueOf(other.getFileName())
                          .replace(stem, "")
                          .matches("-sbml-l\\dv\\d\\.xml"))
              .max(Comparator.naturalOrder())
              .orElseThrow(() -> new NoSuchFileException(stem + "-sbml-l3v2.xml"));
    }
    // The compile would report a refusal as it does any unreadable file.
    SbmlImport.translate(
        model.toString(), new String(Files.readAllBytes(model), StandardCharsets.UTF_8));
    request =
        new Request(
                LoadedModel.of(
                    Build.of(
                            Compilation.of(
                                Location.of(model.toString(), getClass().getClassLoader())))
                        .load()))
            .withUntil(number("start") + number("duration"))
            .withEvery(number("duration") / number("steps"));
  }

  static Verdict judge(Path settings, EngineKind engine, int runs) throws IOException {
    try {
      SuiteCase test = new SuiteCase(settings);
      return test.settings.getProperty("meanRange", "").isBlank()
          ? test.solve()
          : test.sample(engine, runs);
    } catch (TableException fault) {
      return new Verdict(
          fault instanceof TableException.Unsupported ? "refused" : "failed", fault.problem());
    } catch (CompileException errors) {
      return failed(errors.diagnostics().get(0).code(), errors.diagnostics().get(0).cause());
    } catch (RunFault failed) {
      return failed(failed.fault().code(), failed.fault().cause());
    } catch (IllegalArgumentException | IndexOutOfBoundsException fault) {
      return failed(null, String.valueOf(fault.getMessage()));
    }
  }

  private static Verdict failed(@Nullable Code code, String cause) {
    return new Verdict("failed", (code == null ? "" : "[" + code.id() + "]: ") + cause);
  }

  private static List<String> names(String list) {
    return Arrays.stream(list.split(",", -1))
        .map(String::strip)
        .filter(name -> !name.isEmpty())
        .toList();
  }

  private double number(String key) {
    if (settings.getProperty(key, "").isBlank()) {
      throw new TableException.Unsupported(
          "the settings",
          "a case with no '"
              + key
              + "', such as one of flux balance, is no time course and cannot be imported",
          "leave it out");
    }
    return Double.parseDouble(settings.getProperty(key, ""));
  }

  private int column(String id) {
    List<String> columns = request.model.tables().outputNames();
    String name =
        names(settings.getProperty("concentration", "")).contains(id) ? id + ".concentration" : id;
    return columns.contains(name) ? columns.indexOf(name) : columns.indexOf(name + "_");
  }

  private Verdict solve() {
    Trajectory run = new Recorder(new Setup(request.withEngine(EngineKind.ODE))).record(1);
    int skipped = run.times().length - expected.length;
    for (String id : names(settings.getProperty("variables", ""))) {
      for (int row = 0; row < expected.length; row++) {
        double wanted = expected[row][header.lastIndexOf(id)];
        double actual = column(id) < 0 ? Double.NaN : run.at(row + skipped, column(id));
        if (Double.isFinite(wanted)
            ? !(Math.abs(actual - wanted)
                <= number("absolute") + number("relative") * Math.abs(wanted))
            : Double.compare(actual, wanted) != 0) {
          return new Verdict(
              "failed",
              id
                  + " at time "
                  + Numbers.brief(expected[row][0])
                  + " is "
                  + actual
                  + ", not "
                  + wanted);
        }
      }
    }
    return new Verdict("passed", "");
  }

  private Verdict sample(EngineKind engine, int runs) {
    Score first = worst(engine, 1, runs);
    if (first.share() < 1) {
      return new Verdict("passed", "");
    }
    Score second = worst(engine, 2, MORE_RUNS * runs);
    return new Verdict(
        second.share() < GROWTH * first.share() ? "passed" : "failed",
        "a miss, "
            + first.text()
            + "; with another seed and "
            + MORE_RUNS
            + " times the runs the worst is "
            + second.text());
  }

  private Score worst(EngineKind engine, long seed, int runs) {
    Request sampled = request.withEngine(engine).withSeed(seed).withRuns(runs);
    List<double[]> all = new ArrayList<>();
    Ensemble.run(List.of(new Setup(sampled)).iterator(), sampled, Trajectory::values, all::add);
    return names(settings.getProperty("variables", "")).stream()
        .flatMap(id -> scores(id, all))
        .max(Comparator.comparingDouble(Score::share))
        .orElse(new Score(0, ""));
  }

  private Stream<Score> scores(String id, List<double[]> runs) {
    int width = request.model.tables().outputs().size();
    int column = column(id);
    return IntStream.range(0, expected.length)
        .boxed()
        .flatMap(
            row -> {
              double mean = expected[row][header.indexOf(id + "-mean")];
              double sd = expected[row][header.indexOf(id + "-sd")];
              double[] scores =
                  runs.stream()
                      .mapToDouble(run -> (run[row * width + column] - mean) / sd)
                      .toArray();
              double z = Arrays.stream(scores).sum() / Math.sqrt(scores.length);
              double y =
                  Math.sqrt(scores.length / 2.0)
                      * (Arrays.stream(scores).map(score -> score * score).average().orElseThrow()
                          - 1);
              // The leap is approximate: means may be off by 1% and spreads by 15%, each plus 4
              // errors.
              double share =
                  request.engine == EngineKind.LEAP
                      ? Math.max(
                          Math.abs(z) / (4 + 0.01 * Math.abs(mean) / sd * Math.sqrt(scores.length)),
                          Math.abs(new Sample(scores).sd() - 1)
                              / (0.15
                                  + 2
                                      * new Sample(
                                              Arrays.stream(scores)
                                                  .map(score -> score * score)
                                                  .toArray())
                                          .standardError()))
                      : Math.max(share(z, "meanRange"), share(y, "sdRange"));
              return sd == 0
                  ? Stream.empty()
                  : Stream.of(
                      new Score(
                          share,
                          String.format(
                              Locale.ROOT,
                              "%s at time %s with Z = %.1f and Y = %.1f",
                              id,
                              Numbers.brief(expected[row][0]),
                              z,
                              y)));
            });
  }

  private double share(double score, String range) {
    return score
        / Double.parseDouble(
            names(settings.getProperty(range, "").replaceAll("[()]", "")).get(score < 0 ? 0 : 1));
  }
}
