package org.cinchona.report.internal.stored;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.runtime.internal.Version;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;
import org.jspecify.annotations.Nullable;

/** Makes the record of what a command has run. */
public final class RunDescriber {
  private RunDescriber() {}

  /** {@code draws} are those that the runs take their parameters from, if any. */
  public static RunRecord of(
      List<String> arguments,
      List<RunRecord.Input> inputs,
      List<Setup> setups,
      String reference,
      @Nullable Uncertainty draws,
      List<String> cautions) {
    Setup first = setups.get(0);
    return new RunRecord(
        new RunRecord.Invocation(
            RunRecord.FORMAT,
            Version.CURRENT,
            System.getProperty("java.version") + " " + System.getProperty("os.arch"),
            first.model().tables().name(),
            arguments,
            first.options().seed(),
            inputs,
            IntStream.range(0, setups.size()).mapToObj(i -> scenario(setups, i, draws)).toList(),
            reference,
            first.request().tolerance),
        description(first),
        new RunRecord.Conclusions(cautions.isEmpty() ? null : List.copyOf(cautions), null, null),
        new RunRecord.Contents(null, null));
  }

  public static RunRecord.Fitted fit(ModelTables model, int chains, Fit.Result result) {
    Map<String, String> observations = new LinkedHashMap<>();
    model
        .observations()
        .forEach(observation -> observations.put(observation.name(), observation.id().base()));
    return new RunRecord.Fitted(
        result.method(),
        result.choice(),
        result.verdict(),
        chains,
        result.account(),
        result.warnings(),
        observations);
  }

  /** {@code present} holds the measures without the plan. */
  public static RunRecord.Plan plan(
      ModelTables model,
      String verdict,
      List<String> measures,
      double[] present,
      List<String> warnings) {
    Map<String, Double> scales = new LinkedHashMap<>();
    model.parameters().stream()
        .filter(ModelTables.Parameter::plain)
        .forEach(parameter -> scales.put(parameter.name(), parameter.scale()));
    return new RunRecord.Plan(
        scales, verdict, measures, Arrays.stream(present).boxed().toList(), warnings);
  }

  private static RunRecord.Scenario scenario(
      List<Setup> setups, int number, @Nullable Uncertainty draws) {
    Setup setup = setups.get(number);
    ModelTables model = setup.model().tables();
    Map<String, Double> values = new LinkedHashMap<>();
    Map<String, List<Double>> drawn = new LinkedHashMap<>();
    Map<String, Double> undrawn = new LinkedHashMap<>();
    for (int i = 0; i < model.parameters().size(); i++) {
      String name = model.parameters().get(i).name();
      double declared = finiteOrNaN(setup.parameter(i));
      Sample used = draws == null ? null : draws.used(number, i);
      double value = used == null ? declared : finiteOrNaN(used.quantile(0.5));
      values.put(name, value);
      if (Double.compare(value, declared) != 0) {
        undrawn.put(name, declared);
      }
      if (used != null && used.ranked(0) < used.ranked(used.size() - 1)) {
        drawn.put(name, List.of(used.quantile(0.025), used.quantile(0.975)));
      }
    }
    Options options = setup.options();
    String doc =
        model.scenarios().stream()
            .filter(scenario -> scenario.name().equals(setup.scenarioName()))
            .map(ModelTables.Scenario::doc)
            .findFirst()
            .orElse("");
    return new RunRecord.Scenario(
        setup.scenarioName(),
        options.engine(),
        doc,
        setup.request().hasChance(),
        draws == null ? options.runs() : draws.runs() / setups.size(),
        options.until(),
        options.every(),
        options.calendar() == null ? null : options.by(),
        options.times().length,
        options.step(),
        values,
        draws == null ? null : drawn,
        draws == null ? null : undrawn);
  }

  private static double finiteOrNaN(double value) {
    return Double.isFinite(value) ? value : Double.NaN;
  }

  private static RunRecord.Description description(Setup setup) {
    ModelTables model = setup.model().tables();
    return new RunRecord.Description(
        model.doc(),
        model.checksUnits(),
        setup.model().axis(),
        model.defaults().goals(),
        model.outputs().stream().map(RunDescriber::output).toList(),
        parameters(setup),
        Recorder.shownDiagrams(model).stream()
            .map(
                diagram ->
                    new RunRecord.Diagram(diagram.name(), diagram.states(), diagram.arrows()))
            .toList());
  }

  private static RunRecord.Output output(ModelTables.Output output) {
    List<String> members = output.id().members();
    return new RunRecord.Output(
        output.name(),
        output.id().base(),
        members,
        output.doc(),
        days(output.unit()),
        dimension(output.unit()),
        Stream.concat(
                members.stream().limit(members.size() - output.labels().size()),
                output.labels().stream())
            .toList(),
        String.join(", ", output.labels()),
        output.group().toString(),
        output.group().members(),
        output.kind(),
        output.whole() ? true : null);
  }

  private static double days(Unit unit) {
    return unit.isOfTime() ? unit.time() : Double.NaN;
  }

  private static @Nullable String dimension(Unit unit) {
    return unit.isOfTime() ? null : unit.write();
  }

  private static List<RunRecord.Parameter> parameters(Setup setup) {
    ModelTables model = setup.model().tables();
    Map<Integer, String> distributions = new HashMap<>();
    model
        .priors()
        .forEach(
            prior ->
                distributions.put(
                    prior.parameter(),
                    prior
                            .distribution()
                            .write(
                                Arrays.stream(prior.arguments())
                                    .mapToDouble(setup::fixed)
                                    .toArray())
                        + movingWith(model, prior.arguments())));
    Map<Integer, List<Double>> ranges = new HashMap<>();
    model
        .bounds()
        .forEach(
            bound ->
                ranges.put(
                    bound.value() - model.slots().firstParameter(),
                    List.of(setup.fixed(bound.low()), setup.fixed(bound.high()))));
    return IntStream.range(0, model.parameters().size())
        .mapToObj(
            i -> {
              ModelTables.Parameter parameter = model.parameters().get(i);
              return new RunRecord.Parameter(
                  parameter.name(),
                  parameter.id().base(),
                  parameter.id().members(),
                  parameter.doc(),
                  days(parameter.unit()),
                  dimension(parameter.unit()),
                  distributions.get(i),
                  parameter.plain() ? parameter.scale() : null,
                  ranges.get(i));
            })
        .toList();
  }

  /** A pooled value's distribution is another in each draw. */
  private static String movingWith(ModelTables model, int[] arguments) {
    BitSet roots = new BitSet();
    Arrays.stream(arguments).forEach(roots::set);
    BitSet read = model.slots().withInputs(roots);
    String names =
        model.priors().stream()
            .filter(other -> read.get(model.slots().firstParameter() + other.parameter()))
            .map(other -> model.parameters().get(other.parameter()).name())
            .collect(Collectors.joining(", "));
    return names.isEmpty() ? "" : " at first, and moving with " + names;
  }
}
