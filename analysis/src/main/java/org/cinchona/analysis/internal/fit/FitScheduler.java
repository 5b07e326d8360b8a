package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.ProgressListener;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.request.Workers;
import org.jspecify.annotations.Nullable;

/** Gives a fit's rounds of work to the workers, unless the checkpoint has them, and keeps count. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class FitScheduler {
  /** One of the pieces of a round. It may use nothing that cannot be sent to another machine. */
  interface Piece extends Serializable {
    PieceResult run(LikelihoodEvaluations evaluations, int number);
  }

  long tries;
  long failures;
  @Nullable Fault fault;

  final LoadedModel model;

  private final Workers workers;
  private final Checkpoint checkpoint;
  private final ProgressListener progress;
  private final DoubleSummaryStatistics misses = new DoubleSummaryStatistics();
  private int round;

  FitScheduler(
      LoadedModel model, Workers workers, Checkpoint checkpoint, ProgressListener progress) {
    this.model = model;
    this.workers = workers;
    this.checkpoint = checkpoint;
    this.progress = progress;
  }

  /** Returns the rows of each piece. {@code left} estimates the rounds after this one. */
  List<double[][]> run(LogPosterior target, int pieces, int left, Audit audit, Piece piece) {
    List<PieceResult> done = new ArrayList<>(checkpoint.replay(pieces));
    if (checkpoint.isUnproved()) {
      audit(target, done, audit, done.size() < pieces);
    }
    workers.forEach(
        work(target, done.size(), pieces, piece),
        outcome -> {
          checkpoint.add(outcome);
          done.add(outcome);
        });
    progress.update(round, (long) round + Math.max(0, left));
    return count(done);
  }

  /**
   * Refuses the checkpoint unless some of its pieces hold. It must have been proved once it has
   * {@code ended}.
   */
  private void audit(LogPosterior target, List<PieceResult> pieces, Audit audit, boolean ended) {
    int number = round;
    List<double[][]> rows = pieces.stream().map(PieceResult::rows).toList();
    workers.forEach(
        IntStream.range(0, rows.size())
            .<Work<double[]>>mapToObj(
                i -> {
                  double[][] own = rows.get(i);
                  return there ->
                      audit
                          .miss(new LikelihoodEvaluations(there, target, number, i), own, i)
                          .stream()
                          .toArray();
                })
            .iterator(),
        found -> Arrays.stream(found).forEach(misses));
    if (misses.getMax() > Audit.TOLERANCE) {
      throw checkpoint.mismatch(
          misses.getMax() == Audit.MISSHAPEN
              ? "its draws are not of this fit"
              : "one of its log-likelihoods is now " + Numbers.brief(misses.getMax()) + " away");
    }
    if (ended && misses.getCount() == 0) {
      throw checkpoint.mismatch("it holds no log-likelihood to check");
    }
  }

  /**
   * Returns a sentence if the checkpoint has been taken over on the strength of its
   * log-likelihoods.
   */
  Optional<String> note() {
    return misses.getCount() == 0
        ? Optional.empty()
        : Optional.of(
            "The checkpoint is of an earlier release and of other files. It is taken over, since "
                + misses.getCount()
                + " of its log-likelihoods come out again to within "
                + Audit.TOLERANCE
                + ".");
  }

  /** As {@link #run}, for a last round that only a fit with so many draws would share. */
  List<double[][]> runLast(LogPosterior target, int pieces, int draws, Piece piece) {
    long key = (long) round << 32 | draws;
    List<PieceResult> done = new ArrayList<>(checkpoint.ending(key));
    boolean known = !done.isEmpty();
    workers.forEach(work(target, done.size(), pieces, piece), done::add);
    if (!known) {
      checkpoint.addEnding(key, done);
    }
    return count(done);
  }

  private Iterator<Work<PieceResult>> work(LogPosterior target, int from, int to, Piece piece) {
    int number = round++;
    return IntStream.range(from, to)
        .<Work<PieceResult>>mapToObj(
            i -> there -> piece.run(new LikelihoodEvaluations(there, target, number, i), i))
        .iterator();
  }

  private List<double[][]> count(List<PieceResult> outcomes) {
    for (PieceResult outcome : outcomes) {
      tries += outcome.tries();
      failures += outcome.failures();
      fault = fault == null ? outcome.fault() : fault;
    }
    return outcomes.stream().map(PieceResult::rows).toList();
  }

  /** Returns the parameters' values for each row of scores. */
  List<double[]> values(LogPosterior target, List<double[]> rows) {
    List<double[]> values = new ArrayList<>();
    int size = target.size();
    for (int i = 0; i < rows.size(); i++) {
      // A chain often stays where it is, and some quantiles are dear.
      boolean same = i > 0 && Arrays.equals(rows.get(i), 0, size, rows.get(i - 1), 0, size);
      values.add(same ? values.get(i - 1) : target.values(model, rows.get(i)));
    }
    return values;
  }

  /** Returns the fault of a fit that found no values to start from. */
  RunFault hopeless() {
    Fault none =
        Fault.of(
            "none of "
                + tries
                + " draws from the priors could give the data; the model failed for "
                + failures
                + " of them",
            "check the priors and the observations, or give a particle filter more particles");
    return new RunFault(
        fault == null ? none : none.withNote("the first fault was\n" + fault.asError()));
  }
}
