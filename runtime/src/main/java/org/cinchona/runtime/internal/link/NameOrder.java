package org.cinchona.runtime.internal.link;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.MemberClasses;

/** Puts the instances of a block's names in the order in which the model's text lists them. */
public final class NameOrder {
  /** One of the block's names, at the members of its two indices. */
  public record Instance(int entry, int own, int other) {
    public int[] at() {
      return new int[] {own, other};
    }
  }

  private final List<IndexedName> names;
  private final IntFunction<Home> homes;
  private final MemberClasses classes;
  private final int[] members;
  private final List<Instance> found = new ArrayList<>();

  private NameOrder(
      List<IndexedName> names, IntFunction<Home> homes, MemberClasses classes, int[] members) {
    this.names = names;
    this.homes = homes;
    this.classes = classes;
    this.members = members;
  }

  /** Returns the instances for some members, which rise. */
  public static List<Instance> of(
      List<IndexedName> names, IntFunction<Home> homes, MemberClasses classes, int[] members) {
    NameOrder order = new NameOrder(names, homes, classes, members);
    order.visit(IntStream.range(0, names.size()).boxed().toList(), -1, new int[] {-1, -1});
    return order.found;
  }

  /** The entries agree before some place among their members. The place of the base is -1. */
  private void visit(List<Integer> entries, int place, int[] at) {
    for (int first = 0, end = 1; first < entries.size(); first = end++) {
      int entry = entries.get(first);
      if (place == names.get(entry).members().size()) {
        found.add(new Instance(entry, at[0], at[1]));
        continue;
      }
      while (end < entries.size() && agree(entry, entries.get(end), place)) {
        end++;
      }
      int index = indexAt(entry, place);
      if (index < 0) {
        visit(entries.subList(first, end), place + 1, at);
        continue;
      }
      Map<Integer, List<Integer>> byClass =
          entries.subList(first, end).stream()
              .collect(Collectors.groupingBy(each -> homes.apply(each).classAt(index)));
      for (int member : members) {
        at[index] = member;
        visit(byClass.getOrDefault(classes.classOf(member), List.of()), place + 1, at);
      }
      at[index] = -1;
    }
  }

  private boolean agree(int a, int b, int place) {
    if (place < 0) {
      return names.get(a).base().equals(names.get(b).base());
    }
    return place < names.get(b).members().size()
        && indexAt(a, place) == indexAt(b, place)
        && (indexAt(a, place) >= 0
            || names.get(a).members().get(place).equals(names.get(b).members().get(place)));
  }

  /** Returns the index whose mark a name has at a place, or -1. */
  private int indexAt(int entry, int place) {
    for (int index = 0; index < 2 && place >= 0; index++) {
      int memberClass = homes.apply(entry).classAt(index);
      if (memberClass != Home.NONE
          && names.get(entry).members().get(place).equals(classes.mark(index, memberClass))) {
        return index;
      }
    }
    return -1;
  }
}
