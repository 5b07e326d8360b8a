package org.cinchona.analysis.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Priors;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.adjoint.NoGradient;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.time.Instants;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/** Fits the parameters that have a distribution, in one scenario. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
public final class Fit {
  /** A way to fit. */
  public enum Method {
    MLE,
    NUTS,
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
   * @param method the one that was used
   * @param diagnostics none where there are no chains
   * @param others the priors, and the predictions or the distances
   * @param choice why the method is not the one that was asked for, or why it was chosen; or
   *     nothing
   * @param account the number of draws that were tried, and that failed
   */
  public record Result(
      Method method,
      ResultTable<ResultRows.Posterior> posterior,
      ResultTable<ResultRows.Estimate> estimates,
      Optional<ResultTable<ResultRows.Diagnostic>> diagnostics,
      List<ResultTable<?>> others,
      Verdict verdict,
      String choice,
      String account,
      List<String> warnings) {
    public List<ResultTable<?>> tables() {
      List<ResultTable<?>> all = new ArrayList<>(List.of(posterior, estimates));
      all.addAll(others);
      diagnostics.ifPresent(all::add);
      return all;
    }
  }

  private final Request request;
  private final @Nullable Method asked;
  private final Function<Method, Effort> efforts;
  private final boolean hierarchical;
  private final Method started;
  private LogPosterior target;
  private Method method;
  private String noGradient = "";

  /**
   * Checks all that can be checked before a run.
   *
   * @param named the parameters to fit; none for all
   * @param asked the method; without one, {@code nuts} where the model allows it
   * @param heldOut the length of the last stretch of the data, which is only predicted
   */
  public Fit(
      Request given,
      List<Integer> named,
      @Nullable Method asked,
      Function<Method, Effort> efforts,
      double heldOut) {
    this.asked = asked;
    this.efforts = efforts;
    method = asked == null ? Method.NUTS : asked;
    ModelTables model = given.model.tables();
    if (method == Method.ABC ? model.distances().length == 0 : points(model).findAny().isEmpty()) {
      throw new BadRequest(
          model.name()
              + (method == Method.ABC ? " declares no distance" : " has no observed value"),
          method == Method.ABC
              ? "add one, as in 'distance gap = (cases - 120) / 10', or use another method"
              : "add 'observe cases from \"data.csv\" ~ poisson(...)', or use --method abc");
    }
    request = method == Method.ABC ? given : forLikelihood(given, method);
    Priors priors = new Priors(request, named).requireAny();
    hierarchical = priors.joint.isHierarchical();
    target =
        new LogPosterior(
            request.specification(),
            new Setup(request).options().seed(),
            method == Method.MLE ? priors.joint.flattened() : priors.joint,
            method == Method.PMCMC ? efforts.apply(method).particles() : 0,
            fittedUntil(model, heldOut),
            new double[0]);
    if (method != Method.PMCMC && method != Method.ABC) {
      try {
        target = Gradients.prepare(request.loaded, target);
      } catch (NoGradient none) {
        fallBack(none);
      }
    }
    started = method;
  }

  private void fallBack(NoGradient none) {
    noGradient = String.valueOf(none.getMessage());
    method = method == Method.NUTS ? Method.MCMC : method;
  }

  /** Returns the method that it starts with. */
  public Method started() {
    return started;
  }

  /** A point is held out if its middle lies within the last stretch. */
  private double fittedUntil(ModelTables model, double heldOut) {
    if (heldOut == 0) {
      return Double.POSITIVE_INFINITY;
    }
    if (method == Method.ABC) {
      throw new BadRequest("abc has no observations to hold out", "leave out --hold-out");
    }
    double cut = points(model).mapToDouble(ModelTables.Point::end).max().orElse(0) - heldOut;
    double until =
        points(model)
                .filter(point -> Instants.DATED.isBefore(cut, (point.start() + point.end()) / 2))
                .mapToDouble(ModelTables.Point::time)
                .min()
                .orElseThrow(
                    () ->
                        new BadRequest(
                            "--hold-out is shorter than half of the data's last period",
                            "give at least one period, as in --hold-out \"3 months\""))
            - Instants.DATED.hair();
    if (points(model).noneMatch(point -> point.time() <= until)) {
      throw new BadRequest("--hold-out leaves no data to fit", "give a shorter stretch");
    }
    return until;
  }

  private static Stream<ModelTables.Point> points(ModelTables model) {
    return model.observations().stream().flatMap(observation -> observation.points().stream());
  }

  /** Returns the days to the last observation, or 0. */
  public static double lastTime(ModelTables model) {
    return points(model).mapToDouble(ModelTables.Point::time).max().orElse(0);
  }

  private static Request forLikelihood(Request request, Method method) {
    ModelTables model = request.model.tables();
    if (method == Method.PMCMC
        ? !request.hasChance()
        : request.engine != null && request.engine != EngineKind.ODE) {
      throw new BadRequest(
          method == Method.PMCMC
              ? "a particle filter needs a stochastic engine"
              : method + " fits the mean field, not the " + request.engine + " engine",
          method == Method.PMCMC
              ? "give --engine leap, or leave out --method"
              : "leave out --engine, or use --method pmcmc");
    }
    Request plain =
        request
            .withEngine(method == Method.PMCMC ? request.engine : EngineKind.ODE)
            .withRough(true)
            .withBy(RowPeriod.NONE);
    double declared = new Setup(plain).options().until();
    // An end such as "2 years" can fall some hours short of the last period's.
    boolean isShort =
        request.model.axis().origin() != 0
            && lastTime(model) > declared
            && lastTime(model) < declared + 1;
    double until = isShort ? lastTime(model) : declared;
    for (ModelTables.Observation observation : model.observations()) {
      observation.points().stream()
          .filter(point -> Instants.DATED.isBefore(until, point.time()))
          .findFirst()
          .ifPresent(
              point -> {
                throw observation
                    .site()
                    .fault(
                        Code.OUTSIDE_SERIES,
                        point.place()
                            + " is at time "
                            + Numbers.brief(request.model.axis().shown(point.time()))
                            + ", but the run ends at "
                            + Numbers.brief(request.model.axis().shown(until)),
                        "give a later 'until', or remove the row");
              });
    }
    return (isShort ? plain.withUntil(until) : plain).withEvery(Math.max(until, 1));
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
    Estimates tables = new Estimates(request.loaded, target);
    try (Workers workers = request.workers()) {
      FitScheduler rounds = new FitScheduler(request.loaded, workers, checkpoint, request.progress);
      MethodResult found = find(rounds, tables.names());
      List<Finding> findings = new ArrayList<>(found.findings());
      List<ResultTable<?>> all = new ArrayList<>(List.of(tables.priors()));
      String evidence = found.account().isEmpty() ? "" : found.account() + ". ";
      if (method == Method.ABC) {
        all.add(tables.distances(found));
      } else {
        Predictions predictions = new Predictions(target, rounds, found, method == Method.NUTS);
        all.addAll(List.of(predictions.table, predictions.periods));
        findings.addAll(predictions.findings);
        evidence += predictions.account();
      }

      addFindings(rounds, found, findings);
      List<String> warnings =
          new ArrayList<>(findings.stream().filter(Finding::isWarning).map(Finding::text).toList());
      rounds.note().ifPresent(warnings::add);
      if (rounds.fault != null) {
        warnings.add(
            "The model failed for "
                + rounds.failures
                + " draws, which count as impossible. The first fault was:\n"
                + rounds.fault.asError());
      }
      if (asked == Method.NUTS && method != Method.NUTS) {
        warnings.add(choice());
      }
      return new Result(
          method,
          tables.posterior(found),
          tables.estimates(found),
          method == Method.ABC || method == Method.MLE
              ? Optional.empty()
              : Optional.of(tables.diagnostics(found)),
          all,
          Verdict.of(findings, evidence.strip()),
          choice(),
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

  private MethodResult find(FitScheduler rounds, List<String> names) {
    Effort effort = efforts.apply(method);
    try {
      return switch (method) {
        case MLE -> MaximumLikelihood.fit(target, rounds, effort.chains(), names);
        case NUTS -> NutsChains.fit(target, rounds, effort, names, asked == null);
        case MCMC, PMCMC ->
            Chains.fit(target, rounds, effort.chains(), effort.warmup(), effort.draws(), names);
        case ABC -> Abc.fit(target, rounds, effort.draws(), effort.generations());
      };
    } catch (NoGradient none) {
      fallBack(none);
      target = target.withAnchor(new double[0]);
      return find(rounds, names);
    }
  }

  private String choice() {
    if (noGradient.isEmpty() || asked == Method.MCMC) {
      return asked == null ? "The method is nuts, since the model has gradients." : "";
    }
    return (method == Method.MLE
            ? "The search uses no gradients"
            : "The method is mcmc, and not nuts")
        + ": "
        + noGradient
        + ".";
  }

  private void addFindings(FitScheduler rounds, MethodResult found, List<Finding> findings) {
    if (method != Method.MLE) {
      ModeSearch.among(target, rounds, found)
          .or(
              () ->
                  method == Method.MCMC
                      ? ModeSearch.missedBy(target, rounds, found.draws())
                      : Optional.empty())
          .ifPresent(findings::add);
    } else if (hierarchical) {
      findings.add(
          Finding.doubt(
              "One prior reads another fitted parameter, but mle takes priors only as bounds, so"
                  + " nothing is pooled. Use nuts or mcmc."));
    }
    if (request.model.eventTables().draws() && method != Method.PMCMC && method != Method.ABC) {
      findings.add(
          Finding.doubt(
              "The model's random values were held at their medians. Use pmcmc to let them vary."));
    }
  }
}
