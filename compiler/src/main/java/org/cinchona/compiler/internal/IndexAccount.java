package org.cinchona.compiler.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.elaborate.Partition;
import org.cinchona.runtime.internal.link.Block;
import org.cinchona.runtime.internal.link.Contacts;
import org.cinchona.runtime.internal.model.MemberClasses;

/**
 * What became of the set that was picked to stay an index.
 *
 * @param differences the places that make its members unlike
 * @param writtenOut whether that left no block at all
 */
record IndexAccount(
    MemberClasses classes, List<Partition.Difference> differences, boolean writtenOut) {
  /** So many differences are listed. */
  private static final int LISTED = 5;

  /** Returns a few lines. */
  String describe(Supplier<Optional<Block>> block) {
    String members = "The " + classes.size() + " members of '" + classes.set() + "'";
    String why =
        differences.stream()
            .limit(LISTED)
            .map(difference -> "\n  " + difference.span() + ": " + difference.reason())
            .collect(Collectors.joining());
    if (writtenOut) {
      return members
          + " are written out one by one, so the code is up to "
          + classes.size()
          + " times as large, and they are run together. This makes each unlike the others:"
          + why;
    }
    return "'"
        + classes.set()
        + "' stays an index. "
        + members
        + (classes.classes() == 1
            ? " share one block. "
            : " fall into "
                + classes.classes()
                + " classes, so the code is up to "
                + classes.classes()
                + " times as large. ")
        + block
            .get()
            .flatMap(Contacts::how)
            .map(how -> "They can touch, " + how + "; those that do are run together.")
            .orElse("They do not touch, so each is run apart.")
        + (why.isEmpty() ? "" : " This makes them unlike:" + why);
  }
}
