package org.cinchona.api.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Finals;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.analysis.internal.checkpoint.Identity;
import org.cinchona.analysis.internal.optimise.Decision;
import org.cinchona.analysis.internal.optimise.Journal;
import org.cinchona.analysis.internal.optimise.Measure;
import org.cinchona.analysis.internal.optimise.Optimisation;
import org.cinchona.api.internal.options.Arguments;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.stored.RunDescriber;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/** Finds the best plan within some limits, and runs it beside the present one. */
final class OptimiseTask implements StudyTask {
  /** The draws that a plan is averaged over, unless the runs are given. */
  private static final int DRAWS = 40;

  private static final String PRESENT = "present";

  private final StudySettings options;
  private final Arguments given;
  private final Draws draws;

  OptimiseTask(StudySettings asked) {
    given = withPlainLimits(asked.given());
    options = asked.with(given);
    if (given.has(OptionTable.MINIMISE) == given.has(OptionTable.MAXIMISE)) {
      throw new BadRequest(
          "a plan needs one output to make least or greatest",
          "give either --minimise OUTPUT or --maximise OUTPUT");
    }
    if (!given.has(OptionTable.DECISION)) {
      throw new BadRequest("a plan needs something to vary", "add --vary NAME");
    }
    if (given.all(OptionTable.SCENARIO).size() > 1) {
      throw new BadRequest("a plan starts from one scenario", "give one --scenario");
    }
    draws = new Draws(options);
  }

  private static Arguments withPlainLimits(Arguments given) {
    return given
        .withAll(
            OptionTable.LIMIT,
            Stream.concat(
                    given.all(OptionTable.AT_MOST).stream().map(text -> text.replace("=", "<=")),
                    given.all(OptionTable.AT_LEAST).stream().map(text -> text.replace("=", ">=")))
                .toList())
        .without(OptionTable.AT_MOST, OptionTable.AT_LEAST);
  }

  private Request base(Job job, String name) {
    Request request = job.requests.get(0).withName(name);
    return request.runs == null && draws.areAsked() ? request.withRuns(DRAWS) : request;
  }

  private Optimisation.Problem problem(Job job) {
    boolean maximises = given.has(OptionTable.MAXIMISE);
    return ProblemText.read(
        job.setups.get(0),
        given.all(OptionTable.DECISION),
        given.get(maximises ? OptionTable.MAXIMISE : OptionTable.MINIMISE, ""),
        maximises ? -1 : 1,
        given.all(OptionTable.LIMIT));
  }

  private List<Request> draws(Job job, Draws.Source source) {
    Uncertainty drawn = source.of(List.of(base(job, PRESENT)));
    return drawn == null ? List.of(base(job, PRESENT)) : drawn.draws();
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    options.refuseResuming();
    try (Job job = new Job(options)) {
      Optimisation.Problem problem = problem(job);
      Optimisation.Result result =
          Optimisation.run(problem, draws(job, draws.read(job, 1)), Journal.none());
      warnings(job, problem, result)
          .forEach(warning -> options.model().warn().accept("warning: " + warning + "\n"));
      Job.write(new PlanTables(job.setups.get(0), problem, result).plan(), out);
    }
  }

  @Override
  public Written storeIn(@Nullable Path asked) throws IOException {
    try (Job job = new Job(options)) {
      Optimisation.Problem problem = problem(job);
      Draws.Source source = draws.read(job, 1);
      List<Request> each = draws(job, source);
      Path folder = Files.createDirectories(job.folder(asked));
      job.protect(folder, job.tablesOfRuns(draws.areAsked()));
      job.protect(folder, List.of("plan", "changes", "frontier"));
      String values = each.stream().map(draw -> new TreeMap<>(draw.settings)).toList().toString();
      Identity identity =
          Identities.of(
              job,
              folder,
              options.arguments(),
              words -> String.join("\n", words.subList(2, words.size())) + values,
              Fingerprint.of(
                  job.setups.get(0),
                  job.build.formulas(),
                  List.of(),
                  job.model.outputs().stream().mapToInt(ModelTables.Output::slot)),
              "");
      Optimisation.Result result;
      try (Journal journal =
          Journal.open(
              folder.resolve("optimise.checkpoint"),
              identity,
              given.has(OptionTable.RESUME),
              note -> options.model().warn().accept("note: " + note + "\n"))) {
        result = Optimisation.run(problem, each, journal);
      }
      return store(
          job, folder, new PlanTables(job.setups.get(0), problem, result), source, each.size());
    }
  }

  private Written store(Job job, Path folder, PlanTables tables, Draws.Source source, int drawCount)
      throws IOException {
    List<Decision> decisions = tables.result().decisions();
    Request best =
        base(job, Optimisation.BEST)
            .withPlan(
                Request.values(
                    decisions.stream().mapToInt(Decision::parameter).toArray(),
                    tables.best().values()));
    List<Request> requests = List.of(base(job, PRESENT), best);
    List<Setup> setups = requests.stream().map(Setup::new).toList();
    Uncertainty drawn = source.of(requests);
    RunRecord record = job.record(options.arguments(), setups, drawn);
    try (ResultFolder results = job.open(folder, List.of())) {
      List<ResultTable<?>> found =
          new ArrayList<>(List.of(tables.plan(), tables.changes(), tables.frontier()));
      Finals finals =
          results.addRuns(
              job.model,
              record,
              Ensemble.of(
                  drawn != null ? drawn.setups() : setups.iterator(),
                  drawn != null ? drawn.runs() : 2L * setups.get(0).options().runs(),
                  best));
      found.addAll(drawn != null ? drawn.tables(finals) : job.calibration());
      for (ResultTable<?> table : found) {
        results.add(table);
      }
      List<Measure> measures = tables.problem().measures();
      Function<String, double[]> means =
          name ->
              measures.stream()
                  .mapToDouble(
                      measure ->
                          Arrays.stream(measure.columns())
                              .mapToDouble(column -> finals.sample(name, column).mean())
                              .sum())
                  .toArray();
      double[] present = means.apply(PRESENT);
      double[] reached = means.apply(Optimisation.BEST);
      List<String> warnings = warnings(job, tables.problem(), tables.result());
      IntStream.range(0, reached.length)
          .filter(
              k ->
                  !(Math.abs(reached[k] - tables.best().outcome()[k])
                      <= 1e-4 * (Math.abs(reached[k]) + Math.abs(present[k]))))
          .forEach(
              k ->
                  warnings.add(
                      "the search expected '"
                          + measures.get(k).name()
                          + "' to be "
                          + TextTable.number(tables.best().outcome()[k])
                          + ", but the run of the best plan gives "
                          + TextTable.number(reached[k])
                          + ", so do not rely on this plan"));
      String verdict = tables.verdict(present, drawCount, best.hasChance());
      return Job.finish(
          results,
          record.withPlan(
              RunDescriber.plan(
                  job.model,
                  verdict,
                  measures.stream().map(Measure::name).toList(),
                  present,
                  warnings)),
          folder,
          verdict + "\n\n" + tables.account(),
          warnings);
    }
  }

  private static List<String> warnings(
      Job job, Optimisation.Problem problem, Optimisation.Result result) {
    List<String> warnings = new ArrayList<>(result.warnings());
    if (Arrays.stream(job.model.scenarios().get(job.requests.get(0).scenario).parameters())
        .anyMatch(parameter -> parameter >= job.model.parameters().size())) {
      warnings.add(
          "the scenario switches an interaction off, which plan.csv cannot say; to read the plan"
              + " back, switch it off in an 'override'");
    }
    for (Measure measure : problem.measures()) {
      if (job.setups.get(0).times().length > 2
          && Arrays.stream(measure.columns())
              .anyMatch(column -> job.model.outputs().get(column).kind() == OutputKind.INCREASE)) {
        warnings.add(
            "'"
                + measure.name()
                + "' reads 'increase', so its final value covers only the last row's period; for"
                + " the whole run, name an output without it");
      }
    }
    if (job.requests.get(0).hasChance() && job.setups.get(0).options().runs() < 10) {
      warnings.add(
          "each plan was judged by so few stochastic runs that chance may have chosen it; give more"
              + " --runs, or --engine ode");
    }
    return warnings;
  }
}
