package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.assertj.core.api.Assertions;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Evaluator;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.optimise.FactoredTransition;
import org.cinchona.compiler.internal.optimise.Optimiser;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.internal.testing.Table;

class RandomModelsTest {
  private static final List<String> PIECES =
      List.of(
          "{",
          "}",
          "(",
          ")",
          "[",
          "]",
          ",",
          "->",
          "=",
          "-",
          "0",
          "1e308",
          "if",
          "else",
          "with",
          "at",
          "flux",
          "any",
          "dead",
          "new",
          "rest",
          "partner",
          "self",
          "time",
          "species",
          "pf",
          "s",
          "Human",
          "days",
          "count(Human)",
          "for s in species {",
          "is",
          "\"",
          "param",
          "const");

  private static Workspace workspace() {
    return new Workspace(Path.of("target", "random-models"));
  }

  @Property(tries = 25, seed = "1")
  void everyEngineConservesWhatTheModelConserves(@ForAll long seed, @ForAll boolean large) {
    for (Engine engine : Engine.values()) {
      int people = large && engine != Engine.EXACT ? 1_000_000 : 1000;
      String model = new RandomModels(seed).model().replace("/ 1000", "/ people");
      Table table =
          workspace()
              .run(model, "--until 4 --runs 2 --engine " + engine + " --set people=" + people)
              .table();
      double slack = engine == Engine.ODE ? 1e-7 : 0;
      assertThat(table.column("everyone"))
          .as(model)
          .containsOnly(new double[] {people}, within(slack * people));
      assertThat(table.column("mass"))
          .as(model)
          .containsOnly(new double[] {1000}, within(slack * 1000));
      assertThat(table.sample("least").quantile(0)).as(model).isNotNegative();
    }
  }

  @Property(tries = 60, seed = "2")
  void theOptimiserChangesNoRate(@ForAll long seed) {
    Compilation compilation = workspace().compile(new RandomModels(seed).model());
    SplittableRandom random = new SplittableRandom(seed);
    double time = random.nextDouble(5);
    Evaluator[] self = new Evaluator[1];
    Evaluator values =
        new Evaluator(
            leaf ->
                switch (leaf.op()) {
                  case TIME -> time;
                  case SWITCH -> time >= self[0].value(leaf.arg(0)) ? 1 : 0;
                  case VARIABLE -> random.nextInt(1, 100);
                  default -> random.nextDouble();
                });
    self[0] = values;
    for (FactoredTransition term :
        Optimiser.optimise(compilation.expanded(), compilation.nodes())) {
      Expanded.Transition flow = term.expanded();
      ToDoubleFunction<Variable> count =
          source ->
              source == null ? 1 : values.value(compilation.nodes().leaf(Op.VARIABLE, source));
      double before =
          flow.probabilities().stream()
                  .mapToDouble(values::value)
                  .reduce(
                      values.value(flow.rate()) * count.applyAsDouble(flow.source()),
                      (a, b) -> a * b)
              * (flow.meeting() == null
                  ? 1
                  : values.value(flow.meeting().partners())
                      / values.value(flow.meeting().everyone()));
      double after =
          term.factors().stream()
              .mapToDouble(values::value)
              .reduce(
                  values.value(term.driver()) * count.applyAsDouble(term.source()),
                  (a, b) -> a * b);
      assertThat(after).isCloseTo(before, within(1e-12 * before));
      assertThat(values.value(term.factors().get(0))).isGreaterThanOrEqualTo(-0.0);
    }
  }

  @Property(tries = 600, seed = "3")
  void mutatedTextGivesADiagnosticOrAModel(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    String text =
        Stream.of(
                "malaria/malaria.cin",
                "malaria/falciparum.cin",
                "malaria/vivax.cin",
                "malaria/cambodia.cin")
            .map(name -> Assertions.contentOf(new File("../models", name), StandardCharsets.UTF_8))
            .collect(Collectors.joining())
            .replaceAll("(?m)^(import|model) .*|#.*", "");
    String source = random.nextBoolean() ? text : new RandomModels(seed).model();
    List<String> words =
        new ArrayList<>(
            Pattern.compile("\\s*(\\w+(\\.\\d+)?|->|\\S)")
                .matcher(source)
                .results()
                .map(match -> match.group())
                .toList());
    for (int edits = random.nextInt(1, 3); edits > 0; edits--) {
      int at = random.nextInt(words.size());
      String other =
          " "
              + (random.nextBoolean()
                  ? PIECES.get(random.nextInt(PIECES.size()))
                  : words.get(random.nextInt(words.size())))
              + " ";
      words.set(at, List.of("", other, other, other + words.get(at)).get(random.nextInt(4)));
    }
    Workspace.Outcome outcome = workspace().run(String.join("", words), "--until 1 --runs 1");
    assertThat(outcome.rows() != null || outcome.messages().contains("error[C"))
        .as(outcome.messages() + String.join("", words))
        .isTrue();
  }
}
