package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.runtime.internal.model.ModelTables;

/** Describes each axis of each population, and the compartments, for a report to draw. */
final class Diagrams {
  private Diagrams() {}

  static List<Expanded.Diagram> of(Elaborated model, StateVariables stateVariables) {
    List<Expanded.Diagram> diagrams = new ArrayList<>();
    for (Elaborated.Population population : model.populations()) {
      for (int axis = 0; axis < population.axes().size(); axis++) {
        diagrams.add(ofAxis(population, axis, stateVariables));
      }
    }
    Map<String, List<Variable>> pools = new LinkedHashMap<>();
    model.pools().forEach(pool -> pools.put(pool.variable().name(), List.of(pool.variable())));
    Set<ModelTables.Arrow> arrows = new LinkedHashSet<>();
    for (Elaborated.Reaction reaction : model.reactions()) {
      for (String from : names(reaction.left(), "new")) {
        names(reaction.right(), "dead")
            .forEach(to -> arrows.add(new ModelTables.Arrow(from, to, reaction.name())));
      }
    }
    if (!pools.isEmpty()) {
      diagrams.add(new Expanded.Diagram("compartments", pools, List.copyOf(arrows)));
    }
    return diagrams;
  }

  private static List<String> names(Map<Variable, Integer> side, String ifEmpty) {
    return side.isEmpty() ? List.of(ifEmpty) : side.keySet().stream().map(Variable::name).toList();
  }

  private static void addArrows(
      Set<ModelTables.Arrow> arrows,
      String name,
      boolean birth,
      Elaborated.Move move,
      int axis,
      List<String> states) {
    if (move.axis() >= 0 && move.axis() != axis) {
      return;
    }
    List<String> sources =
        birth
            ? List.of("new")
            : move.axis() < 0 ? states : move.from().stream().mapToObj(states::get).toList();
    move.branches().stream()
        .filter(branch -> branch.target() != Elaborated.Branch.STAY)
        .forEach(
            branch ->
                sources.forEach(
                    from ->
                        arrows.add(
                            new ModelTables.Arrow(
                                from,
                                branch.target() == Elaborated.Branch.DEAD
                                    ? "dead"
                                    : states.get(branch.target()),
                                name))));
  }

  private static Expanded.Diagram ofAxis(
      Elaborated.Population population, int axis, StateVariables stateVariables) {
    Elaborated.Axis entry = population.axes().get(axis);
    List<String> names =
        IntStream.range(0, entry.states().size()).mapToObj(entry::declared).toList();
    Map<String, List<Variable>> states = new LinkedHashMap<>();
    entry
        .stagesByState()
        .forEach(
            (name, stages) ->
                states.put(
                    name,
                    stages.stream()
                        .boxed()
                        .flatMap(
                            state ->
                                stateVariables.inState(population.name(), axis, state).stream())
                        .map(joint -> stateVariables.state(population.name(), joint))
                        .toList()));
    Set<ModelTables.Arrow> arrows = new LinkedHashSet<>();
    population
        .clocks()
        .forEach(
            clock ->
                clock
                    .moves()
                    .forEach(
                        move -> addArrows(arrows, clock.name(), clock.birth(), move, axis, names)));
    population
        .rules()
        .forEach(
            rule ->
                rule.moves()
                    .forEach(
                        move -> addArrows(arrows, rule.interaction(), false, move, axis, names)));
    return new Expanded.Diagram(
        population.name()
            + (population.axes().size() > 1 ? "." + population.axes().get(axis).name() : ""),
        states,
        List.copyOf(arrows));
  }
}
