package org.cinchona.formats.internal.atomica;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.cinchona.formats.internal.CinText;

/** The names that an imported text uses. None of its own can meet one of the workbooks'. */
final class Vocabulary {
  private static final Set<String> BUILT_IN =
      Set.of(
          "time",
          "year",
          "years",
          "day",
          "days",
          "week",
          "weeks",
          "month",
          "months",
          "hour",
          "hours",
          "true",
          "false",
          "new",
          "any",
          "dead",
          "self",
          "partner",
          "rest",
          "run",
          "scenario");

  final CinText text = new CinText();

  /** The variable for the population at hand, and for another. */
  final String member;

  final String other;
  final String sampling;
  private final Map<Object, String> names = new HashMap<>();
  private final List<String> types;

  Vocabulary(Framework framework, Databook databook, Collection<String> programmes) {
    text.reserve(programmes);
    types = framework.types;
    text.reserve(framework.quantities.keySet());
    text.reserve(BUILT_IN);
    text.reserve(databook.populations.stream().map(Databook.Population::name).toList());
    member = text.fresh("p");
    other = text.fresh("q");
    sampling = text.fresh("sampling");
  }

  /** Returns the one name that stands for something. */
  String of(Object key, String wanted) {
    return CinText.name(names.computeIfAbsent(key, unused -> text.fresh(wanted)));
  }

  /** Returns a quantity's name in formulas, which is its code unless the language has that word. */
  String of(Quantity quantity) {
    return BUILT_IN.contains(quantity.code())
        ? of(quantity, quantity.code() + "_")
        : CinText.name(quantity.code());
  }

  /** Returns a quantity in the population at hand. */
  String here(Quantity quantity) {
    return of(quantity) + "[" + member + "]";
  }

  /** Returns the subscript that declares something for each population of a type. */
  String each(String type) {
    return "[" + member + " in " + set(type) + "]";
  }

  /** Returns the condition that the member at hand is one of some. */
  String among(Collection<String> members) {
    return members.stream()
        .map(name -> member + " == " + CinText.name(name))
        .collect(Collectors.joining(" or "));
  }

  static <T> Map<T, List<String>> membersBy(Map<String, T> values) {
    return values.keySet().stream()
        .collect(Collectors.groupingBy(values::get, LinkedHashMap::new, Collectors.toList()));
  }

  /** Returns a formula that differs between members. */
  <T> String byMember(Map<String, T> values, Function<T, String> formula) {
    List<Map.Entry<T, List<String>>> groups = List.copyOf(membersBy(values).entrySet());
    return groups.subList(0, groups.size() - 1).stream()
            .map(
                group ->
                    "if "
                        + among(group.getValue())
                        + " then "
                        + formula.apply(group.getKey())
                        + " else ")
            .collect(Collectors.joining())
        + formula.apply(groups.get(groups.size() - 1).getKey());
  }

  String setName(String type) {
    return type.matches("(?i)year|time|date|day|value") ? type + "_type" : type;
  }

  String set(String type) {
    return CinText.name(setName(type));
  }

  String fileStem(String type) {
    return type.matches("[a-z][a-z0-9_]*") ? type : "type" + (types.indexOf(type) + 1);
  }

  String population(String type) {
    return of(List.of("population", type), type.equals("default") ? "People" : CinText.title(type));
  }

  /** Adds a quantity's column, and the {@code let} behind it where the two differ. */
  void define(Quantity quantity, String value, UnaryOperator<String> shown) {
    String each = each(quantity.type());
    boolean same =
        shown.apply(value).equals(value) && of(quantity).equals(CinText.name(quantity.code()));
    if (!same) {
      text.line("let " + of(quantity) + each + " = " + value);
    }
    text.doc(quantity.label())
        .line(
            "output "
                + CinText.name(quantity.code())
                + each
                + " = "
                + (same ? value : shown.apply(here(quantity))));
  }
}
