package org.cinchona.runtime.internal.model;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.jspecify.annotations.Nullable;

/**
 * The members of the set that stays an index, in classes that share one structure. Members are
 * known by their places in the set.
 */
public final class MemberClasses {
  /** Those of a model with no index. */
  public static final MemberClasses NONE = new MemberClasses("", List.of(), new int[0]);

  private static final int[] ABSENT = {-1};

  private final String set;
  private final List<String> names;
  private final int[] classOf;
  private final int[][] byClass;
  private final int[] ranks;
  private final Map<String, Integer> places = new HashMap<>();

  public MemberClasses(String set, List<String> names, int[] classOf) {
    this.set = set;
    this.names = names;
    this.classOf = classOf;
    byClass =
        Buckets.of(
            Arrays.stream(classOf).max().orElse(-1) + 1,
            IntStream.range(0, classOf.length).toArray(),
            member -> classOf[member]);
    ranks = new int[classOf.length];
    for (int[] members : byClass) {
      IntStream.range(0, members.length).forEach(rank -> ranks[members[rank]] = rank);
    }
    names.forEach(name -> places.put(name, places.size()));
  }

  public String set() {
    return set;
  }

  public List<String> names() {
    return names;
  }

  public int size() {
    return classOf.length;
  }

  public int classes() {
    return byClass.length;
  }

  public int classOf(int member) {
    return classOf[member];
  }

  /** Callers do not change them. */
  public int[] membersOf(int memberClass) {
    return byClass[memberClass];
  }

  /** Returns a member's place in its class. */
  public int rankOf(int member) {
    return ranks[member];
  }

  /** Returns 1 for an index that is absent. */
  public int sizeOf(int memberClass) {
    return memberClass == Home.NONE ? 1 : byClass[memberClass].length;
  }

  public long instances(Home home) {
    return (long) sizeOf(home.own()) * sizeOf(home.other());
  }

  /** Returns the members of each instance of a home, in order. */
  public List<int[]> each(Home home) {
    return pairs(
        home.own() == Home.NONE ? ABSENT : byClass[home.own()],
        home.other() == Home.NONE ? ABSENT : byClass[home.other()]);
  }

  /** Returns each of some members with each of some others. */
  public static List<int[]> pairs(int[] owns, int[] others) {
    return new AbstractList<>() {
      @Override
      public int[] get(int i) {
        return new int[] {owns[i / others.length], others[i % others.length]};
      }

      @Override
      public int size() {
        return owns.length * others.length;
      }
    };
  }

  /** Returns the number of the instance for the members that two indices are at. */
  public int instance(Home home, int[] at) {
    return (home.own() == Home.NONE ? 0 : ranks[at[0]]) * sizeOf(home.other())
        + (home.other() == Home.NONE ? 0 : ranks[at[1]]);
  }

  /** Returns the members that some subscripts stand for, or null where the value is 0. */
  public int @Nullable [] follow(List<Subscript> subscripts, int[] at) {
    int[] found = {-1, -1};
    for (int i = 0; i < subscripts.size(); i++) {
      Subscript subscript = subscripts.get(i);
      if (subscript.to() != Home.NONE) {
        found[i] =
            subscript.index() < 0
                ? places.getOrDefault(subscript.member(), -1)
                : at[subscript.index()] + subscript.offset();
        if (found[i] < 0 || found[i] >= classOf.length || classOf[found[i]] != subscript.to()) {
          return null;
        }
      }
    }
    return found;
  }

  /** Returns what stands in the block's names for the member at an index. No model can spell it. */
  public String mark(int index, int memberClass) {
    return "<"
        + "other ".repeat(index)
        + set
        + (memberClass == 0 ? "" : " " + (memberClass + 1))
        + ">";
  }

  /** Returns a name or a message of the block, with the words of some members for their marks. */
  public String filledIn(String text, Home home, int[] at, List<String> words) {
    String filled = text;
    for (int index = 0; index < 2; index++) {
      if (home.classAt(index) != Home.NONE) {
        filled = filled.replace(mark(index, home.classAt(index)), words.get(at[index]));
      }
    }
    return filled;
  }

  public IndexedName filledIn(IndexedName name, Home home, int[] at) {
    return new IndexedName(
        name.base(),
        name.members().stream().map(member -> filledIn(member, home, at, names)).toList());
  }
}
