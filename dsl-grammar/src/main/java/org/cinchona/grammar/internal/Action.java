package org.cinchona.grammar.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One step of an event. */
public sealed interface Action {
  Span span();

  /** {@code target = value}. */
  record Assign(Expr.Reference target, Expr value, Span span) implements Action {}

  /** Draws a random value again. */
  record Draw(Expr.Reference target, Span span) implements Action {}

  /** Schedules an event, for this instant unless there is a delay. */
  record Call(Expr.Reference event, @Nullable Expr delay, Span span) implements Action {}

  /** {@code if condition { yes } else { no }}. */
  record If(Expr condition, List<Action> yes, List<Action> no, Span span) implements Action {}

  /** Repeats its steps for as long as a condition holds. */
  record While(Expr condition, List<Action> body, Span span) implements Action {}

  /** Repeats its steps for each member of a set. */
  record For(Name variable, Name set, List<Action> body, Span span) implements Action {}

  /** Ends the run, and keeps it or throws it away. */
  record End(boolean rejects, Span span) implements Action {}
}
