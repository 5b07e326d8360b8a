package org.cinchona.analysis.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Checkpoint;
import org.cinchona.analysis.internal.Priors;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.RowPeriod;
import org.cinchona.runtime.internal.run.Request;
import org.cinchona.runtime.internal.run.RunSpecification;
import org.cinchona.runtime.internal.run.Setup;
import org.cinchona.runtime.internal.run.Workers;

/** Fits the parameters that have a distribution, in one scenario. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
public final class Fit {
  /** A way to fit. */
  public enum Method {
    MLE,
    MCMC,
    PMCMC,
    ABC;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * How hard to try. Each method reads only its own numbers.
   *
   * @param chains or, for maximum likelihood, the starts
   * @param draws those kept of each chain, or of ABC in all
   */
  public record Effort(int chains, int warmup, int draws, int particles, int generations) {}

  /**
   * A finished fit.
   *
   * @param tables the posterior, the estimates, and then others
   * @param account the number of draws that were tried, and that failed
   */
  public record Result(List<ResultTable> tables, String account, List<String> warnings) {}

  private static final int PREDICTIONS = 200;
  private static final int PIECES = 10;

  private final Request request;
  private final Method method;
  private final Effort effort;
  private final LogPosterior target;
  private final boolean hierarchical;

  /** Checks all that can be checked before a run. With no parameters named, it fits all. */
  public Fit(Request asked, List<Integer> named, Method method, Effort effort) {
    this.method = method;
    this.effort = effort;
    request = asked.copy();
    ModelTables model = request.model.tables();
    if (method == Method.ABC ? model.distances().length == 0 : points(model).findAny().isEmpty()) {
      throw new BadRequest(
          model.name()
              + (method == Method.ABC ? " declares no distance" : " has no observed value"),
          method == Method.ABC
              ? "add one, as in 'distance gap = (cases - 120) / 10', or use another method"
              : "add 'observe cases from \"data.csv\" ~ poisson(...)', or use --method abc");
    }
    if (method != Method.ABC) {
      prepareForLikelihood(model);
    }
    Priors priors = new Priors(request, named).requireAny();
    hierarchical = priors.joint.isHierarchical();
    target =
        new LogPosterior(
            RunSpecification.of(request),
            new Setup(request).options().seed(),
            method == Method.MLE ? priors.joint.flattened() : priors.joint,
            method == Method.PMCMC ? effort.particles() : 0);
  }

  private static Stream<ModelTables.Point> points(ModelTables model) {
    return model.observations().stream().flatMap(observation -> observation.points().stream());
  }

  /** Returns the days to the last observation, or 0. */
  public static double lastTime(ModelTables model) {
    return points(model).mapToDouble(ModelTables.Point::time).max().orElse(0);
  }

  private void prepareForLikelihood(ModelTables model) {
    if (method == Method.PMCMC
        ? !request.hasChance()
        : request.engine != null && request.engine != EngineKind.ODE) {
      throw new BadRequest(
          method == Method.PMCMC
              ? "a particle filter needs a stochastic engine"
              : method + " fits the mean field, not the " + request.engine + " engine",
          method == Method.PMCMC
              ? "give --engine leap, or use --method mcmc"
              : "leave out --engine, or use --method pmcmc");
    }
    request.engine = method == Method.PMCMC ? request.engine : EngineKind.ODE;
    request.rough = true;
    request.by = RowPeriod.NONE;
    double declared = new Setup(request).options().until();
    // An end such as "2 years" can fall some hours short of the last period's.
    if (request.model.axis().origin() != 0
        && lastTime(model) > declared
        && lastTime(model) < declared + 1) {
      request.until = lastTime(model);
    }
    double until = request.until != null ? request.until : declared;
    for (ModelTables.Observation observation : model.observations()) {
      observation.points().stream()
          .filter(point -> point.time() > until * (1 + 1e-12))
          .findFirst()
          .ifPresent(
              point -> {
                throw observation
                    .site()
                    .fault(
                        "C308",
                        point.place()
                            + " is at time "
                            + Numbers.brief(request.model.axis().shown(point.time()))
                            + ", but the run ends at "
                            + Numbers.brief(request.model.axis().shown(until)),
                        "give a later 'until', or remove the row");
              });
    }
    request.every = Math.max(until, 1);
  }

  /** Returns the scenario as it is run, with the model's own values. */
  public Setup setup() {
    return new Setup(request);
  }

  /** Tells whether some data are for periods, which version 0.1.0 took for instants. */
  public boolean hasPeriods() {
    return points(request.model.tables()).anyMatch(point -> point.period() > 0);
  }

  /** Tells whether the scores of some parameters are relative to the values of others. */
  public boolean isHierarchical() {
    return target.prior().isHierarchical();
  }

  public Result run(Checkpoint checkpoint) {
    Estimates tables = new Estimates(request.model, target);
    try (Workers workers = request.workers()) {
      FitScheduler rounds = new FitScheduler(request.model, workers, checkpoint, request.progress);
      MethodResult found =
          switch (method) {
            case MLE -> MaximumLikelihood.fit(target, rounds, effort.chains(), tables.names());
            case MCMC, PMCMC ->
                Chains.fit(
                    target,
                    rounds,
                    effort.chains(),
                    effort.warmup(),
                    effort.draws(),
                    tables.names());
            case ABC -> Abc.fit(target, rounds, effort.draws(), effort.generations());
          };
      ResultTable comparison =
          method == Method.ABC
              ? tables.distances(found)
              : tables.predictions(predict(target, rounds, found.draws()));
      List<String> warnings = new ArrayList<>(found.warnings());
      if (method != Method.MLE) {
        ModeSearch.among(target, rounds, found.draws())
            .or(
                () ->
                    method == Method.MCMC
                        ? ModeSearch.missedBy(target, rounds, found.draws())
                        : Optional.empty())
            .ifPresent(warnings::add);
      } else if (hierarchical) {
        warnings.add(
            "One prior reads another fitted parameter, but mle takes priors only as bounds, so"
                + " nothing is pooled. Use mcmc.");
      }
      if (rounds.failures > 0) {
        warnings.add(
            "The model failed for "
                + rounds.failures
                + " draws, which count as impossible. The first fault was:\n"
                + rounds.fault);
      }
      if (request.model.eventTables().draws() && (method == Method.MLE || method == Method.MCMC)) {
        warnings.add(
            "The model's random values were held at their medians. Use pmcmc to let them vary.");
      }
      return new Result(
          List.of(tables.posterior(found), tables.estimates(found), tables.priors(), comparison),
          rounds.tries
              + " draws were tried, and the model failed for "
              + rounds.failures
              + "."
              + (method == Method.MLE
                  ? " The highest log-likelihood is "
                      + Numbers.brief(found.draws().get(0)[target.size()])
                      + "."
                  : ""),
          warnings);
    }
  }

  private static List<double[]> predict(
      LogPosterior target, FitScheduler rounds, List<double[]> draws) {
    double[][] chosen =
        IntStream.range(0, PREDICTIONS)
            .mapToObj(i -> draws.get((int) ((long) i * draws.size() / PREDICTIONS)))
            .toArray(double[][]::new);
    return rounds
        .runUnsaved(
            target,
            PIECES,
            (evaluations, piece) ->
                evaluations.outcome(
                    IntStream.range(0, PREDICTIONS)
                        .filter(i -> i % PIECES == piece)
                        .mapToObj(i -> evaluations.predict(chosen[i]))
                        .flatMap(Optional::stream)
                        .toArray(double[][]::new)))
        .stream()
        .flatMap(Arrays::stream)
        .toList();
  }
}
