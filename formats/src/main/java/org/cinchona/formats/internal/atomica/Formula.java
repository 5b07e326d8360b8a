package org.cinchona.formats.internal.atomica;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.cinchona.formats.internal.CinText;
import org.cinchona.formats.internal.TableException;

/** Translates the function of one parameter, and notes what it reads. */
final class Formula {
  private static final int MAX_DEPTH = 100;
  private static final String NAME = "[\\p{L}_][\\p{L}\\p{Nd}_]*";
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\s*((?:"
              + NAME
              + ")?:(?:"
              + NAME
              + ")?(?::(?:"
              + NAME
              + ")?)?|"
              + NAME
              + "|(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?|\\*\\*|[<>=!]=|\\S)");
  private static final Set<String> UNARY = Set.of("sin", "cos", "exp", "ln", "sqrt", "floor");
  private static final Quantity.Kind[] VALUES = {
    Quantity.Kind.COMPARTMENT, Quantity.Kind.CHARACTERISTIC, Quantity.Kind.PARAMETER
  };

  /** A number, or the greater of a plain formula and a number: a divisor that is never 0. */
  private static final Pattern NEVER_ZERO =
      Pattern.compile(
          "[\\d.]*[1-9][\\d.]*(e-?\\d+)?|max\\([^()]*, [\\d.]*[1-9][\\d.]*(e-?\\d+)?\\)");

  final Set<Quantity> reads = new LinkedHashSet<>();

  /** The random values that it draws in each step, with their distributions. */
  final Map<String, String> draws = new LinkedHashMap<>();

  final String text;
  boolean readsFlow;

  private final Quantity owner;
  private final Cell cell;
  private final Framework framework;
  private final Databook databook;
  private final Vocabulary words;
  private final Links links;
  private final Deque<String> tokens;
  private int depth;

  Formula(Quantity owner, Framework framework, Databook databook, Vocabulary words, Links links) {
    this.owner = owner;
    this.framework = framework;
    this.databook = databook;
    this.words = words;
    this.links = links;
    cell = owner.cell("Function");
    tokens = tokens(cell);
    text = comparison();
    expect("");
  }

  static Deque<String> tokens(Cell cell) {
    return TOKEN
        .matcher(cell.text())
        .results()
        .map(match -> match.group(1))
        .collect(Collectors.toCollection(ArrayDeque::new));
  }

  private String peek() {
    return Objects.requireNonNullElse(tokens.peek(), "");
  }

  private String next() {
    return Objects.requireNonNullElse(tokens.poll(), "");
  }

  private boolean take(String token) {
    return peek().equals(token) && next().equals(token);
  }

  private void expect(String token) {
    if (!take(token)) {
      throw unreadable(peek());
    }
  }

  private TableException unreadable(String token) {
    return cell.fault(
        "the function of '"
            + owner.code()
            + "' "
            + (token.isEmpty() ? "ends too soon" : "cannot have '" + token + "' there"),
        "use numbers, names, brackets, + - * / and ** for a power");
  }

  private String comparison() {
    String left = sum();
    return peek().matches("[<>]|[<>=!]=")
        ? "(if " + left + " " + next() + " " + sum() + " then 1 else 0)"
        : left;
  }

  private String sum() {
    StringBuilder sum = new StringBuilder(product());
    while (peek().matches("[+-]")) {
      sum.append(' ').append(next()).append(' ').append(product());
    }
    return sum.toString();
  }

  private String product() {
    String product = unary();
    while (peek().matches("[*/]")) {
      boolean times = next().equals("*");
      String right = unary();
      product =
          times
              ? product + " * " + right
              : NEVER_ZERO.matcher(right).matches()
                  ? product + " / " + right
                  : "divide(" + product + ", " + right + ")";
    }
    return product;
  }

  private String unary() {
    if (++depth > MAX_DEPTH) {
      throw cell.fault(
          "this function nests more than " + MAX_DEPTH + " levels deep",
          "give a part of it a parameter of its own");
    }
    String value = peek().matches("[+-]") ? next() + unary() : atom();
    value = take("**") ? value + "^" + unary() : value;
    depth--;
    return value;
  }

  private String atom() {
    String token = next();
    if (token.equals("(")) {
      String inside = comparison();
      expect(")");
      return "(" + inside + ")";
    }
    if (token.matches("\\.?\\d.*")) {
      return CinText.number(Double.parseDouble(token));
    }
    if (token.length() > 1 && token.contains(":")) {
      return flow(token);
    }
    if (!token.matches(NAME)) {
      throw unreadable(token);
    }
    if (take("(")) {
      return token.matches("(SRC|TGT)_POP_(AVG|SUM)") ? aggregate(token) : call(token);
    }
    return Set.of("t", "dt", "pi").contains(token) ? token : words.here(read(token, owner.type()));
  }

  private Quantity read(String code, String type) {
    Quantity found = framework.find(code, type, cell, VALUES);
    reads.add(found);
    return found;
  }

  private String flow(String reference) {
    readsFlow = true;
    String[] parts = (reference + ":").split(":", -1);
    BiFunction<String, Quantity.Kind, Optional<Quantity>> find =
        (code, kind) ->
            Optional.of(code)
                .filter(name -> !name.isEmpty())
                .map(name -> framework.find(name, owner.type(), cell, kind));
    boolean byParameter = parts[1].equals("flow");
    return links.flow(
        owner.type(),
        find.apply(byParameter ? "" : parts[0], Quantity.Kind.COMPARTMENT).orElse(null),
        find.apply(byParameter ? "" : parts[1], Quantity.Kind.COMPARTMENT).orElse(null),
        find.apply(parts[byParameter ? 0 : 2], Quantity.Kind.PARAMETER).orElse(null));
  }

  private String call(String function) {
    List<String> arguments = new ArrayList<>();
    while (!take(")")) {
      if (!arguments.isEmpty()) {
        expect(",");
      }
      arguments.add(comparison());
    }
    int count = arguments.size();
    if (function.matches("randn?") && count == 0) {
      String name = CinText.name(words.text.fresh(owner.code() + "_noise"));
      draws.put(name, function.equals("rand") ? "uniform(0, 1)" : "normal(0, 1)");
      return name + "[" + words.member + "]";
    }
    boolean extreme = function.matches("min|max");
    if (extreme
        ? count == 0
        : function.equals("sdiv") ? count != 2 : !UNARY.contains(function) || count != 1) {
      throw cell.fault(
          "there is no function '" + function + "' of " + count + " values",
          "the functions are max, min, sin, cos, exp, ln, sqrt, floor, sdiv, rand, randn and the"
              + " four aggregations");
    }
    return (function.equals("sdiv") ? "divide" : extreme && count == 1 ? "" : function)
        + "("
        + String.join(", ", arguments)
        + ")";
  }

  private String aggregate(String function) {
    boolean sources = function.startsWith("SRC");
    String value = next();
    String type = owner.type();
    List<String> factors = new ArrayList<>();
    if (take(",")) {
      Quantity weights = framework.find(next(), cell, Quantity.Kind.INTERACTION);
      type = sources ? weights.type() : databook.targetType(weights);
      if (!owner.type().equals(sources ? databook.targetType(weights) : weights.type())) {
        throw cell.fault(
            "'"
                + weights.code()
                + "' does not lead "
                + (sources ? "to" : "from")
                + " the type "
                + owner.type(),
            "swap SRC and TGT, or name another interaction");
      }
      reads.add(weights);
      factors.add(
          words.of(weights)
              + "["
              + (sources ? words.other + ", " + words.member : words.member + ", " + words.other)
              + "]");
    } else {
      // With no interaction, every population that has the value counts, whatever its type.
      type = framework.find(value, cell, VALUES).type();
    }
    if (take(",")) {
      factors.add(words.of(read(next(), type)) + "[" + words.other + "]");
    }
    expect(")");
    String weight = factors.isEmpty() ? "1" : String.join(" * ", factors);
    String over = "sum(" + words.other + " in " + words.set(type) + ": " + weight;
    String total = over + " * " + words.of(read(value, type)) + "[" + words.other + "])";
    return databook.members(type).isEmpty()
        ? "0"
        : function.endsWith("SUM") ? total : "average(" + total + ", " + over + "))";
  }
}
