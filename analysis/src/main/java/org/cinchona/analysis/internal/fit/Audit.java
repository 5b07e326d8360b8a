package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Checks a piece of an earlier release's checkpoint whose files were not these. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
interface Audit extends Serializable {
  /** A log-likelihood this near changes a draw's weight by 2%, which is below a fit's own noise. */
  double TOLERANCE = 0.02;

  /** What a check gives for rows that cannot be this piece's. */
  double MISSHAPEN = Double.POSITIVE_INFINITY;

  /** Returns how far a log-likelihood in the rows is from today's, or nothing if they hold none. */
  OptionalDouble miss(LikelihoodEvaluations evaluations, double[][] rows, int piece);

  static double distance(double now, double then) {
    return Double.compare(now, then) == 0
        ? 0
        : Double.isNaN(now - then) ? MISSHAPEN : Math.abs(now - then);
  }

  /** For a piece with so many rows, the first of which has a width. */
  static Audit ofShape(int count, int width) {
    return (evaluations, rows, piece) ->
        rows.length == count && rows[0].length == width
            ? OptionalDouble.empty()
            : OptionalDouble.of(MISSHAPEN);
  }

  /** For a piece with so many rows, one of which is scores and then their log-likelihood. */
  static Audit ofScores(int count, int row) {
    return (evaluations, rows, piece) -> {
      int size = evaluations.target.size();
      return OptionalDouble.of(
          rows.length != count || rows[row].length != size + 1
              ? MISSHAPEN
              : distance(evaluations.logLikelihood(rows[row]), rows[row][size]));
    };
  }

  /**
   * For rows that depend on chance, and so come out again only from the same random stream. It does
   * a round's first piece again.
   */
  static Audit byRepeating(FitScheduler.Piece work) {
    return (evaluations, rows, piece) -> {
      if (piece > 0) {
        return OptionalDouble.empty();
      }
      double[] now =
          Arrays.stream(work.run(evaluations, piece).rows())
              .flatMapToDouble(Arrays::stream)
              .toArray();
      double[] then = Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
      return now.length != then.length
          ? OptionalDouble.of(MISSHAPEN)
          : IntStream.range(0, now.length).mapToDouble(i -> distance(now[i], then[i])).max();
    };
  }
}
