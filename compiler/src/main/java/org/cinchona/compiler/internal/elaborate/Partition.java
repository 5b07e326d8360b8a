package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.resolve.Resolved;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.MemberClasses;

/**
 * The classes that the members of the index are taken to have, and how the model's text tells them
 * further apart. A compile goes on past each difference with the first member's value, so that one
 * pass finds them all.
 */
public final class Partition {
  /** A place in the text that makes members unlike. The reason follows "because". */
  public record Difference(Span span, String reason) {}

  public final MemberClasses classes;
  private final List<Difference> differences;
  private final int[] refined;
  private int count;

  private Partition(MemberClasses classes, List<Difference> differences) {
    this.classes = classes;
    this.differences = new ArrayList<>(differences);
    refined = IntStream.range(0, classes.size()).map(classes::classOf).toArray();
    count = classes.classes();
  }

  /** Returns one class of all the members of a model's index, or of none if it has no index. */
  public static Partition of(Resolved resolved) {
    List<String> names =
        List.copyOf(resolved.symbols().sets().getOrDefault(resolved.index(), Map.of()).keySet());
    return new Partition(
        new MemberClasses(resolved.index(), names, new int[names.size()]), List.of());
  }

  public List<Difference> differences() {
    return List.copyOf(differences);
  }

  /** Tells whether the members of each class have been found alike. */
  public boolean holds() {
    return count == classes.classes();
  }

  /** Parts the members of a class whose keys differ. */
  void split(int memberClass, IntFunction<?> key, Span span, String reason) {
    Map<List<Object>, Integer> parts = new HashMap<>();
    Set<Integer> kept = new HashSet<>();
    int before = count;
    for (int member : classes.membersOf(memberClass)) {
      int old = refined[member];
      refined[member] =
          parts.computeIfAbsent(
              List.of(old, key.apply(member)), unused -> kept.add(old) ? old : count++);
    }
    if (count > before
        && differences.stream()
            .noneMatch(known -> known.span().toString().equals(span.toString()))) {
      differences.add(new Difference(span, reason));
    }
  }

  /** Returns the classes that have been found, numbered by their first members. */
  public Partition refined() {
    Map<Integer, Integer> numbers = new HashMap<>();
    return new Partition(
        new MemberClasses(
            classes.set(),
            classes.names(),
            Arrays.stream(refined)
                .map(old -> numbers.computeIfAbsent(old, key -> numbers.size()))
                .toArray()),
        differences);
  }

  /** Returns a class for each member. */
  public Partition singly(Difference why) {
    return new Partition(
        new MemberClasses(
            classes.set(), classes.names(), IntStream.range(0, classes.size()).toArray()),
        List.of(why));
  }
}
