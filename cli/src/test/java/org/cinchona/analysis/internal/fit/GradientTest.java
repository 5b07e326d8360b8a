package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.cinchona.analysis.internal.Priors;
import org.cinchona.api.internal.build.Build;
import org.cinchona.cli.internal.crossed.Design;
import org.cinchona.cli.internal.crossed.ModelText;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.runtime.internal.adjoint.LikelihoodGradient;
import org.cinchona.runtime.internal.adjoint.NoGradient;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds gradients to finite differences of the ode engine's likelihood, which has no tape. */
class GradientTest {
  private static final String SIS =
      """
      param beta = 0.3 / day ~ lognormal(0.3 / day, 0.2)
      param x = 0.4 ~ uniform(0.2, 0.7)
      param when = 11.3 days ~ normal(11.3 days, 1 day)
      param size = 10 ~ gamma(4, 3)
      let share = P.I / count(P)
      population P {
        states S, I, R
        initial { S = 1000 - 100 * x, I = 100 * x }
        infection: S -> I at beta * FORCE
        recovery: I -> R after 9 days
        waning: R -> S after when
        ITEMS
      }
      observe y from "d.csv" ~ negative_binomial(x * increase(events(P.infection)) + P.I / 9, size)
      simulate { until = 40 days START }
      """;

  @TempDir Path folder;

  private LoadedModel model;
  private LikelihoodEvaluations reference;

  private LogPosterior target(String text, String data) throws IOException {
    Files.writeString(folder.resolve("d.csv"), data);
    Path file = Files.writeString(folder.resolve("m.cin"), text);
    model =
        LoadedModel.of(
            Build.of(Compilation.of(Location.of(file.toString(), getClass().getClassLoader())))
                .load());
    Request request =
        new Request(model)
            .withEngine(EngineKind.ODE)
            .withScenario(model.tables().scenarios().size() - 1);
    LogPosterior target = Gradients.prepare(model, target(request));
    reference = new LikelihoodEvaluations(model, target(request.withTolerance(1e-12)), 0, 0);
    return target;
  }

  private static LogPosterior target(Request request) {
    return new LogPosterior(
        request.specification(),
        1,
        new Priors(request, List.of()).joint,
        0,
        Double.POSITIVE_INFINITY,
        new double[0]);
  }

  private LogPosterior sis(String force, String items, String more, String start)
      throws IOException {
    return target(
        SIS.replace("FORCE", force)
                .replace("ITEMS", items == null ? "" : items)
                .replace("START", start == null ? "" : ", start = " + start)
            + (more == null ? "" : more),
        "time,y\n5,40\n10,61\n15,\n20,90\n25,72\n30,80\n35,66\n40,70\n");
  }

  /** Compares in the sampler's coordinates, with a skew, and data on each pooled parameter. */
  private void assertRight(LogPosterior target, String what) {
    int size = target.size();
    LikelihoodEvaluations evaluations = new LikelihoodEvaluations(model, target, 0, 0);
    double[] precisions =
        target.prior().parts().stream().mapToDouble(part -> part.level() > 0 ? 0.4 : 0).toArray();
    Warp[] warps = new Warp[size];
    Arrays.fill(warps, new Warp(0.1, 0.5, 0.3));
    Coordinates coordinates = new Coordinates(precisions, precisions, warps);
    double[] point = target.drawScores(evaluations.draws);
    // The finest level whose steps fit the tape.
    SmoothPosterior posterior =
        IntStream.iterate(LikelihoodGradient.FINEST, level -> level >= 0, level -> level - 1)
            .mapToObj(level -> new SmoothPosterior(evaluations, coordinates, level))
            .filter(each -> Double.isFinite(each.applyAsDouble(point)))
            .findFirst()
            .orElseThrow();
    ToDoubleFunction<double[]> plain =
        at ->
            posterior.prior.moveTo(coordinates, at)
                + reference.logLikelihoodAt(posterior.prior.values);
    double[] gradient = new double[size];
    double height = posterior.at(point, gradient);
    assertThat(height)
        .as(what)
        .isFinite()
        .isCloseTo(plain.applyAsDouble(point), within(1e-6 * Math.abs(height)));
    double length = Math.sqrt(Vectors.dot(gradient, gradient));
    for (int i = 0; i < size; i++) {
      int by = i;
      // A long step can cross a kink, and a short one magnifies the solver's error.
      double error =
          DoubleStream.of(1e-3, 1e-4)
              .map(step -> Math.abs(gradient[by] - difference(plain, point, by, step)))
              .min()
              .orElseThrow();
      assertThat(error).as("by " + i + " in " + what).isLessThan(1e-5 * length);
    }
  }

  private static double difference(
      ToDoubleFunction<double[]> function, double[] point, int by, double step) {
    double sum = 0;
    for (int steps : new int[] {-2, -1, 1, 2}) {
      double[] moved = point.clone();
      moved[by] += steps * step;
      sum += (Math.abs(steps) == 1 ? 8 * steps : -steps / 2.0) * function.applyAsDouble(moved);
    }
    return sum / (12 * step);
  }

  static LongStream fewSeeds() {
    return LongStream.range(0, 25)
        .filter(seed -> !Design.of(seed).jumps() && !Design.of(seed).hasStay());
  }

  static LongStream manySeeds() {
    return LongStream.range(0, 500)
        .filter(seed -> !Design.of(seed).jumps() && !Design.of(seed).hasStay());
  }

  @ParameterizedTest
  @MethodSource("fewSeeds")
  void aFewRandomModels(long seed) throws IOException {
    Design design = Design.of(seed);
    ModelText.Law law = seed % 3 == 0 ? ModelText.Law.IDENTICAL_STRATA : ModelText.Law.PLAIN;
    String text =
        new ModelText(design, law, seed)
                .write()
                .replaceAll("param (k[012]) = (\\S+ / day)", "$0 ~ lognormal($2, 0.3)")
                .replaceAll("output y(\\d+) =", "let y$1 =")
            + IntStream.range(0, design.columns())
                .mapToObj(
                    column ->
                        "observe z%d from \"d.csv\" { column = y, time_unit = day } ~ normal(%s, 5)\n"
                            .formatted(
                                column,
                                (column % 2 == 0 ? "y%d" : "increase(y%d)").formatted(column)))
                .collect(Collectors.joining());
    assertRight(target(text, "day,y\n2.6,3\n5.2,30\n7.8,11\n"), "model " + seed);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("manySeeds")
  void manyRandomModels(long seed) throws IOException {
    aFewRandomModels(seed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "share * (if on_now then x else 1); ; schedule on_now { start = when / 3, length = when *"
            + " x, every = when };",
        "share * (exp(-since(on_now) / 9 days) + x); ; schedule on_now { start = when, length = 3"
            + " days };",
        "share * (if time > when then x else 1); ; ;",
        "share * s; ; set k = 1 to 3 series s over n in k { at = index(n) * when / 2, value = x *"
            + " index(n), outside = hold };",
        "share * s; ; set k = 1 to 3 series s over n in k { at = index(n) * when / 2, value = x *"
            + " index(n), between = stepped, outside = hold };",
        "share; cure: I -> R with x on round  again: S -> R with x / 2 on round; event round at"
            + " when every when { };",
        "share; cure: I -> R on round total 30 * x  back: R -> S on round total 900 * x; event"
            + " round at 3 days every 14 days { };",
        "share * level; ; variable level = x  event change at when { level = level * time / 9 days"
            + " + share };",
        "delayed(share, when / 2); ; ;",
        "delayed(share, when / 2); cure: I -> R with x on round; event round at when { };",
        "share; ; ; equilibrium",
        "delayed(share, 4 days) * (if time > when then x else 1); ; ; equilibrium",
        "share * (1 + x * sin(2 * pi * time / 20 days)); ; ; cycle(20 days)",
        "share * m; ; param m = 1 in [0.01, 20] calibrate m until share == x / 2 at 7 days;",
        "share * m * cut; ; param m = 1 in [0.01, 20] param cut = 1 calibrate m until share == x /"
            + " 2 scenario a { } scenario b { cut = 2 * x + 0.4 }; equilibrium",
        "share * solve(u in [0, 9]: u^3 + u == x + share); ; ;"
      })
  void throughEachFeature(String force, String items, String more, String start)
      throws IOException {
    assertRight(sis(force, items, more, start), force);
  }

  /** With explicit steps, each of these would need millions. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "bound / 1000; ; ",
        "bound / 1000; cure: I -> R with x on round; event round at when every 9 days { }",
        "delayed(bound / 1000, when / 2); ; ",
        "bound^2 / (1 + bound) / 1000 * (if time > when then x else 1); ; "
      })
  void aStiffModelHasItsGradient(String force, String items, String more) throws IOException {
    String fast =
        "variable bound = 0\n"
            + "rate of bound = 1e6 * x * (1000 * share - bound - bound^2 / 1e4) / day\n";
    assertRight(sis(force, items, fast + (more == null ? "" : more), null), force);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "normal(1 + x, size / 99)",
        "lognormal(x, size / 50)",
        "gamma(size, x / 5)",
        "beta(size, 9 * x)",
        "uniform(x, 2)",
        "log_uniform(x, 2)",
        "triangular(x / 2, x, 2)",
        "exponential(x)",
        "weibull(size, x)"
      })
  void throughAPooledPrior(String prior) throws IOException {
    assertRight(sis("share * m", null, "param m = 1 ~ " + prior, null), prior);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "share * (if P.I > 60 then 1 else 2); ; m.cin:9: the rate of 'P.infection' jumps",
        "share * floor(size); ; m.cin:9: the rate of 'P.infection' jumps",
        "share * level; variable level = x event ban when P.I > 60 { level = x }; m.cin:16: 'ban'"
            + " waits",
        "share * m; param m = 1 ~ poisson(2); m.cin:16: the prior of 'm' is of whole numbers"
      })
  void theLineWithNoGradientIsNamed(String force, String more, String cause) {
    assertThatThrownBy(() -> sis(force, null, more, null))
        .isInstanceOf(NoGradient.class)
        .hasMessageStartingWith(cause);
  }
}
