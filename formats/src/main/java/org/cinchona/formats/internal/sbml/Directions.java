package org.cinchona.formats.internal.sbml;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.sbml.jsbml.ASTNode;

/** A rate as the sum of its positive terms, less the sum of its negative ones. */
record Directions(Code forward, Code backward) {
  private static final int MAX_DEPTH = 100;
  private static final int MAX_LENGTH = 100_000;

  /** Returns nothing where the signs cannot be told from the formula. Names count as positive. */
  static Optional<Directions> of(Maths.Bound formula, Maths maths, int depth) {
    Maths.Bound bound = formula.resolved();
    ASTNode node = bound.node();
    if (depth > MAX_DEPTH) {
      return Optional.empty();
    }
    if (node.getType() == ASTNode.Type.FUNCTION) {
      return of(maths.inlined(bound), maths, depth + 1);
    }
    if (node.isNumber() && node.getReal() < 0) {
      return Optional.of(new Directions(Code.ZERO, maths.number(-node.getReal())));
    }
    List<Directions> parts =
        bound.operands().stream()
            .flatMap(operand -> of(operand, maths, depth + 1).stream())
            .toList();
    boolean known = parts.size() == node.getChildCount();
    boolean positive = known && parts.stream().allMatch(part -> part.backward.equals(Code.ZERO));
    String name = Operators.nameOf(node);
    if (name.matches("exp|abs")
        || (positive
            && name.matches(
                "plus|times|divide|power|root|min|max|name.*|integer|real.*|rational|constant.*"))) {
      return Optional.of(new Directions(maths.of(bound), Code.ZERO));
    }
    return !known
        ? Optional.empty()
        : combine(name, parts)
            .filter(
                both -> both.forward.text().length() + both.backward.text().length() < MAX_LENGTH);
  }

  private static Optional<Directions> combine(String operator, List<Directions> parts) {
    return switch (operator) {
      case "plus" -> parts.stream().reduce(Directions::plus);
      case "minus" ->
          Optional.of(
              parts.size() == 1
                  ? parts.get(0).reversed()
                  : parts.get(0).plus(parts.get(1).reversed()));
      case "times" ->
          parts.stream()
              .reduce(
                  (a, b) ->
                      a.scaled(part -> part.times(b.forward), b.forward)
                          .plus(a.scaled(part -> part.times(b.backward), b.backward).reversed()));
      case "divide" ->
          Optional.of(parts.get(1))
              .filter(bottom -> bottom.backward.equals(Code.ZERO))
              .map(bottom -> parts.get(0).scaled(part -> part.over(bottom.forward), Code.ONE));
      default -> Optional.empty();
    };
  }

  private Directions reversed() {
    return new Directions(backward, forward);
  }

  private Directions plus(Directions other) {
    return new Directions(
        other.forward.equals(Code.ZERO) ? forward : forward.plus(other.forward),
        other.backward.equals(Code.ZERO) ? backward : backward.plus(other.backward));
  }

  private Directions scaled(UnaryOperator<Code> scaling, Code factor) {
    UnaryOperator<Code> unlessZero =
        part ->
            part.equals(Code.ZERO) || factor.equals(Code.ZERO) ? Code.ZERO : scaling.apply(part);
    return new Directions(unlessZero.apply(forward), unlessZero.apply(backward));
  }
}
