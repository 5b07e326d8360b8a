package org.cinchona.runtime.internal.parts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;

/** The parts of a model, in groups that no two of some varied parameters tie together. */
public final class PartGroups {
  /** Some of the varied parameters, by their places, and the parts that read them. */
  public record Group(int[] places, int[] parts) {}

  public final Parts parts;

  /** The groups, and last one with no parameters for the parts that read none. */
  public final List<Group> groups = new ArrayList<>();

  /** For each group, the whole model's slot of each value that its parts give for a row. */
  public final int[][] targets;

  public PartGroups(Parts parts, int[] varied) {
    this.parts = parts;
    findGroups(varied);
    targets =
        groups.stream()
            .map(
                group ->
                    Arrays.stream(group.parts())
                        .mapToObj(parts.all()::get)
                        .flatMapToInt(part -> Arrays.stream(part.targets()))
                        .toArray())
            .toArray(int[][]::new);
  }

  private void findGroups(int[] varied) {
    Map<Integer, Integer> placeOf = new HashMap<>();
    IntStream.range(0, varied.length).forEach(place -> placeOf.put(varied[place], place));
    int[][] read =
        parts.all().stream()
            .map(
                part ->
                    Arrays.stream(part.parametersRead())
                        .map(parameter -> placeOf.getOrDefault(parameter, -1))
                        .filter(place -> place >= 0)
                        .toArray())
            .toArray(int[][]::new);
    int[][] readBy = Buckets.invert(varied.length, read.length, part -> read[part]);
    Set<Integer> seenPlaces = new HashSet<>();
    Set<Integer> seenParts = new HashSet<>();
    for (int first = 0; first < varied.length && read.length > 0; first++) {
      List<Integer> places = new ArrayList<>(seenPlaces.add(first) ? List.of(first) : List.of());
      IntStream.Builder own = IntStream.builder();
      for (int i = 0; i < places.size(); i++) {
        Arrays.stream(readBy[places.get(i)])
            .filter(seenParts::add)
            .forEach(
                part -> {
                  own.add(part);
                  Arrays.stream(read[part]).filter(seenPlaces::add).forEach(places::add);
                });
      }
      if (!places.isEmpty()) {
        groups.add(
            new Group(
                places.stream().mapToInt(Integer::intValue).sorted().toArray(),
                own.build().sorted().toArray()));
      }
    }
    groups.add(
        new Group(
            new int[0],
            IntStream.range(0, read.length).filter(part -> read[part].length == 0).toArray()));
  }
}
