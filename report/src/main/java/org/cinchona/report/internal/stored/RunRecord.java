package org.cinchona.report.internal.stored;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.cinchona.analysis.internal.Resolution;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.analysis.internal.fit.Verdict;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/**
 * The contents of run.json: all that is needed to repeat a command, and to draw its report without
 * the model. In the file the components of the four parts stand side by side. One that is null is
 * left out, and a number that is not finite is null.
 */
public record RunRecord(
    Invocation invocation, Description description, Conclusions conclusions, Contents contents) {
  /** Changes only when a reader of an older file would go wrong. */
  public static final int FORMAT = 1;

  /** A file that the model read. */
  public record Input(String file, String sha256) {}

  /**
   * What was run.
   *
   * @param arguments the command's, less those that change nothing
   */
  public record Invocation(
      int format,
      String version,
      String java,
      String model,
      List<String> arguments,
      long seed,
      List<Input> inputs,
      List<Scenario> scenarios,
      String reference,
      @Nullable Double tolerance) {
    public Invocation {
      arguments = List.copyOf(arguments);
      inputs = List.copyOf(inputs);
      scenarios = List.copyOf(scenarios);
    }

    public Resolution resolution() {
      return Resolution.of(tolerance);
    }

    /** Tells whether the runs took their parameters from distributions or from a posterior. */
    public boolean isDrawn() {
      return arguments.contains("--uncertainty") || arguments.contains("--posterior");
    }
  }

  /**
   * One scenario as it was run.
   *
   * @param parameters their values, or with draws their medians
   * @param drawn the ends of the middle 95% of each that varies in the draws
   * @param undrawn the values that the medians replace
   */
  public record Scenario(
      String name,
      EngineKind engine,
      String doc,
      boolean chance,
      long runs,
      double until,
      double every,
      @Nullable RowPeriod by,
      int rows,
      double step,
      Map<String, Double> parameters,
      @Nullable Map<String, List<Double>> drawn,
      @Nullable Map<String, Double> undrawn) {
    /** Returns its values as they are with nothing drawn. */
    public Map<String, Double> declared() {
      Map<String, Double> values = new HashMap<>(parameters);
      values.putAll(undrawn == null ? Map.of() : undrawn);
      return values;
    }
  }

  /** What a report says of the model. */
  public record Description(
      String doc,
      boolean units,
      ModelTables.TimeAxis time,
      ModelTables.Goals goals,
      List<Output> outputs,
      List<Parameter> parameters,
      List<Diagram> diagrams) {}

  /**
   * A column of the results.
   *
   * @param unit the power of days, or NaN where it has another {@code dimension}
   * @param labels what each member is shown as
   * @param label those of its members that are of sets, as one text
   * @param group its name less its last stratum
   * @param groupMembers the members of that name
   */
  public record Output(
      String name,
      String base,
      List<String> members,
      String doc,
      double unit,
      @Nullable String dimension,
      List<String> labels,
      String label,
      String group,
      List<String> groupMembers,
      OutputKind kind,
      @Nullable Boolean outcome) {
    public IndexedName id() {
      return new IndexedName(base, members);
    }

    public boolean isStratum() {
      return groupMembers.size() < members.size();
    }

    /** Returns the name that it is shown under: a count is summed over its last stratum. */
    public String shownAs() {
      return kind.isCount() ? group : name;
    }
  }

  /** A parameter. It has a {@code scale} if a plain number for it is in a unit of that size. */
  public record Parameter(
      String name,
      String base,
      List<String> members,
      String doc,
      double unit,
      @Nullable String dimension,
      @Nullable String distribution,
      @Nullable Double scale,
      @Nullable List<Double> range) {
    public IndexedName id() {
      return new IndexedName(base, members);
    }
  }

  /** One axis of a population, or the compartments. */
  public record Diagram(String name, List<String> states, List<ModelTables.Arrow> arrows) {}

  /** What a command has found, beside its tables. The results must be read with the cautions. */
  public record Conclusions(
      @Nullable List<String> cautions, @Nullable Fitted fit, @Nullable Plan plan) {}

  /**
   * What a report says of a fit. The first release gave no verdict.
   *
   * @param observations the base of each one's name
   */
  public record Fitted(
      Fit.Method method,
      String choice,
      @Nullable Verdict verdict,
      int chains,
      String account,
      List<String> warnings,
      Map<String, String> observations) {}

  /**
   * What a report says of a plan.
   *
   * @param scales a parameter with 'per' is in its own unit in plan.csv, and in days everywhere
   *     else
   * @param present the measures without the plan
   */
  public record Plan(
      Map<String, Double> scales,
      String verdict,
      List<String> measures,
      List<Double> present,
      List<String> warnings) {}

  /**
   * The files of its folder, once it is in one.
   *
   * @param kept those that stay from earlier commands, each with the command that wrote it
   */
  public record Contents(@Nullable List<String> files, @Nullable Map<String, String> kept) {}

  public List<Scenario> scenarios() {
    return invocation.scenarios();
  }

  public List<String> files() {
    return Objects.requireNonNull(contents.files());
  }

  public List<String> cautions() {
    return Objects.requireNonNullElse(conclusions.cautions(), List.of());
  }

  public RunRecord withFit(Fitted fit) {
    return new RunRecord(
        invocation, description, new Conclusions(conclusions.cautions(), fit, null), contents);
  }

  public RunRecord withPlan(Plan plan) {
    return new RunRecord(
        invocation, description, new Conclusions(conclusions.cautions(), null, plan), contents);
  }

  public RunRecord withFiles(List<String> files, Map<String, String> kept) {
    return new RunRecord(
        invocation, description, conclusions, new Contents(files, kept.isEmpty() ? null : kept));
  }

  public RunRecord withReference(String reference) {
    Invocation was = invocation;
    return new RunRecord(
        new Invocation(
            was.format(),
            was.version(),
            was.java(),
            was.model(),
            was.arguments(),
            was.seed(),
            was.inputs(),
            was.scenarios(),
            reference,
            was.tolerance()),
        description,
        conclusions,
        contents);
  }
}
