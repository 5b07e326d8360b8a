package org.cinchona.compiler.internal.expand;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.cinchona.compiler.internal.elaborate.Dynamics;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.ModelTables;
import org.jspecify.annotations.Nullable;

/**
 * A model with its joint states built and its interactions applied. Its expressions read only
 * variables, parameters, schedules and the time.
 *
 * @param starts for each population or compartment, the amounts that it starts with
 * @param totals the variables that only add up what has happened since the start
 * @param rulesApplied where the changes and moves of interactions are written that anyone meets
 */
public record Expanded(
    Elaborated elaborated,
    List<Variable> variables,
    List<Transition> transitions,
    List<Elaborated.Output> outputs,
    List<List<Amount>> starts,
    List<Elaborated.Accrual> accruals,
    List<Diagram> diagrams,
    Dynamics dynamics,
    List<Elaborated.Observation> observations,
    List<Stay> stays,
    List<Variable> totals,
    List<Elaborated.Target> targets,
    Set<Span> rulesApplied) {

  /** Tells whether a transition fires at its rate in continuous time. */
  public boolean isTimed(Transition transition) {
    return !dynamics.isStepped()
        && transition.origin().cue().event().isEmpty()
        && !transition.origin().cue().exact();
  }

  /** Joint states among which a fixed stay's timer is carried. See {@link DelayTables.Stay}. */
  public record Stay(
      List<Variable> states,
      List<Node> lengths,
      List<Variable> entries,
      List<Passage> passages,
      List<Transition> exits,
      Span span) {}

  /** A way out of a state of a stay, before its end. With no target, the timer stops. */
  public record Passage(Variable from, @Nullable Variable to, Variable counter) {}

  /** One axis of a population, or the compartments: the variables in each state, and the moves. */
  public record Diagram(
      String name, Map<String, List<Variable>> states, List<ModelTables.Arrow> arrows) {}

  /** A declared transition or reaction, for one axis where it has a clock on each. */
  public record Origin(
      String name, boolean continuous, Elaborated.Cue cue, Moved moved, Span span) {}

  /** What a transition changes in a population: some axes, or the members of some sets. */
  public record Moved(String population, boolean birth, Set<Integer> axes, Set<Integer> sets) {
    public static final Moved COMPARTMENTS = new Moved("", false, Set.of(), Set.of());
  }

  /** Net changes, and the amounts that must be there first. */
  public record Effect(Map<Variable, Integer> changes, Map<Variable, Integer> needs) {}

  /**
   * The partners that a transition needs, out of everyone who can be met.
   *
   * @param contact a number shared by the transitions whose partners act as one group, or -1
   */
  public record Meeting(Node partners, Node everyone, int contact) {}

  /**
   * One expanded transition. It fires at its rate, times its probabilities, times the share of
   * partners that it needs; for each individual in its source, or in total where it has none.
   *
   * @param interactions those that changed its rate, its probabilities or where it leads
   */
  public record Transition(
      Origin origin,
      @Nullable Variable source,
      Node rate,
      List<Node> probabilities,
      @Nullable Meeting meeting,
      Effect effect,
      Set<String> interactions) {}

  /** A part of what a variable starts with. The rest is as in {@link ModelTables.Start}. */
  public record Amount(
      Variable variable, Node amount, List<Integer> states, List<Integer> members) {}
}
