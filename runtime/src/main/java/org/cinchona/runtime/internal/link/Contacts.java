package org.cinchona.runtime.internal.link;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Home;

/**
 * Proves from a block's indices, and from the pattern of its mixing and travel, which members never
 * touch.
 */
public final class Contacts {
  private final Block block;
  private final Placement all;
  private final Zeros zeros;
  private final int[] parent;

  private Contacts(Placement all, Zeros zeros) {
    this.all = all;
    this.zeros = zeros;
    block = all.block;
    parent = all.members.clone();
  }

  /** Returns the groups of members that touch, in the order of the set. */
  public static List<int[]> groups(Placement all, Zeros zeros) {
    if (new SharedState(all.block).reason().isPresent()) {
      return List.<int[]>of(all.members);
    }
    Contacts contacts = new Contacts(all, zeros);
    all.block.shape.crossings().stream()
        .filter(crossing -> isContact(all.block, crossing) && !zeros.closes(all.block, crossing))
        .forEach(contacts::addReading);
    IntStream.range(0, all.block.transitionHomes.length)
        .filter(transition -> spans(all.block, transition))
        .forEach(contacts::addTransition);
    return Arrays.stream(Buckets.of(all.members.length, all.members, contacts::root))
        .filter(group -> group.length > 0)
        .toList();
  }

  /** Says how the members of a block may touch, or nothing if they never do. */
  public static Optional<String> how(Block block) {
    return new SharedState(block)
        .reason()
        .or(
            () ->
                IntStream.range(0, block.transitionHomes.length)
                    .filter(transition -> spans(block, transition))
                    .mapToObj(
                        transition ->
                            "through the transition at "
                                + SharedState.placeOf(
                                    block
                                        .tables
                                        .declarations()
                                        .get(block.tables.transitions().declaration()[transition])
                                        .site()))
                    .findFirst())
        .or(
            () ->
                block.shape.crossings().stream()
                    .filter(crossing -> isContact(block, crossing))
                    .map(
                        crossing ->
                            "since a rate, an event, a variable or a history reads the state of"
                                + " another")
                    .findFirst());
  }

  private static boolean isContact(Block block, BlockTables.Crossing crossing) {
    return crossing.read() && crossing.reachesOut() && block.dynamic.get(crossing.slot());
  }

  public static boolean anySpans(Block block) {
    return IntStream.range(0, block.transitionHomes.length)
        .anyMatch(transition -> spans(block, transition));
  }

  /** Tells whether a transition is of two members. */
  static boolean spans(Block block, int transition) {
    return block.transitionHomes[transition].other() != Home.NONE
        || Arrays.stream(Buckets.firsts(block.tables.transitions().changesOf(transition)))
            .anyMatch(block::isAlias);
  }

  private void addReading(BlockTables.Crossing crossing) {
    Home home = block.homeOf(crossing.slot());
    int[] inputs = block.slots.inputsOf(crossing.slot());
    if (home.isNational()) {
      Arrays.fill(parent, 0);
      return;
    }
    for (int[] at : all.instances(home, Placement.NOWHERE)) {
      if (!crossing.isSum()) {
        joinWithTarget(crossing, at);
        continue;
      }
      for (int member : block.members.membersOf(crossing.over())) {
        at[1] = member;
        if (inputs.length == 1 || !zeros.has(block, inputs[0], at)) {
          join(at[0], member);
        }
      }
    }
  }

  private void joinWithTarget(BlockTables.Crossing crossing, int[] at) {
    int[] there = block.members.follow(crossing.subscripts(), at);
    for (int member : there == null ? new int[0] : there) {
      join(at[0], member);
      join(at[1], member);
    }
  }

  private void addTransition(int transition) {
    List<BlockTables.Crossing> targets =
        Arrays.stream(Buckets.firsts(block.tables.transitions().changesOf(transition)))
            .boxed()
            .flatMap(slot -> Stream.ofNullable(block.crossingAt(slot)))
            .toList();
    for (int[] at : all.instances(block.transitionHomes[transition], Placement.NOWHERE)) {
      if (!zeros.stops(block, transition, at)) {
        join(at[0], at[1]);
        targets.forEach(target -> joinWithTarget(target, at));
      }
    }
  }

  /** A group is known by its first member. */
  private void join(int a, int b) {
    if (a >= 0 && b >= 0) {
      parent[Math.max(root(a), root(b))] = Math.min(root(a), root(b));
    }
  }

  private int root(int member) {
    int at = member;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }
}
