package org.cinchona.runtime.internal.link;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.TransitionTable;

/**
 * Writes the transitions of some members. One between two members is left out where its rate is
 * known to be 0.
 */
final class TransitionLinker {
  /** At a few hundred bytes each, they fill a heap of 2 GB. */
  static final int MAX_TRANSITIONS = 4_000_000;

  /** One of the block's declarations or contacts, at some members. */
  private record Instance(int number, int own, int other) {}

  final List<ModelTables.Declaration> declarations = new ArrayList<>();

  private final Placement placement;
  private final Block block;
  private final Map<Instance, Integer> declared = new HashMap<>();
  private final Map<Instance, Integer> contacts = new HashMap<>();

  TransitionLinker(Placement placement) {
    this.placement = placement;
    block = placement.block;
  }

  TransitionTable link(Zeros zeros) {
    int count = placement.view == Placement.View.RUNS ? block.transitionHomes.length : 0;
    long live = 0;
    for (int transition = 0; transition < count; transition++) {
      int number = transition;
      List<int[]> instances =
          placement.instances(block.transitionHomes[transition], Placement.NOWHERE);
      live +=
          Contacts.spans(block, transition)
              ? instances.stream().filter(at -> !zeros.stops(block, number, at)).count()
              : instances.size();
      if (live > MAX_TRANSITIONS) {
        throw block.tooLarge(placement.members.length, "transitions", MAX_TRANSITIONS);
      }
    }
    List<TransitionTable.Row> rows = new ArrayList<>();
    for (int transition = 0; transition < count; transition++) {
      TransitionTable.Row row = block.tables.transitions().row(transition);
      boolean spans = Contacts.spans(block, transition);
      for (int[] at : placement.instances(block.transitionHomes[transition], Placement.NOWHERE)) {
        int[] changes =
            spans && zeros.stops(block, transition, at)
                ? new int[0]
                : amounts(placement, row.changes(), at);
        if (changes.length > 0 || row.changes().length == 0) {
          rows.add(link(row, block.transitionHomes[transition], at, changes));
        }
      }
    }
    return TransitionTable.of(rows);
  }

  private TransitionTable.Row link(TransitionTable.Row row, Home home, int[] at, int[] changes) {
    int declaration =
        declared.computeIfAbsent(
            new Instance(row.declaration(), at[0], at[1]),
            key -> {
              ModelTables.Declaration own = block.tables.declarations().get(row.declaration());
              declarations.add(
                  new ModelTables.Declaration(
                      placement.named(own.name(), home, at), own.continuous(), own.site()));
              return declarations.size() - 1;
            });
    return new TransitionTable.Row(
        placement.at(row.source(), at),
        placement.at(row.driver(), at),
        placement.at(row.factors(), at),
        changes,
        amounts(placement, row.needs(), at),
        placement.at(row.written(), at),
        placement.at(row.partners(), at),
        row.contact() < 0
            ? -1
            : contacts.computeIfAbsent(
                new Instance(row.contact(), at[0], at[1]), key -> contacts.size()),
        declaration);
  }

  /**
   * Links pairs of a variable and an amount. A move to one's own place cancels, and one to no place
   * has none at all.
   */
  static int[] amounts(Placement placement, int[] pairs, int[] at) {
    int[] linked = pairs.clone();
    boolean moves = false;
    for (int i = 0; i < pairs.length; i += 2) {
      linked[i] = placement.at(pairs[i], at);
      moves |= placement.block.isAlias(pairs[i]);
      if (linked[i] == placement.zero()) {
        return new int[0];
      }
    }
    if (!moves) {
      return linked;
    }
    Map<Integer, Integer> net = new LinkedHashMap<>(4);
    for (int i = 0; i < linked.length; i += 2) {
      net.merge(linked[i], linked[i + 1], (a, b) -> a + b == 0 ? null : a + b);
    }
    return net.entrySet().stream()
        .flatMapToInt(pair -> IntStream.of(pair.getKey(), pair.getValue()))
        .toArray();
  }
}
