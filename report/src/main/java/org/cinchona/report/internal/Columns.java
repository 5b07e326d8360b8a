package org.cinchona.report.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.model.IndexedName;

/** The outputs of stored results, and the people that each is counted among. */
final class Columns {
  final List<RunRecord.Output> all;

  /** The name of the output that counts are divided by, or nothing. */
  final String headcount;

  private final int[] headcounts;

  Columns(RunRecord.Description model) {
    all = model.outputs();
    headcount = model.goals().headcount();
    headcounts = named(headcount);
  }

  int[] where(Predicate<RunRecord.Output> test) {
    return IntStream.range(0, all.size()).filter(i -> test.test(all.get(i))).toArray();
  }

  /** Returns the column of a name, or else those of all its members. */
  int[] named(String name) {
    return IndexedName.find(all.stream().map(RunRecord.Output::id).toList(), name);
  }

  /**
   * Returns the columns whose sum is the people that an output is counted among, if it is known.
   */
  int[] peopleOf(RunRecord.Output column) {
    int[] own =
        Arrays.stream(headcounts)
            .filter(i -> column.members().containsAll(all.get(i).members()))
            .toArray();
    boolean isDivided = own.length > 0 && !all.get(own[0]).members().isEmpty();
    // A district's count over the whole country's people would mislead.
    return !column.kind().isCount() || (column.isStratum() && !isDivided)
        ? new int[0]
        : isDivided ? own : headcounts;
  }
}
