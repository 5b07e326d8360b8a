package org.cinchona.runtime.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Makes the counts at the start whole. A population's total goes to the nearest number. That is
 * shared among its joint states by largest remainder, and each of those among the members of one
 * set after another. So dividing a population never changes how many are in a state.
 */
public final class Rounding {
  /** A sum this near a whole number, such as five times 0.2, is that number. */
  private static final double SLACK = 1e-9;

  private record Share(int variable, double amount, List<Integer> states, List<Integer> members) {}

  private final double[] v;
  private final List<Function<Share, List<Integer>>> levels;

  /** What each group of a level has lost to rounding so far. It tips the next close call. */
  private final Map<List<Object>, Double> owed = new HashMap<>();

  private Rounding(double[] v, List<Function<Share, List<Integer>>> levels) {
    this.v = v;
    this.levels = levels;
  }

  /** Returns the parts that are not whole, each once, with those of one joint state together. */
  private static List<Share> fractions(LinkedModel model, ModelTables.Start start, double[] v) {
    Map<Integer, Share> parts = new TreeMap<>();
    for (int i = 0; i < start.variables().length; i++) {
      int variable = start.variables()[i];
      if (variable >= model.slots().continuous() && v[variable] != Math.floor(v[variable])) {
        parts.put(
            variable,
            new Share(
                variable,
                v[variable],
                Arrays.stream(start.states()[i]).boxed().toList(),
                Arrays.stream(start.members()[i]).boxed().toList()));
      }
    }
    return groups(List.copyOf(parts.values()), Share::states).stream()
        .flatMap(List::stream)
        .toList();
  }

  public static void toNearest(LinkedModel model, double[] v) {
    for (ModelTables.Start start : model.tables().starts()) {
      List<Share> parts = fractions(model, start, v);
      if (parts.isEmpty()) {
        continue;
      }
      List<Function<Share, List<Integer>>> axes =
          IntStream.range(0, parts.get(0).states().size())
              .<Function<Share, List<Integer>>>mapToObj(
                  axis -> part -> part.states().subList(axis, axis + 1))
              .toList();
      round(v, parts, List.of(Share::states));
      // A state that is spread thinly over the states of other axes must not be lost either.
      if (axes.stream()
          .flatMap(axis -> groups(parts, axis).stream())
          .anyMatch(group -> missesByOne(group, v))) {
        round(v, parts, axes);
      }
    }
  }

  /** Rounds by systematic sampling, which keeps each count's mean, and each total that is whole. */
  public static void atRandom(LinkedModel model, double[] v, DoubleSupplier uniform) {
    for (ModelTables.Start start : model.tables().starts()) {
      List<Share> parts = fractions(model, start, v);
      double carried = parts.isEmpty() ? 0 : 1 - uniform.getAsDouble();
      for (Share part : parts) {
        carried += part.amount() % 1;
        v[part.variable()] = Math.floor(part.amount()) + (carried > 1 ? 1 : 0);
        carried -= carried > 1 ? 1 : 0;
      }
    }
  }

  private static boolean missesByOne(List<Share> group, double[] v) {
    return Math.abs(group.stream().mapToDouble(part -> v[part.variable()] - part.amount()).sum())
        > 1 - SLACK;
  }

  private static void round(
      double[] v, List<Share> parts, List<Function<Share, List<Integer>>> byState) {
    List<Function<Share, List<Integer>>> levels = new ArrayList<>(byState);
    IntStream.rangeClosed(1, parts.get(0).members().size())
        .forEach(sets -> levels.add(part -> part.members().subList(0, sets)));
    new Rounding(v, levels).share(parts, Math.round(remainders(parts)), 0);
  }

  private static Collection<List<Share>> groups(
      List<Share> parts, Function<Share, List<Integer>> key) {
    return parts.stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  private static double remainders(List<Share> parts) {
    double sum = parts.stream().mapToDouble(part -> part.amount() % 1).sum();
    return Math.abs(sum - Math.rint(sum)) < SLACK && parts.size() > 1 ? Math.rint(sum) : sum;
  }

  /** Rounds so many of the parts up, and the others down. */
  private void share(List<Share> parts, long raised, int level) {
    if (level == levels.size()) {
      v[parts.get(0).variable()] = Math.floor(parts.get(0).amount()) + (double) raised;
      return;
    }
    record Group(List<Share> parts, List<Object> key, double remainders) {}
    List<Group> groups =
        groups(parts, levels.get(level)).stream()
            .map(
                group ->
                    new Group(
                        group,
                        List.of(level, levels.get(level).apply(group.get(0))),
                        remainders(group)))
            .toList();
    Set<List<Object>> favoured =
        groups.stream()
            .filter(group -> group.remainders() % 1 > 0)
            .sorted(
                Comparator.comparingDouble(
                    group -> -(group.remainders() % 1) - owed.getOrDefault(group.key(), 0.0)))
            .limit(
                Math.max(
                    0,
                    raised - groups.stream().mapToLong(group -> (long) group.remainders()).sum()))
            .map(Group::key)
            .collect(Collectors.toSet());
    // The rarest go first, to where they belong; the commonest then make up each stratum's size.
    for (Group group :
        groups.stream()
            .sorted(
                Comparator.comparingDouble(
                    each -> each.parts().stream().mapToDouble(Share::amount).sum()))
            .toList()) {
      long own = (long) group.remainders() + (favoured.contains(group.key()) ? 1 : 0);
      owed.merge(group.key(), group.remainders() - (double) own, Double::sum);
      share(group.parts(), own, level + 1);
    }
  }
}
