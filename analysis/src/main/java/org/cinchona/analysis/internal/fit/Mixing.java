package org.cinchona.analysis.internal.fit;

import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The estimates from some chains, and whether the chains have mixed. */
final class Mixing {
  /**
   * R-hat above this is a failure, and above the next a doubt, as Vehtari and others (2021) advise.
   */
  private static final double MIXED = 1.05;

  private static final double WELL_MIXED = 1.01;

  /** The effective draws that they ask for, before R-hat and the intervals can be relied on. */
  private static final int ENOUGH = 400;

  private final List<double[]> values;
  private final List<String> names;
  private final List<ConvergenceDiagnostics> each;

  /** Takes the parameters' values, chain after chain. */
  Mixing(List<double[]> values, int chains, List<String> names) {
    this.values = values;
    this.names = names;
    each =
        ConvergenceDiagnostics.ofEach(
            IntStream.range(0, names.size())
                .mapToObj(i -> values.stream().mapToDouble(row -> row[i]).toArray())
                .toList(),
            chains);
  }

  List<MethodResult.Estimate> estimates() {
    return IntStream.range(0, names.size())
        .mapToObj(i -> new MethodResult.Estimate(Interval.of(values, i), each.get(i)))
        .toList();
  }

  private String those(Predicate<ConvergenceDiagnostics> test) {
    return Finding.list(
        IntStream.range(0, names.size())
            .filter(i -> test.test(each.get(i)))
            .mapToObj(names::get)
            .toList());
  }

  /** {@code more} are the options that make the chains longer. */
  List<Finding> findings(String more, boolean withGradients) {
    String apart = those(mixing -> !(mixing.rhat() < MIXED));
    String few = those(mixing -> !(mixing.effective() >= ENOUGH));
    String rough = those(mixing -> !(mixing.rhat() < WELL_MIXED && mixing.tail() >= ENOUGH));
    if (!apart.isEmpty()) {
      return List.of(
          Finding.failure(
              "The chains have not mixed: R-hat is above "
                  + MIXED
                  + " for "
                  + apart
                  + ". Do not rely on these estimates. Give more "
                  + more
                  + (withGradients ? ", or try --method mcmc if there are several peaks." : ".")));
    }
    if (!few.isEmpty()) {
      return List.of(
          Finding.doubt(
              "There are fewer than "
                  + ENOUGH
                  + " effective draws of "
                  + few
                  + ", so the intervals are rough. Give more --draws, with --resume."));
    }
    return rough.isEmpty()
        ? List.of()
        : List.of(
            Finding.reservation(
                "The ends of the intervals are rough for "
                    + rough
                    + ": R-hat is above "
                    + WELL_MIXED
                    + ", or the tails have fewer than "
                    + ENOUGH
                    + " effective draws. Give more --draws, with --resume."));
  }

  /** Returns the worst of each measure, as the start of a sentence. */
  String account() {
    return String.format(
        Locale.ROOT,
        "R-hat is at most %.3f, each parameter has at least %.0f effective draws (%.0f in the"
            + " tails)",
        each.stream().mapToDouble(ConvergenceDiagnostics::rhat).max().orElseThrow(),
        each.stream().mapToDouble(ConvergenceDiagnostics::effective).min().orElseThrow(),
        each.stream().mapToDouble(ConvergenceDiagnostics::tail).min().orElseThrow());
  }
}
