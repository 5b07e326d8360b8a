package org.cinchona.runtime.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The name of a parameter, an output or an observation: a base, and a member for each subscript.
 */
public record IndexedName(String base, List<String> members) {
  public static IndexedName of(String base) {
    return new IndexedName(base, List.of());
  }

  public IndexedName with(List<String> more) {
    return new IndexedName(base, Stream.concat(members.stream(), more.stream()).toList());
  }

  /** Tells whether a user's text is this name, or this name less some of its last members. */
  public boolean isUnder(String written) {
    return IntStream.rangeClosed(0, members.size())
        .anyMatch(
            count -> new IndexedName(base, members.subList(0, count)).toString().equals(written));
  }

  /**
   * Returns the place of the name that a user's text is, or else those of all that are under it.
   */
  public static int[] find(List<IndexedName> names, String written) {
    int[] under =
        IntStream.range(0, names.size())
            .filter(i -> written.startsWith(names.get(i).base) && names.get(i).isUnder(written))
            .toArray();
    int[] exact =
        Arrays.stream(under).filter(i -> names.get(i).toString().equals(written)).toArray();
    return exact.length > 0 ? exact : under;
  }

  public static List<String> bases(List<IndexedName> names) {
    return names.stream().map(IndexedName::base).distinct().toList();
  }

  /** Returns it as a column or {@code --set} spells it, such as {@code p.pv}. */
  @Override
  public String toString() {
    return members.isEmpty() ? base : base + "." + String.join(".", members);
  }
}
