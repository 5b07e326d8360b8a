package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.adjoint.LikelihoodGradient;
import org.cinchona.runtime.internal.adjoint.TapeFull;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ObservationDistribution;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/** Runs the model for one piece of a fit, and counts the draws for which it fails. */
final class LikelihoodEvaluations {
  /** The level at which gradients serve a climb. */
  private static final int FINE = 4;

  final LogPosterior target;
  final RandomStream draws;
  final LoadedModel model;
  private final Map<Integer, LikelihoodGradient> gradients = new HashMap<>();
  private @Nullable LikelihoodPlan plan;
  private int tries;
  private int failures;
  private int stiffRuns;
  private @Nullable Fault fault;

  LikelihoodEvaluations(LoadedModel model, LogPosterior target, int round, int piece) {
    this.model = model;
    this.target = target;
    draws = target.stream(round, piece);
  }

  private Likelihood likelihood(Setup setup) {
    plan = plan == null ? new LikelihoodPlan(model.linked, target.particles() == 0) : plan;
    return new Likelihood(setup, plan, target.until());
  }

  /** Works at some scores. Returns nothing if the model fails. */
  <T> Optional<T> attempt(double[] scores, Function<Setup, T> work) {
    return attemptAt(target.values(model, scores), work);
  }

  private <T> Optional<T> attemptAt(double[] values, Function<Setup, T> work) {
    begin();
    try {
      return Optional.of(work.apply(new Setup(target.with(model, values))));
    } catch (RunFault failure) {
      note(failure, values);
      return Optional.empty();
    }
  }

  private void begin() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
    tries++;
  }

  private void note(RunFault failure, double[] values) {
    if (failures++ == 0) {
      fault =
          failure
              .fault()
              .withNote(
                  IntStream.range(0, target.size())
                      .mapToObj(
                          i -> target.setting(model, i).name() + " = " + Numbers.brief(values[i]))
                      .collect(Collectors.joining(", ", "with ", "")));
    }
  }

  int failures() {
    return failures;
  }

  /** Returns how many runs were too long for a tape. */
  int stiffRuns() {
    return stiffRuns;
  }

  double logLikelihood(double[] scores) {
    return logLikelihoodAt(target.values(model, scores));
  }

  double logLikelihoodAt(double[] values) {
    return attemptAt(
            values,
            setup ->
                target.particles() > 0
                    ? likelihood(setup).ofParticles(target.particles(), draws)
                    : likelihood(setup).ofRun(0, true, null))
        .orElse(Double.NEGATIVE_INFINITY);
  }

  double logPosterior(double[] scores) {
    return logLikelihood(scores) + target.logPrior(scores);
  }

  private LikelihoodGradient gradientAt(int level) {
    return gradients.computeIfAbsent(level, key -> target.gradient(model, level));
  }

  /** Returns the log-likelihood at some values, and writes its gradient by them. */
  double withGradient(double[] values, int level, double[] gradient) {
    begin();
    try {
      double value = gradientAt(level).at(values, gradient);

      return Double.isFinite(value + Vectors.dot(gradient, gradient))
          ? value
          : Double.NEGATIVE_INFINITY;
    } catch (RunFault failure) {
      note(failure, values);
    } catch (TapeFull stiff) {
      stiffRuns++;
    }
    return Double.NEGATIVE_INFINITY;
  }

  /** Tells whether a run at some values takes at most about so many steps. */
  boolean isQuick(double[] values, int level, int steps) {
    try {
      int before = stiffRuns;
      withGradient(values, level, new double[values.length]);
      gradientAt(level).limitSteps(steps);
      return stiffRuns == before;
    } catch (TapeFull stiff) {
      return false;
    }
  }

  /**
   * Returns the log-likelihood of scores. It is {@link Smooth} if the model has a gradient, no
   * prior reads another, and the two solvers agree to within {@code error} at some scores.
   */
  ToDoubleFunction<double[]> likelihoodNear(double[] near, double error) {
    Smooth smooth =
        (scores, gradient) -> {
          double[] values = new double[scores.length];
          Arrays.setAll(values, i -> target.value(i, scores[i]));
          double value = withGradient(values, FINE, gradient);
          for (int i = 0; i < scores.length; i++) {
            gradient[i] *=
                (target.value(i, scores[i] + 1e-4) - target.value(i, scores[i] - 1e-4)) / 2e-4;
          }
          return value;
        };
    return target.anchor().length > 0
            && !target.prior().isHierarchical()
            && isQuick(target.values(model, near), FINE, NutsStart.mostSteps(near.length))
            && Math.abs(smooth.applyAsDouble(near) - logLikelihood(near)) < error
        ? smooth
        : this::logLikelihood;
  }

  /**
   * Returns, for each point, the model's value and then a value that might have been observed. Last
   * comes the log-likelihood, less the one that is given.
   */
  Optional<double[]> predict(double[] values, double given) {
    List<ModelTables.Observation> observations = model.tables().observations();
    double[] row =
        new double[1 + 2 * observations.stream().mapToInt(data -> data.points().size()).sum()];
    return attemptAt(
            values,
            setup ->
                likelihood(setup)
                    .ofRun(
                        draws.bits(),
                        target.particles() == 0,
                        (point, arguments) -> {
                          ObservationDistribution distribution = point.observation().distribution();
                          row[2 * point.number()] = distribution.centre(arguments);
                          row[2 * point.number() + 1] = distribution.draw(arguments, draws);
                        }))
        .map(
            logLikelihood -> {
              row[row.length - 1] = logLikelihood - given;
              return row;
            });
  }

  PieceResult outcome(double[]... rows) {
    return new PieceResult(rows, tries, failures, fault);
  }

  /** Returns a row: some scores, and then other values. */
  static double[] row(double[] scores, double... more) {
    return DoubleStream.concat(Arrays.stream(scores), Arrays.stream(more)).toArray();
  }
}
