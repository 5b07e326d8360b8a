package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;

/** The joint states that one population reaches while some interactions are switched off. */
final class ReachableStates {
  final JointStateSpace space;
  final ImmediateTransitions immediate;

  /** The joint states, in the order found. */
  final List<Long> states = new ArrayList<>();

  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final ParameterChanges adjustments;
  private final Set<Long> known = new HashSet<>();

  /** The clocks with a move from each stratum, axis and state. */
  private final Map<List<Integer>, List<Integer>> clocksByState = new HashMap<>();

  ReachableStates(
      JointStateSpace space, Set<String> without, Nodes nodes, Diagnostics diagnostics) {
    this.space = space;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    immediate = new ImmediateTransitions(space, without, nodes, diagnostics);
    adjustments = new ParameterChanges(space, nodes, diagnostics);

    for (int i = 0; i < clocks().size(); i++) {
      int number = i;
      for (Elaborated.Move move :
          clocks().get(i).birth() ? List.<Elaborated.Move>of() : clocks().get(i).moves()) {
        int stratum = clocks().get(i).stratum();
        (move.axis() < 0 ? IntStream.of(stratum) : move.from().stream())
            .forEach(
                state ->
                    clocksByState
                        .computeIfAbsent(
                            List.of(stratum, move.axis() < 0 ? space.axes() : move.axis(), state),
                            key -> new ArrayList<>())
                        .add(number));
      }
    }
  }

  List<Elaborated.DeclaredTransition> clocks() {
    return space.population.clocks();
  }

  /** Returns the numbers of the clocks that have a move from a joint state, in order. */
  Set<Integer> clocksAt(long joint) {
    Set<Integer> found = new TreeSet<>();
    for (int axis = 0; axis <= space.axes(); axis++) {
      found.addAll(
          clocksByState.getOrDefault(
              List.of(space.stratumOf(joint), axis, space.stateOn(axis, joint)), List.of()));
    }
    return found;
  }

  Stream<Span> rulesApplied() {
    return Stream.concat(adjustments.used.stream(), immediate.used.stream());
  }

  Choices choicesAt(long joint) {
    return new Choices(space, nodes, diagnostics, joint, adjustments.viewOf(joint));
  }

  /** A newborn draws from the first state of each axis, and has a stratum but no state yet. */
  Choices choicesAtBirth(int stratum) {
    return new Choices(
        space,
        nodes,
        diagnostics,
        space.firstIn(stratum),
        adjustments.viewAtBirth(space.firstIn(stratum)));
  }

  /** Adds where an individual who has just reached a joint state ends up. */
  void enter(long joint) {
    if (known.contains(joint)) {
      return;
    }
    for (ImmediateTransitions.Landing landing : immediate.settle(joint)) {
      if (landing.joint() != JointStateSpace.GONE && known.add(landing.joint())) {
        states.add(landing.joint());
      }
    }
    if (states.size() > space.budget) {
      throw space.tooManyStates(diagnostics);
    }
  }

  /**
   * Visits each joint state that {@code initial} names, with its amount, before any interaction.
   */
  void forEachStart(BiConsumer<Long, Node> visitor) {
    space.population.initials().forEach(initial -> forEachStart(initial, visitor));
  }

  private void forEachStart(Elaborated.Initial initial, BiConsumer<Long, Node> visitor) {
    List<List<Choices.Choice>> axes = new ArrayList<>();
    for (int i = 0; i < space.axes(); i++) {
      int axis = i;
      // With counts, the first axis carries them and the others are shares of the total.
      UnaryOperator<Node> weight =
          amount ->
              !initial.counts() || axis == 0
                  ? amount
                  : amount == initial.size()
                      ? nodes.one
                      : nodes.call(Builtin.SHARED, amount, initial.size());
      axes.add(
          initial.shares().get(axis).entrySet().stream()
              .map(
                  entry ->
                      new Choices.Choice(
                          axis, entry.getKey(), weight.apply(entry.getValue()), Set.of()))
              .toList());
    }
    if (Choices.count(axes) > 4.0 * space.budget) {
      throw space.tooManyStates(diagnostics);
    }
    choicesAtBirth(initial.stratum())
        .combine(
            axes,
            true,
            (drawn, joint) ->
                visitor.accept(
                    joint,
                    nodes.product(
                        Stream.concat(
                                Stream.of(initial.counts() ? nodes.one : initial.size()),
                                Arrays.stream(drawn).map(Choices.Choice::probability))
                            .toList())));
  }
}
