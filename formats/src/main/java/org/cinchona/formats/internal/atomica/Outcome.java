package org.cinchona.formats.internal.atomica;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.formats.internal.CinText;

/** The formula for what programmes make of a parameter, from their coverages. */
final class Outcome {
  private final ProgramBook.Effect effect;
  private final List<String> names;
  private final List<String> coverages;

  Outcome(ProgramBook.Effect effect, String coverage) {
    this.effect = effect;
    names = List.copyOf(effect.outcomes().keySet());
    coverages = names.stream().map(name -> coverage + "[" + CinText.name(name) + "]").toList();
  }

  String text() {
    List<Double> outcomes = List.copyOf(effect.outcomes().values());
    StringBuilder text = new StringBuilder(CinText.number(effect.baseline()));
    for (int i = 0; i < names.size(); i++) {
      text.append(term(outcomes.get(i), effect.baseline(), strongest(i)));
    }
    effect
        .exceptions()
        .forEach(
            (set, outcome) -> {
              int best =
                  IntStream.range(0, names.size())
                      .filter(i -> set.contains(names.get(i)))
                      .findFirst()
                      .orElseThrow();
              text.append(names.size() == 1 ? "" : term(outcome, outcomes.get(best), exactly(set)));
            });
    return text.toString();
  }

  private static String term(double outcome, double otherwise, String share) {
    return " + ("
        + CinText.number(outcome)
        + (otherwise == 0 ? "" : " - " + CinText.number(otherwise))
        + ") * "
        + share;
  }

  /** Returns the share of people for whom one programme is the strongest that reaches them. */
  private String strongest(int i) {
    List<String> stronger = coverages.subList(0, i);
    return i == 0
        ? coverages.get(0)
        : "share_if_"
            + effect.interaction()
            + "("
            + coverages.get(i)
            + ", "
            + switch (effect.interaction()) {
              case "random" ->
                  stronger.stream().map(Outcome::missed).collect(Collectors.joining(" * "));
              case "nested" -> extreme("max", stronger);
              default -> String.join(" + ", stronger);
            }
            + ")";
  }

  /** Returns the share of people whom some programmes reach, and no others. */
  private String exactly(Set<String> set) {
    if (effect.interaction().equals("nested")) {
      Map<Boolean, List<String>> sides =
          IntStream.range(0, names.size())
              .boxed()
              .collect(
                  Collectors.partitioningBy(
                      i -> set.contains(names.get(i)),
                      Collectors.mapping(coverages::get, Collectors.toList())));
      return "share_if_nested("
          + extreme("min", sides.getOrDefault(true, List.of()))
          + ", "
          + extreme("max", sides.getOrDefault(false, List.of()))
          + ")";
    }
    if (effect.interaction().equals("random")) {
      return chance(set, -1, coverages::get);
    }
    String share =
        IntStream.range(0, names.size())
            .filter(i -> set.contains(names.get(i)))
            .mapToObj(i -> strongest(i) + " * " + chance(set, i, this::overlap))
            .collect(Collectors.joining(" + "));
    return "(if " + String.join(" + ", coverages) + " > 1 then " + share + " else 0)";
  }

  private String overlap(int i) {
    return i == 0
        ? "0"
        : "overlap_if_additive("
            + coverages.get(i)
            + ", "
            + String.join(" + ", coverages.subList(0, i))
            + ")";
  }

  private String chance(Set<String> set, int skipped, IntFunction<String> reached) {
    return IntStream.range(0, names.size())
        .filter(i -> i != skipped)
        .mapToObj(i -> set.contains(names.get(i)) ? reached.apply(i) : missed(reached.apply(i)))
        .collect(Collectors.joining(" * "));
  }

  private static String missed(String coverage) {
    return "(1 - " + coverage + ")";
  }

  private static String extreme(String function, List<String> values) {
    return values.isEmpty()
        ? "0"
        : values.size() == 1 ? values.get(0) : function + "(" + String.join(", ", values) + ")";
  }
}
