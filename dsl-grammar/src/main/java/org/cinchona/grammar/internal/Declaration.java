package org.cinchona.grammar.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A top-level entry of a model file. {@code doc} is the text of its {@code ##} comment. */
public sealed interface Declaration {
  /** A declaration whose name an expression can read. These share one set of names. */
  sealed interface Named extends Declaration {
    Name name();

    default List<Index> indices() {
      return List.of();
    }
  }

  /**
   * {@code [set]} or {@code [variable in set]}.
   *
   * @param implied its variable's name in a header, by which a reader may leave it out; or nothing
   */
  record Index(@Nullable Name variable, Name set, String implied) {
    public Index(@Nullable Name variable, Name set) {
      this(variable, set, "");
    }
  }

  /** A compartment on one side of a reaction, with its stoichiometry. */
  record Reactant(double count, Name name) {}

  /** The model's name. */
  record Model(Name name, String doc) implements Declaration {}

  /** Another file to read. If it is {@code silent}, its outputs are no columns. */
  record Import(String path, boolean silent, Span span) implements Declaration {}

  /** A set that any file may add members to. A numbered one has its first and last number. */
  record SetOf(Name name, @Nullable From from, List<Double> ends) implements Declaration {}

  /** A data file, with the options for reading it. */
  record From(String path, List<Item> options, Span span) {}

  /** A function of values and members. */
  record Function(Name name, List<Name> formals, Expr body) implements Declaration {}

  /** A split with a name, to be used in many transitions. */
  record NamedSplit(Name name, List<Name> formals, Item.Split split) implements Declaration {}

  /** Values at points in time: from a file, or one point for each member of a set. */
  record Series(
      Name name, List<Index> indices, @Nullable From from, @Nullable Index over, List<Item> options)
      implements Named {}

  /** Scenarios from a table. */
  record Scenarios(From from) implements Declaration {}

  /** A member of a set, with its own values. */
  record Member(Name set, Name name, String label, List<Item> items) implements Declaration {}

  /**
   * A {@code param} or a {@code const}. {@code range} is empty, or its two ends. {@code per} is the
   * unit that plain numbers given for it are per.
   */
  record Value(
      boolean constant,
      Name name,
      List<Index> indices,
      @Nullable Expr initial,
      List<Expr> range,
      @Nullable Expr spread,
      @Nullable Name per,
      String doc)
      implements Named {}

  /** A {@code cost} or a {@code loss}: a price for each event, or for time in a state. */
  record Accrual(String kind, Name name, List<Index> indices, Expr price, Expr quantity, String doc)
      implements Declaration {}

  /** Data from a table, and how they distribution about the model. */
  record Observation(Name name, List<Index> indices, From from, Expr distribution)
      implements Declaration {}

  /** A {@code let}, {@code output}, {@code outcome} or {@code distance}, as {@code word} says. */
  record Formula(String word, Name name, List<Index> indices, Expr body, String doc)
      implements Named {
    public boolean output() {
      return !word.equals("let");
    }
  }

  /** A variant's new formula for a {@code let}. */
  record Replacement(Formula formula) implements Declaration {}

  /** A value that is state. It is held within {@code range}, where that has two ends. */
  record Variable(Name name, List<Index> indices, Expr initial, List<Expr> range, String doc)
      implements Named {}

  /** The rate at which a variable changes. */
  record Equation(Name name, List<Index> indices, Expr slope) implements Declaration {}

  /** A value that is drawn, again and again until it lies within {@code range}. */
  record Drawn(Name name, List<Index> indices, Expr distribution, List<Expr> range, String doc)
      implements Declaration {}

  /** One clause of when an event fires, such as {@code every 2 days}. */
  record Timing(Name word, @Nullable Expr value) {}

  /** Steps that are taken at an instant. */
  record Event(Name name, List<Index> indices, List<Timing> timing, List<Action> actions)
      implements Declaration {}

  /** A parameter whose value makes two sides equal at a time. An index may name one member. */
  record Calibration(Name name, List<Index> indices, Expr left, Expr right, @Nullable Expr at)
      implements Declaration {}

  /** A fixed condition without which the model refuses to run. */
  record Requirement(Expr condition, String reason) implements Declaration {}

  /** A variant's new values. */
  record Overrides(List<Item> items) implements Declaration {}

  /** A condition that is true at set times. */
  record Schedule(Name name, List<Item> items) implements Named {}

  /** A population's states, start and transitions. */
  record Population(
      Name name, List<Index> strata, boolean deterministic, List<Item> items, String doc)
      implements Named {}

  /** More items for a population declared elsewhere. */
  record Extension(Name population, List<Index> strata, List<Item> items) implements Declaration {}

  /** Rules between the axes of a population. */
  record Interaction(Name name, Name population, List<Item> items) implements Declaration {}

  /** A plain pool. */
  record Compartment(Name name, Expr initial, String doc) implements Named {}

  /** A reaction between compartments. */
  record Reaction(
      Name name, List<Reactant> left, List<Reactant> right, Item.Clock clock, String doc)
      implements Declaration {}

  /** A named set of parameter values. */
  record Scenario(Name name, @Nullable Name parent, List<Item> items, String doc)
      implements Declaration {}

  /** Defaults for the options of a run. */
  record Simulate(List<Item> items) implements Declaration {}
}
