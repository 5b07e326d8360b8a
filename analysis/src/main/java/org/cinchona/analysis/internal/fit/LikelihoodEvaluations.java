package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.RunFault;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ObservationDistribution;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.run.Setup;

/** Runs the model for one piece of a fit, and counts the draws for which it fails. */
final class LikelihoodEvaluations {
  final LogPosterior target;
  final RandomStream draws;
  private final LinkedModel model;
  private final ObservationTimes times;
  private int tries;
  private int failures;
  private String fault = "";

  LikelihoodEvaluations(LinkedModel model, LogPosterior target, int round, int piece) {
    this.model = model;
    this.target = target;
    draws = target.stream(round, piece);
    times = new ObservationTimes(model);
  }

  /** Returns nothing if the model fails. */
  <T> Optional<T> attempt(double[] scores, Function<Setup, T> work) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
    tries++;
    try {
      return Optional.of(work.apply(new Setup(target.at(model, scores))));
    } catch (RunFault failure) {
      if (failures++ == 0) {
        fault =
            failure.getMessage()
                + IntStream.range(0, target.size())
                    .mapToObj(
                        i ->
                            target.setting(model, i).name()
                                + " = "
                                + Numbers.brief(target.values(model, scores)[i]))
                    .collect(Collectors.joining(", ", "\n  note: with ", ""));
      }
      return Optional.empty();
    }
  }

  double logLikelihood(double[] scores) {
    return attempt(
            scores,
            setup ->
                target.particles() > 0
                    ? new Likelihood(setup, times).ofParticles(target.particles(), draws)
                    : new Likelihood(setup, times).ofRun(0, true, (visit, arguments) -> {}))
        .orElse(Double.NEGATIVE_INFINITY);
  }

  double logPosterior(double[] scores) {
    return logLikelihood(scores) + target.logPrior(scores);
  }

  /** Returns, for each point, the model's value and then a value that might have been observed. */
  Optional<double[]> predict(double[] scores) {
    double[] values = new double[2 * times.points];
    return attempt(
            scores,
            setup ->
                new Likelihood(setup, times)
                    .ofRun(
                        draws.bits(),
                        target.particles() == 0,
                        (visit, arguments) -> {
                          ObservationDistribution distribution =
                              model.tables().observations().get(visit.observation()).distribution();
                          values[2 * visit.point()] = distribution.centre(arguments);
                          values[2 * visit.point() + 1] = distribution.draw(arguments, draws);
                        }))
        .map(logLikelihood -> values);
  }

  PieceResult outcome(double[]... rows) {
    return new PieceResult(rows, tries, failures, fault);
  }

  /** Returns a row: some scores, and then other values. */
  static double[] row(double[] scores, double... more) {
    return DoubleStream.concat(Arrays.stream(scores), Arrays.stream(more)).toArray();
  }
}
