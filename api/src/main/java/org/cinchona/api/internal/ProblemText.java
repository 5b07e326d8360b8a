package org.cinchona.api.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.optimise.Decision;
import org.cinchona.analysis.internal.optimise.Measure;
import org.cinchona.analysis.internal.optimise.Optimisation;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.setup.Setup;

/** Reads the options that say what a plan may vary, what it is for and what limits it. */
final class ProblemText {
  private static final int MAX_BUDGETS = 100;
  private static final int MAX_DECISIONS = 20_000;
  private static final Pattern LIMIT = Pattern.compile("([^<>=]+)(<=|>=)([^<>=]+)");

  private ProblemText() {}

  static Optimisation.Problem read(
      Setup setup, List<String> varied, String objective, int sign, List<String> limits) {
    ModelTables model = setup.model().tables();
    Map<Integer, Decision> decisions = new LinkedHashMap<>();
    Map<Integer, ModelTables.Bound> ranges = new HashMap<>();
    model.bounds().stream()
        .filter(bound -> bound.code() == Code.OUT_OF_RANGE)
        .forEach(
            bound -> ranges.putIfAbsent(bound.value() - model.slots().firstParameter(), bound));
    varied.forEach(
        option ->
            decisions(setup, option, ranges)
                .forEach(decision -> decisions.put(decision.parameter(), decision)));
    if (decisions.size() > MAX_DECISIONS) {
      throw new BadRequest(
          "a plan would have " + decisions.size() + " decisions; the limit is " + MAX_DECISIONS,
          "vary fewer parameters");
    }
    Map<List<Object>, List<Double>> values = new LinkedHashMap<>();
    for (String limit : limits) {
      Matcher parts = LIMIT.matcher(limit.replace("≤", "<=").replace("≥", ">="));
      if (!parts.matches()) {
        throw new BadRequest(
            "cannot read --limit '" + limit + "'",
            "write it in quotes, as in --limit \"spending<=1000000\" or \"coverage>=0.8\"; on"
                + " Windows, write --at-most spending=1000000 or --at-least coverage=0.8");
      }
      values
          .computeIfAbsent(
              List.of(Quantities.dotted(parts.group(1)), parts.group(2).equals("<=") ? 1 : -1),
              key -> new ArrayList<>())
          .addAll(amounts(parts.group(3).strip()));
    }
    List<List<Object>> limited =
        values.keySet().stream()
            .sorted(Comparator.comparing(key -> values.getOrDefault(key, List.of()).size() == 1))
            .toList();
    List<List<Double>> lists =
        limited.stream()
            .map(key -> values.getOrDefault(key, List.of()).stream().distinct().toList())
            .toList();
    if (lists.stream().skip(1).anyMatch(list -> list.size() > 1)
        || lists.stream().anyMatch(list -> list.size() > MAX_BUDGETS)) {
      throw new BadRequest(
          "only one limit may have several values, and at most " + MAX_BUDGETS,
          "give each of the others one value");
    }
    return new Optimisation.Problem(
        List.copyOf(decisions.values()),
        Stream.concat(
                Stream.of(measure(model, Quantities.dotted(objective), sign)),
                limited.stream()
                    .map(key -> measure(model, (String) key.get(0), (Integer) key.get(1))))
            .toList(),
        IntStream.range(0, lists.isEmpty() ? 1 : lists.get(0).size())
            .mapToObj(
                budget ->
                    lists.stream()
                        .mapToDouble(list -> list.get(Math.min(budget, list.size() - 1)))
                        .toArray())
            .toList());
  }

  private static List<Double> amounts(String text) {
    if (text.matches("\\d{1,3}([, ]\\d{3})+(\\.\\d+)?")) {
      throw new BadRequest(
          "'" + text + "' in --limit may be one number or several",
          "write one as "
              + text.replaceAll("[, ]", "")
              + ", and several as "
              + text.replaceAll("[, ]", ".0,"));
    }
    List<Double> amounts =
        SweepTask.values("--limit", text, word -> Quantities.number("--limit", word));
    if (!amounts.stream().allMatch(Double::isFinite)) {
      throw new BadRequest(
          "'" + text + "' in --limit is not finite", "give a number, or leave the limit out");
    }
    return amounts;
  }

  private static Measure measure(ModelTables model, String name, int sign) {
    int[] columns = IndexedName.find(model.outputIds(), name);
    if (columns.length == 0) {
      List<String> known = IndexedName.bases(model.outputIds());
      throw new BadRequest(
          "'" + name + "' is no output of " + model.name(),
          Spelling.suggest(
              name,
              known,
              "its outputs are "
                  + String.join(", ", known.subList(0, Math.min(20, known.size())))));
    }
    return new Measure(name, columns, sign);
  }

  private static List<Decision> decisions(
      Setup setup, String option, Map<Integer, ModelTables.Bound> ranges) {
    ModelTables model = setup.model().tables();
    String[] sides = option.split("=", 2);
    List<Decision> decisions = new ArrayList<>();
    for (int parameter : Quantities.parameters(model, "--vary", sides[0])) {
      String name = model.parameters().get(parameter).name();
      ModelTables.Bound declared = ranges.get(parameter);
      double low = declared == null ? Double.NEGATIVE_INFINITY : setup.fixed(declared.low());
      double high = declared == null ? Double.POSITIVE_INFINITY : setup.fixed(declared.high());
      boolean range = sides.length == 1 || sides[1].contains(":");
      List<Double> given =
          sides.length == 1
              ? List.of(low, high)
              : Arrays.stream(sides[1].split(range ? ":" : ",", -1))
                  .map(text -> Quantities.valueOf(model, parameter, "--vary", text.strip()))
                  .toList();
      if (range
          && (given.size() != 2 || !Double.isFinite(given.get(0)) || given.get(0) > given.get(1))) {
        throw new BadRequest(
            sides.length == 1
                ? "'" + name + "' has no declared range"
                : "--vary " + option + " is no range",
            "write --vary " + sides[0] + "=LOW:HIGH, or =A,B,C for choices");
      }
      List<Double> values = given.stream().distinct().sorted().toList();
      double top = values.get(values.size() - 1);
      if (values.get(0) < low || top > high) {
        throw new BadRequest(
            "--vary "
                + option
                + " leaves the range of '"
                + name
                + "', which is ["
                + Numbers.brief(low)
                + ", "
                + Numbers.brief(high)
                + "]",
            "keep within it, or widen it where it is declared");
      }
      decisions.add(
          new Decision(
              parameter,
              name,
              setup.parameter(parameter),
              values.get(0),
              top,
              range ? List.of() : values));
    }
    return decisions;
  }
}
