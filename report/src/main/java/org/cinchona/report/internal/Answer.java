package org.cinchona.report.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.OutputKind;

/** Words a comparison against one reference, as a few sentences and a table. */
final class Answer {
  private static final int MAX_LISTED = 5;

  private final Comparison comparison;
  private final String reference;
  private final RunRecord record;

  Answer(Comparison comparison, RunRecord record, String reference) {
    this.comparison = comparison;
    this.record = record;
    this.reference = reference;
  }

  boolean ranks() {
    return !comparison.measures.isEmpty()
        && comparison.measures.get(0).better() != Comparison.Better.UNSTATED;
  }

  List<String> sentences() {
    if (comparison.measures.isEmpty()) {
      return List.of();
    }
    Comparison.Measure main = comparison.measures.get(0);
    if (!comparison.aligned) {
      return List.of(
          "The scenarios end at different times, so their final values cannot be compared.");
    }
    List<String> sentences = new ArrayList<>();
    String level = text(comparison.level(main, reference));
    sentences.add(
        span(main)
            + ", "
            + quoted(reference)
            + " has "
            + (main.kind().isCount() ? level + " " + words(main) : words(main) + " of " + level)
            + ".");
    if (comparison.scenarios.size() == 1) {
      return sentences;
    }
    if (comparison.basis == Comparison.Basis.ONE_RUN) {
      sentences.add(
          "With one run of each, the scenarios cannot be told apart from chance. Give more"
              + " --runs.");
    } else if (!ranks()) {
      List<String> same =
          others(reference, scenario -> !comparison.change(main, scenario, reference).clear());
      if (!same.isEmpty()) {
        sentences.add("On " + words(main) + ", " + listed(same) + " cannot be told apart from it.");
      }
      sentences.add(
          "The model does not say which outputs matter, so the table describes a few and does not"
              + " rank. To rank, add 'minimise = OUTPUT' to its simulate block.");
    } else if (comparison.scenarios.stream()
        .allMatch(scenario -> Double.isFinite(comparison.level(main, scenario).mean()))) {
      rank(main, sentences);
    } else {
      sentences.add("Some runs have no finite value of it, so the scenarios are not ranked.");
    }
    return sentences;
  }

  private void rank(Comparison.Measure main, List<String> sentences) {
    String best = best(main);
    List<String> tied = others(best, scenario -> !comparison.change(main, scenario, best).clear());
    if (tied.size() == comparison.scenarios.size() - 1) {
      sentences.add(0, "On " + words(main) + ", the scenarios cannot be told apart.");
    } else {
      sentences.add(
          0,
          "On "
              + words(main)
              + ", "
              + quoted(best)
              + " does best"
              + (tied.isEmpty() ? "." : ", but cannot be told apart from " + listed(tied) + "."));
    }
    Comparison.Estimate gain = comparison.gain(main, best, reference);
    if (gain.clear()) {
      double base = comparison.level(main, reference).mean();
      sentences.add(
          "Against that, "
              + quoted(best)
              + (isAverted(main)
                  ? " averts "
                  : main.better() == Comparison.Better.LOWER ? " is lower by " : " is higher by ")
              + text(gain)
              + (base > 0 ? ", or " + number(100 * gain.mean() / base) + "%" : "")
              + "."
              + price(main, best, gain));
    }
    List<String> worse =
        others(
            reference,
            scenario -> {
              Comparison.Estimate own = comparison.gain(main, scenario, reference);
              return own.clear() && own.mean() < 0;
            });
    if (!worse.isEmpty()) {
      sentences.add(
          listed(worse)
              + (worse.size() > 1 ? " do" : " does")
              + " worse than "
              + quoted(reference)
              + ".");
    }
    for (Comparison.Measure other : comparison.measures.subList(1, comparison.measures.size())) {
      if (comparison.change(other, best(other), best).clear()) {
        sentences.add(
            "On "
                + words(other)
                + ", "
                + quoted(best(other))
                + " does better than "
                + quoted(best)
                + ".");
      }
    }
  }

  private String price(Comparison.Measure main, String best, Comparison.Estimate gain) {
    if (comparison.cost == null) {
      return "";
    }
    Comparison.Estimate extra = comparison.change(comparison.cost, best, reference);
    if (!extra.clear()) {
      return " Their costs cannot be told apart.";
    }
    return extra.mean() < 0
        ? " It also costs less, by " + text(extra.negated()) + "."
        : " It costs "
            + text(extra)
            + " more"
            + (isAverted(main)
                ? ", which is " + number(extra.mean() / gain.mean()) + " for each one averted."
                : ".");
  }

  private String best(Comparison.Measure measure) {
    double sign = measure.better() == Comparison.Better.LOWER ? 1 : -1;
    return Collections.min(
        comparison.scenarios,
        Comparator.comparingDouble(scenario -> sign * comparison.level(measure, scenario).mean()));
  }

  private List<String> others(String one, Predicate<String> test) {
    return comparison.scenarios.stream()
        .filter(scenario -> !scenario.equals(one) && test.test(scenario))
        .toList();
  }

  /** Says what the interval of a difference is, or nothing if there is none. */
  String interval() {
    return switch (comparison.basis) {
      case EXACT, ONE_RUN -> "";
      case RUNS -> "the 95% interval of the mean, which covers chance alone";
      case DRAWS -> "the middle 95% of the paired runs, with drawn parameters";
    };
  }

  List<String> cautions() {
    return record.cautions();
  }

  /** Says what the figures and their intervals are. */
  String method() {
    String runs = number((double) record.scenarios().get(0).runs());
    return switch (comparison.basis) {
          case EXACT ->
              "These are from one run with no chance, at fixed values of the parameters, so they"
                  + " have no interval.";
          case ONE_RUN -> "These are from one run, and another would differ by chance.";
          case RUNS ->
              "These are means of "
                  + runs
                  + " runs, compared in pairs. Brackets hold the 95% interval of a mean. That"
                  + " covers chance in the runs, and not doubt about the parameters.";
          case DRAWS ->
              "These are means of "
                  + runs
                  + " runs with drawn parameters, compared in pairs. Brackets hold the middle 95%"
                  + " of the runs.";
        }
        + measures().stream()
            .filter(measure -> measure.columns().size() > 1)
            .map(
                measure ->
                    " '"
                        + measure.name()
                        + "' is summed over its "
                        + measure.columns().size()
                        + " members.")
            .collect(Collectors.joining())
        + (measures().stream().anyMatch(measure -> measure.kind() == OutputKind.INCREASE)
            ? " An output that reads 'increase' covers the last row's period alone; 'events' gives"
                + " the whole run's."
            : "");
  }

  List<Comparison.Measure> measures() {
    return Stream.concat(comparison.measures.stream(), Stream.ofNullable(comparison.cost)).toList();
  }

  /** Names the column that holds a measure's difference from the reference. */
  String heading(Comparison.Measure measure) {
    return measure.equals(comparison.cost)
        ? "extra cost"
        : isAverted(measure) ? words(measure) + " averted" : "change in " + words(measure);
  }

  /** Returns the difference that {@link #heading} names. */
  Comparison.Estimate difference(Comparison.Measure measure, String scenario) {
    return isAverted(measure)
        ? comparison.gain(measure, scenario, reference)
        : comparison.change(measure, scenario, reference);
  }

  /** Returns the header, and then a row for each scenario. */
  List<List<String>> table() {
    boolean compares = comparison.scenarios.size() > 1 && comparison.aligned;
    List<List<String>> rows = new ArrayList<>();
    List<String> header = new ArrayList<>(List.of("scenario"));
    measures()
        .forEach(
            measure ->
                header.addAll(
                    compares
                        ? List.of(words(measure), heading(measure))
                        : List.of(words(measure))));
    rows.add(header);
    for (String scenario : comparison.scenarios) {
      List<String> row = new ArrayList<>(List.of(scenario));
      for (Comparison.Measure measure : measures()) {
        Comparison.Estimate level = comparison.level(measure, scenario);
        row.add(compares ? number(level.mean()) : text(level));
        if (compares) {
          Comparison.Estimate difference = difference(measure, scenario);
          row.add(
              scenario.equals(reference)
                  ? "reference"
                  : text(difference) + (difference.clear() ? "" : "\nno clear difference"));
        }
      }
      rows.add(row);
    }
    return rows;
  }

  private static boolean isAverted(Comparison.Measure measure) {
    return measure.better() == Comparison.Better.LOWER && measure.kind().isCumulative();
  }

  private String span(Comparison.Measure measure) {
    if (measure.kind() == OutputKind.INCREASE) {
      return "In the last row's period";
    }
    double days = record.scenarios().get(0).until();
    if (!record.description().units()) {
      return (measure.kind().isCumulative() ? "By time " : "At time ")
          + Numbers.brief(record.description().time().shown(days));
    }
    return (measure.kind().isCumulative() ? "Over " : "After ")
        + (days >= 730
            ? number(Math.round(days / 36.525) / 10.0) + " years"
            : number(days) + (days == 1 ? " day" : " days"));
  }

  private static String words(Comparison.Measure measure) {
    return measure.name().equals("loss") ? "DALYs" : measure.name().replace('_', ' ');
  }

  private static String quoted(String scenario) {
    return "'" + scenario + "'";
  }

  private static String listed(List<String> scenarios) {
    List<String> names =
        new ArrayList<>(scenarios.stream().limit(MAX_LISTED).map(Answer::quoted).toList());
    if (scenarios.size() > MAX_LISTED) {
      names.add((scenarios.size() - MAX_LISTED) + " more");
    }
    String last = names.remove(names.size() - 1);
    return names.isEmpty() ? last : String.join(", ", names) + " and " + last;
  }

  private static String text(Comparison.Estimate estimate) {
    return number(estimate.mean())
        + (estimate.low() < estimate.high()
            ? " (" + number(estimate.low()) + " to " + number(estimate.high()) + ")"
            : "");
  }

  /** Writes whole numbers from 1,000 on, and three digits below that, as the page's plots do. */
  private static String number(double value) {
    double size = Math.abs(value);
    if (!Double.isFinite(value)) {
      return "no value";
    }
    if (size >= 1e12 || (size > 0 && size < 1e-4)) {
      return String.format(Locale.ROOT, "%.2e", value);
    }
    return size >= 999.5
        ? String.format(Locale.ROOT, "%,.0f", value)
        : new BigDecimal(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
