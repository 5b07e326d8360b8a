package org.cinchona.grammar.internal;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An entry of a block in braces. */
public sealed interface Item {
  Span span();

  /**
   * What makes a transition happen, with its condition.
   *
   * @param word {@code at}, {@code flux}, {@code net}, {@code share}, {@code on} or {@code exactly}
   * @param total whether the rate is for all together, and not for each individual
   * @param event the event that follows {@code on}
   */
  record Clock(
      String word,
      boolean total,
      Expr rate,
      @Nullable Expr guard,
      Expr.@Nullable Reference event) {}

  /** Where a move leads. */
  sealed interface Outcome {
    /** Returns the targets that it names, apart from those inside named splits. */
    default Stream<Target> targets() {
      if (this instanceof Chance chance) {
        return Stream.concat(Stream.of(chance.taken()), Stream.ofNullable(chance.otherwise()))
            .flatMap(Outcome::targets);
      }
      if (this instanceof Split split) {
        return Stream.concat(split.outcomes().stream(), Stream.ofNullable(split.rest()))
            .flatMap(Outcome::targets);
      }
      return this instanceof Target target ? Stream.of(target) : Stream.empty();
    }
  }

  /** A state, {@code dead}, or with subscripts another stratum of the population. */
  record Target(Name state, List<Name> subscripts) implements Outcome {}

  /** Outcomes with flat weights. With a rest they are probabilities, and without one, ratios. */
  record Split(List<Outcome> outcomes, List<Expr> weights, @Nullable Outcome rest, Span span)
      implements Outcome {}

  /** A named split. */
  record Use(Name split, List<Expr> arguments) implements Outcome {}

  /** {@code taken with probability else otherwise}. */
  record Chance(Outcome taken, Expr probability, @Nullable Outcome otherwise) implements Outcome {}

  /** One state of a {@code states} list, with the condition under which an axis has it. */
  record State(Name name, @Nullable Expr guard) {}

  /** The states of one axis, or of one axis for each member of a set. */
  record States(List<Declaration.Index> indices, List<State> states, Span span) implements Item {}

  /** Counts at the start or, with a size, shares. */
  record Initial(@Nullable Expr size, List<Item> items, Declaration.@Nullable From from, Span span)
      implements Item {}

  /** Repeats its items for each member of a set, or for the one member that it names. */
  record For(Name variable, @Nullable Name set, @Nullable Expr guard, List<Item> items, Span span)
      implements Item {}

  /** {@code A | B -> OUTCOME if CONDITION}. */
  record Move(List<Name> from, Outcome outcome, @Nullable Expr guard, Span span) implements Item {}

  /** One move on a clock of its own. */
  record Transition(Name name, Move move, Clock clock, @Nullable Expr stages, String doc, Span span)
      implements Item {}

  /** Moves that share a clock: {@code together}, or {@code meeting} where there is a partner. */
  record Together(
      Name name,
      @Nullable Name partner,
      List<Name> among,
      Clock clock,
      List<Item> items,
      String doc,
      Span span)
      implements Item {}

  /** {@code name = value} or {@code name *= value}. */
  record Assign(Name name, List<Name> subscripts, boolean multiplies, Expr value, Span span)
      implements Item {}

  /** {@code name ~ distribution}. */
  record Draw(Name name, List<Name> subscripts, Expr distribution, Span span) implements Item {}

  /** The rules of an interaction for those who meet a condition. */
  record When(Expr condition, List<Item> items, Span span) implements Item {}

  /** Picks the rows of a table that have some text in a column. */
  record Where(String column, String text, Span span) implements Item {}

  /** Picks the rows of a table whose time lies from one day to another. An end may be open. */
  record Range(String column, Expr.@Nullable Date first, Expr.@Nullable Date last, Span span)
      implements Item {}

  /** Switches an interaction off in a scenario. */
  record Without(Name interaction, Span span) implements Item {}
}
