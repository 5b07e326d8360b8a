package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;

/** Sorts the partners of one meeting into classes that its moves cannot tell apart. */
final class Partners {
  /** The joint states of each class. */
  final List<List<Long>> classes = new ArrayList<>();

  final ReachableStates reachable;

  private final Nodes nodes;
  private final Node among;
  private final List<Node> tests;
  private final Map<BitSet, List<Long>> byAnswers = new HashMap<>();
  private final List<Map<Node, Node>> settled = new ArrayList<>();
  private int sorted;

  Partners(Elaborated.DeclaredTransition meeting, ReachableStates reachable, Nodes nodes) {
    this.reachable = reachable;
    this.nodes = nodes;
    among = meeting.among();
    List<Node> written =
        meeting.moves().stream()
            .flatMap(
                move ->
                    Stream.concat(
                        Stream.of(move.guard()),
                        move.branches().stream().map(Elaborated.Branch::probability)))
            .toList();
    tests =
        Rewriter.allUnder(written).stream()
            .filter(node -> node.op() == Op.IN_STATE && node.reads(Node.Reads.PARTNER))
            .toList();
  }

  /** Sorts the joint states that have been found since the last call. */
  void update() {
    for (; sorted < reachable.states.size(); sorted++) {
      long joint = reachable.states.get(sorted);
      if (reachable.space.settleTests(nodes, among, joint, false) == nodes.zero) {
        continue;
      }
      BitSet answers = new BitSet();
      for (int i = 0; i < tests.size(); i++) {
        answers.set(i, reachable.space.settleTests(nodes, tests.get(i), joint, true) == nodes.one);
      }
      List<Long> members = byAnswers.computeIfAbsent(answers, key -> new ArrayList<>());
      if (members.isEmpty()) {
        classes.add(members);
        settled.add(new HashMap<>());
      }
      members.add(joint);
    }
  }

  /** Returns what settles the tests of a partner from one class. */
  UnaryOperator<Node> settling(int number) {
    long example = classes.get(number).get(0);
    return node ->
        !node.reads(Node.Reads.PARTNER)
            ? node
            : settled
                .get(number)
                .computeIfAbsent(
                    node, key -> reachable.space.settleTests(nodes, key, example, true));
  }
}
