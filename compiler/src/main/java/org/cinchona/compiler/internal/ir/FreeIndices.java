package org.cinchona.compiler.internal.ir;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Home;

/**
 * The free indices of a value: for each, the class of members that it runs over, or {@link
 * Home#NONE}. The first is a declaration's own member, and each sum or loop inside takes the next.
 * A value with none is national.
 */
public record FreeIndices(List<Integer> classes) {
  public static final FreeIndices NONE = new FreeIndices(List.of());

  /** What a leaf stands for, where that has one instance for each member. */
  public interface Holder {
    FreeIndices indices();
  }

  public static FreeIndices of(int index, int memberClass) {
    return new FreeIndices(
        IntStream.rangeClosed(0, index)
            .mapToObj(i -> i == index ? memberClass : Home.NONE)
            .toList());
  }

  public boolean isEmpty() {
    return classes.isEmpty();
  }

  public int classAt(int index) {
    return index < classes.size() ? classes.get(index) : Home.NONE;
  }

  public boolean has(int index) {
    return classAt(index) != Home.NONE;
  }

  /** Returns those that it has, in order. */
  public int[] all() {
    return IntStream.range(0, classes.size()).filter(this::has).toArray();
  }

  /** Tells whether it has the first alone or the first two, as a declared value does. */
  public boolean isDeclared() {
    return has(0) && classes.size() <= 2;
  }

  public FreeIndices with(FreeIndices other) {
    if (other.isEmpty() || isEmpty() || equals(other)) {
      return isEmpty() ? other : this;
    }
    return new FreeIndices(
        IntStream.range(0, Math.max(classes.size(), other.classes.size()))
            .mapToObj(
                index -> {
                  if (has(index) && other.has(index) && classAt(index) != other.classAt(index)) {

                    throw new Unlike(null, "one formula is for two members at once");
                  }
                  return Math.max(classAt(index), other.classAt(index));
                })
            .toList());
  }

  public FreeIndices without(int gone) {
    return Arrays.stream(all())
        .filter(index -> index != gone)
        .mapToObj(index -> of(index, classAt(index)))
        .reduce(NONE, FreeIndices::with);
  }

  public Home home() {
    if (classes.size() > 2) {
      throw new Unlike(null, "it is for three members at once");
    }
    return new Home(classAt(0), classAt(1));
  }
}
