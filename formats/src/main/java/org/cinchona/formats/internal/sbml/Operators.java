package org.cinchona.formats.internal.sbml;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sbml.jsbml.ASTNode;

/** MathML's operators in the language's notation. */
final class Operators {
  private static final Map<String, String> SAME =
      Map.ofEntries(
          Map.entry("abs", "abs"),
          Map.entry("exp", "exp"),
          Map.entry("ln", "ln"),
          Map.entry("floor", "floor"),
          Map.entry("ceiling", "ceil"),
          Map.entry("sin", "sin"),
          Map.entry("cos", "cos"),
          Map.entry("tan", "tan"),
          Map.entry("sinh", "sinh"),
          Map.entry("cosh", "cosh"),
          Map.entry("tanh", "tanh"),
          Map.entry("arcsin", "asin"),
          Map.entry("arccos", "acos"),
          Map.entry("arctan", "atan"));
  private static final Map<String, String> RELATIONS =
      Map.of("eq", "==", "neq", "!=", "lt", "<", "leq", "<=", "gt", ">", "geq", ">=");

  /** What the language lacks. A model gets those that it uses. */
  private static final Map<String, String> DEFINITIONS =
      """
      sec(x) = 1 / cos(x)
      csc(x) = 1 / sin(x)
      cot(x) = 1 / tan(x)
      sech(x) = 1 / cosh(x)
      csch(x) = 1 / sinh(x)
      coth(x) = 1 / tanh(x)
      arcsec(x) = acos(1 / x)
      arccsc(x) = asin(1 / x)
      arccot(x) = atan(1 / x)
      arcsinh(x) = sign(x) * log1p(abs(x) + x^2 / (1 + sqrt(x^2 + 1)))
      arccosh(x) = ln(x + sqrt(x - 1) * sqrt(x + 1))
      arctanh(x) = (log1p(x) - log1p(-x)) / 2
      arcsech(x) = ln((1 + sqrt(1 - x^2)) / x)
      arccsch(x) = sign(x) * ln(1 / abs(x) + sqrt(1 / x^2 + 1))
      arccoth(x) = (log1p(1 / x) - log1p(-1 / x)) / 2
      factorial(x) = if x == floor(x) then round(exp(lgamma(x + 1))) else exp(lgamma(x + 1))
      quotient(x, y) = sign(x / y) * floor(abs(x / y))
      rem(x, y) = sign(x) * mod(abs(x), abs(y))
      """
          .lines()
          .collect(Collectors.toMap(line -> line.substring(0, line.indexOf('(')), line -> line));

  /** The names that a model's own function must not hide. */
  static final Set<String> WORDS =
      Stream.of(
              SAME.values(),
              Set.of("delayed"),
              DEFINITIONS.keySet(),
              List.of(
                  "sqrt",
                  "log10",
                  "log1p",
                  "sign",
                  "round",
                  "lgamma",
                  "mod",
                  "min",
                  "max",
                  "before",
                  "triggered",
                  "sum",
                  "solve"))
          .flatMap(Collection::stream)
          .collect(Collectors.toSet());

  final Set<String> used = new TreeSet<>();
  private final Code nan;

  Operators(Code nan) {
    this.nan = nan;
  }

  /** Returns an operator's name as MathML has it. */
  static String nameOf(ASTNode node) {
    return node.getType()
        .name()
        .replaceAll("^(FUNCTION|LOGICAL|RELATIONAL)_", "")
        .toLowerCase(Locale.ROOT);
  }

  /** Returns nothing if the operator does not take so many operands. */
  Optional<Code> apply(String name, List<Code> x) {
    int count = x.size();
    if (SAME.containsKey(name)) {
      return Optional.of(Code.call(SAME.get(name), x)).filter(code -> count == 1);
    }
    if (DEFINITIONS.containsKey(name)) {
      used.add(DEFINITIONS.get(name));
      return Optional.of(Code.call(name, x))
          .filter(code -> count == (name.matches("quotient|rem") ? 2 : 1));
    }
    if (RELATIONS.containsKey(name)) {
      String sign = RELATIONS.get(name);
      return apply(
          "and",
          IntStream.range(1, count)
              .mapToObj(i -> Code.join(sign, Code.COMPARISON, x.subList(i - 1, i + 1)))
              .toList());
    }
    List<Code> conditions = x.stream().map(Code::condition).toList();
    return Optional.ofNullable(
        switch (name) {
          case "plus" -> count == 0 ? Code.ZERO : Code.join("+", Code.SUM, x);
          case "times" -> product(x);
          case "minus" ->
              count == 1
                  ? new Code("-" + x.get(0).within(Code.ATOM), Code.SIGN)
                  : count == 2 ? Code.join("-", Code.SUM, x) : null;
          case "divide" -> count == 2 ? Code.join("/", Code.PRODUCT, x) : null;
          case "power" -> count == 2 ? power(x.get(0), x.get(1)) : null;
          case "root" ->
              count == 1 || (count == 2 && x.get(0).text().equals("2"))
                  ? Code.call("sqrt", x.subList(count - 1, count))
                  : count == 2 ? power(x.get(1), Code.ONE.over(x.get(0))) : null;
          case "log" ->
              count == 1 || (count == 2 && x.get(0).text().equals("10"))
                  ? Code.call("log10", x.subList(count - 1, count))
                  : count == 2
                      ? Code.call("ln", x.subList(1, 2)).over(Code.call("ln", x.subList(0, 1)))
                      : null;
          case "min", "max" -> count == 0 ? null : count == 1 ? x.get(0) : Code.call(name, x);
          case "and", "or" ->
              count == 0 ? truth(name.equals("and")) : Code.join(name, Code.LOGIC, conditions);
          case "xor" ->
              conditions.stream()
                  .reduce((a, b) -> Code.join("!=", Code.COMPARISON, List.of(a, b)))
                  .orElse(truth(false));
          case "not" -> count == 1 ? not(conditions.get(0)) : null;
          case "implies" ->
              count == 2
                  ? Code.join("or", Code.LOGIC, List.of(not(conditions.get(0)), conditions.get(1)))
                  : null;
          case "piecewise" ->
              new Code(
                  IntStream.range(0, count / 2)
                          .mapToObj(
                              i ->
                                  "if "
                                      + conditions.get(2 * i + 1).text()
                                      + " then "
                                      + x.get(2 * i).within(Code.LOGIC)
                                      + " else ")
                          .collect(Collectors.joining())
                      + (count % 2 == 1 ? x.get(count - 1) : nan).text(),
                  Code.CHOICE);
          default -> null;
        });
  }

  /** In the language a written 0 wipes out a product, but in SBML 0 times infinity is NaN. */
  private Code product(List<Code> factors) {
    Code others =
        factors.stream().filter(factor -> !factor.equals(Code.ZERO)).reduce(Code.ONE, Code::times);
    return factors.contains(Code.ZERO)
        ? new Code("if abs(" + others.text() + ") < 1e308 then 0 else " + nan.text(), Code.CHOICE)
        : others;
  }

  static Code truth(boolean value) {
    return new Code(String.valueOf(value), Code.COMPARISON);
  }

  private static Code not(Code condition) {
    return new Code("not " + condition.within(Code.ATOM), Code.LOGIC);
  }

  private static Code power(Code base, Code exponent) {
    return new Code(base.within(Code.ATOM) + "^" + exponent.within(Code.ATOM), Code.SIGN);
  }
}
