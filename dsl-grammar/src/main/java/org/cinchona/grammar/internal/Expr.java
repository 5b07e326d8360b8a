package org.cinchona.grammar.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression as written. */
public sealed interface Expr {
  Span span();

  /** A number, with the unit that follows it. */
  record Literal(double value, @Nullable Name unit, Span span) implements Expr {}

  /** {@code name}, {@code name.part} or either with subscripts. */
  record Reference(Name name, @Nullable Name part, List<Name> subscripts, Span span)
      implements Expr {
    public boolean isBare() {
      return part == null && subscripts.isEmpty();
    }
  }

  /** A call, with the clauses that {@code count} and {@code events} take. */
  record Call(
      Name function,
      List<Expr> arguments,
      @Nullable Expr where,
      @Nullable Name on,
      List<Name> to,
      Span span)
      implements Expr {}

  /** {@code sum(variable in set if guard: body)}. */
  record Sum(Name variable, Name set, @Nullable Expr guard, Expr body, Span span) implements Expr {}

  /** The value of an unknown, within a range, at which the difference of two sides is 0. */
  record Solve(Name unknown, List<Expr> range, Expr difference, Span span) implements Expr {}

  /** A value for each member of the set at some place among its declaration's subscripts. */
  record Listed(List<Expr> items, int place, Span span) implements Expr {}

  /** Text in quotes, which only an option of a table takes. */
  record Text(String text, Span span) implements Expr {}

  /** A date, as days since 1970-01-01. */
  record Date(long epochDay, Span span) implements Expr {}

  /** The value that a table gives to the parameter with a name. */
  record Cell(Name name, Declaration.From from, Span span) implements Expr {}

  /** A number that has been read from a table, as the compiler holds it. */
  record Datum(Object node, Span span) implements Expr {}

  /** A leading minus or {@code not}. */
  record Prefix(String operator, Expr operand, Span span) implements Expr {}

  /** Operands of one precedence level, with one operator between each pair. */
  record Chain(List<Expr> operands, List<String> operators, Span span) implements Expr {}

  /** {@code subject is A | B}. */
  record Is(Expr subject, List<Name> states, Span span) implements Expr {}

  /** {@code if condition then yes else no}. */
  record If(Expr condition, Expr yes, Expr no, Span span) implements Expr {}
}
