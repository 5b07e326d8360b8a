package org.cinchona.compiler.internal.expand;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Limits;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.runtime.internal.fault.Code;

/**
 * Finds the joint states that can be reached while some interactions are switched off. It builds no
 * transition, so a model past the limits is refused early and in little memory.
 */
final class StateSearch {
  final Set<String> without;
  final Map<String, ReachableStates> territories = new LinkedHashMap<>();

  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final IdentityHashMap<Elaborated.DeclaredTransition, Partners> partners =
      new IdentityHashMap<>();

  /** For each meeting: how many joint states have met how many classes of partners. */
  private final IdentityHashMap<Elaborated.DeclaredTransition, int[]> met = new IdentityHashMap<>();

  private double transitions;

  StateSearch(
      Collection<JointStateSpace> spaces,
      Set<String> without,
      Nodes nodes,
      Diagnostics diagnostics) {
    this.without = without;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    spaces.forEach(
        space ->
            territories.put(
                space.population.name(), new ReachableStates(space, without, nodes, diagnostics)));
  }

  Partners partnersOf(Elaborated.DeclaredTransition meeting) {
    Partners found =
        partners.computeIfAbsent(
            meeting,
            key ->
                new Partners(
                    meeting, Objects.requireNonNull(territories.get(meeting.partner())), nodes));
    found.update();
    return found;
  }

  /**
   * Goes on until nothing is new: a new state of one population can be a new partner to another.
   */
  void explore() {
    for (ReachableStates reachable : territories.values()) {
      reachable.forEachStart((joint, amount) -> reachable.enter(joint));

      for (Elaborated.DeclaredTransition clock : reachable.clocks()) {
        if (clock.birth() && clock.rate() != nodes.zero) {
          Choices newborn = reachable.choicesAtBirth(clock.stratum());
          visit(reachable, newborn, clock, newborn.of(clock.moves(), node -> node));
        }
      }
    }
    Map<ReachableStates, Integer> walked = new HashMap<>();
    for (int before = -1; before != size(); ) {
      before = size();
      for (ReachableStates reachable : territories.values()) {
        for (int i = walked.getOrDefault(reachable, 0); i < reachable.states.size(); i++) {
          walk(reachable, reachable.states.get(i));
        }
        walked.put(reachable, reachable.states.size());
        reachable.clocks().stream()
            .filter(clock -> !clock.partner().isEmpty())
            .forEach(clock -> meet(reachable, clock));
      }
    }
  }

  private int size() {
    return territories.values().stream().mapToInt(reachable -> reachable.states.size()).sum();
  }

  private void walk(ReachableStates reachable, long joint) {
    Choices choices = reachable.choicesAt(joint);
    for (int number : reachable.clocksAt(joint)) {
      Elaborated.DeclaredTransition clock = reachable.clocks().get(number);
      if (clock.partner().isEmpty() && choices.read(clock.rate()) != nodes.zero) {
        visit(reachable, choices, clock, choices.of(choices.movesOf(clock), node -> node));
      }
    }
  }

  private void meet(ReachableStates reachable, Elaborated.DeclaredTransition clock) {
    Partners others = partnersOf(clock);
    int[] done = met.getOrDefault(clock, new int[2]);
    int[] now = {reachable.states.size(), others.classes.size()};
    met.put(clock, now);
    if ((double) now[0] * now[1] / reachable.space.population.strata().size()
        > Limits.MAX_TRANSITIONS) {
      throw tooManyTransitions(clock);
    }
    for (int i = now[1] > done[1] ? 0 : done[0]; i < now[0]; i++) {
      if (reachable.space.stratumOf(reachable.states.get(i)) != clock.stratum()) {
        continue;
      }
      Choices choices = reachable.choicesAt(reachable.states.get(i));
      List<Elaborated.Move> moves =
          choices.read(clock.rate()) == nodes.zero ? List.of() : choices.movesOf(clock);
      Set<List<List<Choices.Choice>>> seen = new HashSet<>();
      for (int number = i < done[0] ? done[1] : 0; number < now[1] && !moves.isEmpty(); number++) {
        List<List<Choices.Choice>> axes = choices.of(moves, others.settling(number));
        if (seen.add(axes)) {
          visit(reachable, choices, clock, axes);
        }
      }
    }
  }

  private void visit(
      ReachableStates reachable,
      Choices choices,
      Elaborated.DeclaredTransition clock,
      List<List<Choices.Choice>> axes) {
    transitions += Choices.count(axes);
    if (transitions > Limits.MAX_TRANSITIONS) {
      throw tooManyTransitions(clock);
    }
    choices.combine(axes, clock.birth(), (drawn, target) -> reachable.enter(target));
  }

  private CompileException tooManyTransitions(Elaborated.DeclaredTransition clock) {
    return diagnostics.fatal(
        Code.TOO_MANY_TRANSITIONS,
        clock.span(),
        "with '"
            + clock.name()
            + "' the model expands to more than "
            + Limits.MAX_TRANSITIONS
            + " transitions",
        "use fewer axes or states, or fewer outcomes on one clock");
  }
}
