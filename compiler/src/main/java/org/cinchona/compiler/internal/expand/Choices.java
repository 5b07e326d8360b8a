package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.runtime.internal.fault.Code;

/** Works out what an individual in one joint state can draw when one of its clocks fires. */
final class Choices {
  /** One outcome on one axis, with the interactions that changed its probability. */
  record Choice(int axis, int target, Node probability, Set<String> interactions) {}

  private final JointStateSpace space;
  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final long joint;
  private final ParameterChanges.View view;

  Choices(
      JointStateSpace space,
      Nodes nodes,
      Diagnostics diagnostics,
      long joint,
      ParameterChanges.View view) {
    this.space = space;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    this.joint = joint;
    this.view = view;
  }

  static void reportOverlap(
      Diagnostics diagnostics, Elaborated.Move move, Elaborated.Move rival, String state) {
    String other =
        move.span().equals(rival.span())
            ? "its repeat for another member"
            : "the move at " + rival.span();
    diagnostics.report(
        Code.OVERLAPPING_MOVES,
        move.span(),
        "this move and " + other + " can both match one axis of " + state,
        "join them with 'with ... else', or make their conditions exclude each other");
  }

  /** Returns an expression as this individual reads it. */
  Node read(Node written) {
    return view.apply(space.settleTests(nodes, written, joint, false));
  }

  Set<String> interactionsIn(Node written) {
    return view.interactionsIn(space.settleTests(nodes, written, joint, false));
  }

  /** Returns the moves of a clock that start where this individual is. */
  List<Elaborated.Move> movesOf(Elaborated.DeclaredTransition clock) {
    return clock.moves().stream().filter(move -> space.matches(move, joint)).toList();
  }

  /**
   * Returns the outcomes on each axis that draws.
   *
   * @param partner settles the tests of the partner
   */
  List<List<Choice>> of(List<Elaborated.Move> moves, UnaryOperator<Node> partner) {
    Map<Integer, Map<Elaborated.Move, Node>> byAxis = new TreeMap<>();
    for (Elaborated.Move move : moves) {
      Node guard = read(partner.apply(move.guard()));
      if (guard != nodes.zero) {
        Map<Elaborated.Move, Node> rivals =
            byAxis.computeIfAbsent(move.axis(), axis -> new LinkedHashMap<>());
        rivals.forEach(
            (rival, condition) -> {
              if (Overlap.canBothHold(guard, condition)) {
                reportOverlap(diagnostics, move, rival, space.name(joint));
              }
            });
        rivals.put(move, guard);
      }
    }
    List<List<Choice>> axes = new ArrayList<>();
    byAxis.forEach(
        (axis, guarded) -> {
          List<Choice> choices = onAxis(axis, guarded, partner);
          if (choices.size() > 1
              || (choices.size() == 1 && choices.get(0).target() != Elaborated.Branch.STAY)) {
            axes.add(choices);
          }
        });
    return axes;
  }

  private List<Choice> onAxis(
      int axis, Map<Elaborated.Move, Node> guarded, UnaryOperator<Node> partner) {
    List<Choice> choices = new ArrayList<>();
    List<Node> stays =
        new ArrayList<>(List.of(nodes.apply(Op.NOT, nodes.or(List.copyOf(guarded.values())))));
    guarded.forEach(
        (move, guard) -> {
          for (Elaborated.Branch branch : move.branches()) {
            Node written = partner.apply(branch.probability());
            Node probability = nodes.choose(guard, read(written), nodes.zero);
            if (branch.target() == Elaborated.Branch.STAY) {
              stays.add(probability);
            } else if (probability != nodes.zero) {
              choices.add(
                  new Choice(
                      axis,
                      branch.target(),
                      probability,
                      ImmediateTransitions.union(
                          interactionsIn(written), interactionsIn(move.guard()))));
            }
          }
        });
    Node stay = nodes.sum(stays);
    if (stay != nodes.zero) {
      choices.add(new Choice(axis, Elaborated.Branch.STAY, stay, Set.of()));
    }
    return choices;
  }

  /** Returns how many combinations some axes have. */
  static double count(List<List<Choice>> axes) {
    double count = 1;
    for (List<Choice> choices : axes) {
      count *= choices.size();
    }
    return count;
  }

  /** Visits each combination of one outcome for each axis, with where it leads. */
  void combine(
      List<List<Choice>> axes, boolean evenIfNoneDraws, BiConsumer<Choice[], Long> visitor) {
    int[] at = new int[axes.size()];
    Choice[] drawn = new Choice[axes.size()];
    for (int carried = 0; carried >= 0; ) {
      long target = joint;
      boolean draws = evenIfNoneDraws;
      for (int i = 0; i < at.length; i++) {
        drawn[i] = axes.get(i).get(at[i]);
        target = space.after(target, drawn[i].axis(), drawn[i].target());
        draws |= drawn[i].target() != Elaborated.Branch.STAY;
      }
      if (draws) {
        visitor.accept(drawn, target);
      }
      for (carried = at.length - 1;
          carried >= 0 && ++at[carried] == axes.get(carried).size();
          carried--) {
        at[carried] = 0;
      }
    }
  }
}
