package org.cinchona.formats.internal.atomica;

import java.util.Deque;
import java.util.Objects;

/** The value of a parameter that must be the same at all times, in one population. */
final class Constant {
  private static final int MAX_DEPTH = 200;

  private final Quantity owner;
  private final Framework framework;
  private final Databook databook;
  private final String member;
  private final Deque<String> tokens;
  private int depth;

  private Constant(
      Quantity owner, Framework framework, Databook databook, String member, int depth) {
    this.owner = owner;
    this.framework = framework;
    this.databook = databook;
    this.member = member;
    this.depth = depth;
    tokens = Formula.tokens(owner.cell("Function"));
  }

  static double of(Quantity parameter, Framework framework, Databook databook, String member) {
    return new Constant(parameter, framework, databook, member, 0).value();
  }

  private double value() {
    double value;
    if (owner.hasFunction()) {
      value = sum();
      expect(tokens.isEmpty() && !owner.is("derivative"));
    } else {
      Datum datum = databook.get(owner, member);
      if (datum.points().values().stream().distinct().count() > 1) {
        throw datum
            .cell()
            .fault(
                "the stay in a timed compartment cannot change over time",
                "give '" + owner.code() + "' one value");
      }
      value = datum.first().unrounded();
    }
    double low = owner.cell("Minimum  Value").unrounded();
    double high = owner.cell("Maximum  Value").unrounded();
    return value < low ? low : value > high ? high : value;
  }

  private void expect(boolean holds) {
    if (!holds) {
      throw owner
          .cell("Function")
          .fault(
              "the stay in a timed compartment must be a constant, and this function is none",
              "use numbers, constant parameters, + - * / **, min and max");
    }
  }

  private boolean take(String token) {
    return token.equals(tokens.peek()) && token.equals(tokens.poll());
  }

  private double sum() {
    double sum = product();
    while ("+".equals(tokens.peek()) || "-".equals(tokens.peek())) {
      sum += product();
    }
    return sum;
  }

  private double product() {
    double product = unary();
    while ("*".equals(tokens.peek()) || "/".equals(tokens.peek())) {
      product = "*".equals(tokens.poll()) ? product * unary() : product / unary();
    }
    return product;
  }

  private double unary() {
    expect(++depth < MAX_DEPTH);
    double value = take("-") ? -unary() : take("+") ? unary() : atom();
    value = take("**") ? Math.pow(value, unary()) : value;
    depth--;
    return value;
  }

  private double atom() {
    String token = Objects.requireNonNullElse(tokens.poll(), "");
    if (token.equals("(") || (token.matches("min|max") && take("("))) {
      double value = sum();
      while (!token.equals("(") && take(",")) {
        value = token.equals("min") ? Math.min(value, sum()) : Math.max(value, sum());
      }
      expect(take(")"));
      return value;
    }
    if (token.matches("\\.?\\d.*")) {
      return Double.parseDouble(token);
    }
    expect(
        framework.all(Quantity.Kind.PARAMETER, owner.type()).stream()
            .anyMatch(other -> other.code().equals(token) && !other.cell("Targetable").flag()));
    return new Constant(
            framework.find(token, owner.cell("Function"), Quantity.Kind.PARAMETER),
            framework,
            databook,
            member,
            depth)
        .value();
  }
}
