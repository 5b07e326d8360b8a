package org.cinchona.formats.internal.sbml;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A formula in the language's notation, with how tightly it binds. */
record Code(String text, int level) {
  static final int CHOICE = 0;
  static final int LOGIC = 1;
  static final int COMPARISON = 2;
  static final int SUM = 3;
  static final int PRODUCT = 4;
  static final int SIGN = 5;
  static final int ATOM = 6;
  static final Code ZERO = atom("0");
  static final Code ONE = atom("1");

  static Code atom(String text) {
    return new Code(text, ATOM);
  }

  static Code call(String function, List<Code> arguments) {
    return atom(
        function + arguments.stream().map(Code::text).collect(Collectors.joining(", ", "(", ")")));
  }

  /** Joins operands from the left. With one, it is that one. */
  static Code join(String operator, int level, List<Code> operands) {
    return operands.size() == 1
        ? operands.get(0)
        : new Code(
            IntStream.range(0, operands.size())
                .mapToObj(i -> operands.get(i).within(i == 0 && level >= SUM ? level : level + 1))
                .collect(Collectors.joining(" " + operator + " ")),
            level);
  }

  /** Returns the text, in brackets if it binds less tightly than its place needs. */
  String within(int needed) {
    return level < needed ? "(" + text + ")" : text;
  }

  Code times(Code other) {
    return equals(ONE)
        ? other
        : other.equals(ONE) ? this : join("*", PRODUCT, List.of(this, other));
  }

  Code over(Code other) {
    return other.equals(ONE) ? this : join("/", PRODUCT, List.of(this, other));
  }

  Code plus(Code other) {
    return equals(ZERO) ? other : join("+", SUM, List.of(this, other));
  }

  Code minus(Code other) {
    return equals(ZERO)
        ? new Code("-" + other.within(PRODUCT), SUM)
        : join("-", SUM, List.of(this, other));
  }

  /** In SBML any number can be a condition. */
  Code condition() {
    return level == LOGIC || level == COMPARISON
        ? this
        : join("!=", COMPARISON, List.of(this, ZERO));
  }
}
