package org.cinchona.runtime.internal.start;

import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Doubles;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.run.ResumableRun;

/**
 * Makes another district's cycle a first guess at this one's. It adds to this one's initial state
 * what the search did to the other's, in proportion to each stratum's size. So whatever the
 * transitions conserve keeps this district's own amount.
 */
final class BorrowedStart {
  /** A stratum whose size has changed by less than this share has kept it. */
  private static final double KEPT = 1e-2;

  private BorrowedStart() {}

  /**
   * Returns nothing where the other's strata changed in size or other transitions fire, since a
   * guess could then miss what is conserved.
   */
  static Optional<ResumableRun.Snapshot> of(
      Network network, SteadyStart.Found other, double[] initial) {
    Doubles before = other.key().initial();
    if (before.equals(new Doubles(initial))) {
      return Optional.of(other.state());
    }
    if (other.transitions() != Arrays.hashCode(network.live())) {
      return Optional.empty();
    }
    double[] settled = other.state().slots();
    double[] slots = settled.clone();
    IntStream.range(0, initial.length).forEach(i -> slots[i] += initial[i] - before.get(i));
    for (int[] stratum : strata(network.model())) {
      double size = Arrays.stream(stratum).mapToDouble(before::get).sum();
      double after = Arrays.stream(stratum).mapToDouble(i -> settled[i]).sum();
      double scale = Arrays.stream(stratum).mapToDouble(i -> initial[i]).sum() / size;
      if (!(Math.abs(after - size) <= KEPT * size && size > 0)) {
        return Optional.empty();
      }
      Arrays.stream(stratum)
          .forEach(
              i -> slots[i] = initial[i] + scale * (settled[i] * size / after - before.get(i)));
    }
    return IntStream.range(0, initial.length)
            .allMatch(i -> slots[i] > 0 || slots[i] == settled[i] || settled[i] < 0)
        ? Optional.of(new ResumableRun.Snapshot(other.state(), slots))
        : Optional.empty();
  }

  private static List<int[]> strata(LinkedModel model) {
    return model.tables().starts().stream()
        .flatMap(
            start ->
                IntStream.range(0, start.variables().length)
                    .boxed()
                    .collect(
                        Collectors.groupingBy(
                            i -> IntBuffer.wrap(start.members()[i]),
                            Collectors.mapping(
                                i -> start.variables()[i], Collectors.toCollection(TreeSet::new))))
                    .values()
                    .stream())
        .map(variables -> variables.stream().mapToInt(Integer::intValue).toArray())
        .toList();
  }
}
