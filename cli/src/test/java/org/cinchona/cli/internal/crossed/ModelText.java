package org.cinchona.cli.internal.crossed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes a design as a model, in one of several ways that must all give the same results. */
public record ModelText(Design design, Law law, long seed) {
  /** What must not change a result. */
  public enum Law {
    PLAIN,
    RENAMING,
    REORDERING,
    ROW_SPACING,
    LET_FOR_PARAM,
    IDENTICAL_STRATA,
    SBML
  }

  private String name(String plain) {
    return law == Law.RENAMING ? "`" + plain + " é`" : plain;
  }

  private String state(int state) {
    return law == Law.RENAMING
        ? List.of("rate", "event", "S").get(state)
        : List.of("A", "B", "C").get(state);
  }

  private String parameter(int number) {
    return name("k" + number);
  }

  private String lines(List<String> lines) {
    List<String> order = new ArrayList<>(lines);
    if (law == Law.REORDERING) {
      Collections.shuffle(order, new Random(seed));
    }
    return String.join("\n", order) + "\n";
  }

  public String write() {
    String origin =
        switch (design.calendar()) {
          case NONE -> "0";
          case YEAR -> "2020 years";
          case DATE -> "2021-03-01";
        };
    List<String> lines = new ArrayList<>(parameters());
    lines.addAll(
        List.of(
            "const origin = " + origin,
            "let t = (time - origin) / day",
            "set age "
                + IntStream.range(0, design.ages())
                    .mapToObj(age -> "age a" + age)
                    .collect(Collectors.joining(" ")),
            "set axis "
                + IntStream.range(0, design.axes())
                    .mapToObj(axis -> "axis x" + axis)
                    .collect(Collectors.joining(" ")),
            "set point = 1 to 3",
            "schedule campaign { start = origin + 1 day, length = 1.5 days, every = 4 days }",
            "series sloped over n in point { at = origin + 2 * index(n) * day, value = index(n)^2 /"
                + " 4, outside = zero }",
            "series stepped over n in point { at = origin + 2 * index(n) * day, value = 2 /"
                + " index(n), between = stepped, outside = hold }",
            population(),
            "simulate { until = "
                + Design.UNTIL
                + " days, unit = day"
                + (origin.equals("0") ? "" : ", from = " + origin.replace(" years", ""))
                + " }"));
    if (law == Law.IDENTICAL_STRATA) {
      lines.add("set ward = 1 to 3 extend " + name("P") + "[w in ward] { }");
    }
    if (design.hasEvents()) {
      lines.add(
          "event birthday at origin + "
              + design.birthday()
              + " days every "
              + design.birthday()
              + " days { }");
    }
    IntStream.range(0, design.interactions().size()).forEach(i -> lines.add(interaction(i)));
    lines.addAll(outputs());
    return lines(lines);
  }

  private List<String> parameters() {
    List<String> values =
        Stream.concat(
                Arrays.stream(design.rates()).mapToObj(rate -> rate + " / day"),
                Stream.of(parameter(0) + " / 2 + " + parameter(1), "1.5 * " + parameter(3)))
            .toList();
    return IntStream.range(0, Design.PARAMETERS)
        .mapToObj(
            i ->
                (law == Law.LET_FOR_PARAM
                            && design.interactions().stream()
                                .noneMatch(rule -> rule.parameter() == i)
                        ? "let "
                        : "param ")
                    + parameter(i)
                    + " = "
                    + values.get(i))
        .toList();
  }

  private String interaction(int number) {
    Design.Interaction rule = design.interactions().get(number);
    return "interaction %s in %s { when %s { %s *= %s } }"
        .formatted(
            name("i" + number),
            name("P"),
            rule.age() >= 0
                ? "age is a" + rule.age()
                : "x" + (design.axes() - 1) + " is " + state(rule.state()),
            parameter(rule.parameter()),
            rule.factor());
  }

  private String population() {
    List<String> items = new ArrayList<>();
    items.add(
        "states[s in axis] "
            + lines(IntStream.range(0, Design.STATES).mapToObj(this::state).toList())
                .strip()
                .replace("\n", ", "));
    IntFunction<String> count =
        state ->
            IntStream.range(0, design.ages())
                .mapToObj(age -> design.start()[age][state] + " * (a == a" + age + ")")
                .collect(Collectors.joining(" + "));
    items.add(
        IntStream.range(0, Design.STATES)
                .mapToObj(state -> state(state) + " = " + count.apply(state))
                .collect(Collectors.joining(", ", "initial { for x0 { ", " } "))
            + (design.axes() == 1
                ? ""
                : "for x1 { %s = %s + %s + %s }"
                    .formatted(state(0), count.apply(0), count.apply(1), count.apply(2)))
            + " }");
    IntStream.range(0, design.transitions().size()).forEach(i -> items.add(transition(i)));
    if (design.vital()) {
      items.add(
          "born: new -> "
              + state(0)
              + " flux 20 * "
              + parameter(Design.BIRTHS)
              + (law == Law.IDENTICAL_STRATA ? " / 3" : ""));
      items.add("dies: any -> dead at " + parameter(2) + " / 10");
    }
    if (design.ageing()) {
      items.add("grows: any -> " + name("P") + "[a + 1] after 5 days");
    }
    if (design.hasEvents()) {
      items.add("ages: any -> " + name("P") + "[a + 1] on birthday");
      IntStream.range(0, 2)
          .forEach(
              state ->
                  items.add(
                      "for x0 { e%d: %s -> %s with %s on birthday }"
                          .formatted(
                              state,
                              state(state),
                              state(state + 1),
                              Design.BIRTHDAY_CHANCES[state])));
    }
    return "population " + name("P") + "[a in age] {\n" + lines(items) + "}";
  }

  private String transition(int number) {
    Design.Transition move = design.transitions().get(number);
    int[] targets =
        IntStream.range(0, Design.STATES).filter(state -> move.chances()[state] > 0).toArray();
    double first = move.chances()[targets[0]];
    String outcome =
        state(targets[0])
            + (first == 1 ? "" : " with " + first)
            + (targets.length == 1
                ? ""
                : " else "
                    + state(targets[1])
                    + " with "
                    + move.chances()[targets[1]] / (1 - first));
    return "for x%d { %s: %s -> %s %s }"
        .formatted(
            move.axis(),
            name("t" + number),
            state(move.from()),
            outcome,
            move.stay() != Design.Stay.NONE
                ? "after exactly " + length(move.stay())
                : move.stages() > 1
                    ? "after 1 / "
                        + parameter(move.parameter())
                        + " in "
                        + move.stages()
                        + " stages"
                    : "at "
                        + parameter(move.parameter())
                        + " * ("
                        + forcing(move)
                        + ") * ("
                        + (move.lag() > 0
                            ? "delayed(" + bend(move) + ", " + move.lag() + " days)"
                            : bend(move))
                        + ")");
  }

  private static String length(Design.Stay stay) {
    return stay.swing() > 0
        ? "(1.25 + " + stay.swing() + " * sin(2 * t)) * day"
        : stay.lengthAt(0) + " days";
  }

  private static String forcing(Design.Transition move) {
    return switch (move.forcing()) {
      case NONE -> "1";
      case SCHEDULE -> "if campaign then 2 else 0";
      case SHORT_ROUNDS -> "if mod(t - 1, 3) < 1 / 2048 then 2048 else 0";
      case STAIRS -> "floor(t / 3)";
      case LINEAR_SERIES -> "sloped";
      case STEPPED_SERIES -> "stepped";
      case SEASON -> "1 + sin(t)";
    };
  }

  private String bend(Design.Transition move) {
    String count = name("P") + "." + state(move.read()) + "[x0]";
    return switch (move.bend()) {
      case NONE -> "1";
      case SHARE -> "3 * " + count + " / (1 + count(" + name("P") + "))";
      case OWN_SHARE ->
          "3 * " + count.replace("[x0]", "[x0, a]") + " / (1 + count(" + name("P") + "[a]))";
      case EXCESS -> "min(2, max(0, " + count + " - " + move.level() + ") / 20)";
      case LOGISTIC -> "1 / (1 + exp((" + move.level() + " - " + count + ") / 3))";
      case THRESHOLD -> "if " + count + " > " + move.level() + " then 2 else 0";
    };
  }

  private List<String> outputs() {
    List<String> values = new ArrayList<>();
    for (int age = 0; age < design.ages(); age++) {
      for (int axis = 0; axis < design.axes(); axis++) {
        for (int state = 0; state < Design.STATES; state++) {
          values.add(name("P") + "." + state(state) + "[x" + axis + ", a" + age + "]");
        }
      }
    }
    IntStream.range(0, design.transitions().size())
        .forEach(i -> values.add("events(" + name("P") + "." + name("t" + i) + ")"));
    return IntStream.range(0, values.size())
        .mapToObj(i -> "output y" + i + " = " + values.get(i))
        .toList();
  }
}
