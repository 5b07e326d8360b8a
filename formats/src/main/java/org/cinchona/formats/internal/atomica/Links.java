package org.cinchona.formats.internal.atomica;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.formats.internal.CinText;
import org.jspecify.annotations.Nullable;

/** Writes the transitions of each population, and the formulas that read their flows. */
final class Links {
  private final Framework framework;
  private final Databook databook;
  private final Vocabulary words;

  Links(Framework framework, Databook databook, Vocabulary words) {
    this.framework = framework;
    this.databook = databook;
    this.words = words;
  }

  private String name(int number) {
    Framework.Link link = framework.links.get(number);
    return words.of(number, link.from().code() + "_to_" + link.to().code());
  }

  private String name(Databook.Transfer transfer) {
    return words.of(List.of("link", transfer.code()), "move_" + transfer.code());
  }

  /** Returns the name of a transfer's value. */
  String value(Databook.Transfer transfer) {
    return words.of(List.of("value", transfer.code()), transfer.code());
  }

  private List<Quantity> ordinary(String type) {
    return framework.all(Quantity.Kind.COMPARTMENT, type).stream()
        .filter(Quantity::isOrdinary)
        .toList();
  }

  private Stream<Databook.Transfer> transfers(String type) {
    return databook.transfers.stream()
        .filter(transfer -> transfer.from().type().equals(type) && !ordinary(type).isEmpty());
  }

  void write(String type) {
    CinText text = words.text;
    Quantity last = null;
    for (int number = 0; number < framework.links.size(); number++) {
      Framework.Link link = framework.links.get(number);
      if (link.from().type().equals(type)) {
        if (!link.from().equals(last)) {
          text.gap();
        }
        last = link.from();
        text.line(
            "  "
                + name(number)
                + ": "
                + (last.is("source") ? "new" : words.of(last))
                + " -> "
                + words.of(link.to())
                + " "
                + clock(link));
      }
    }
    transfers(type)
        .forEach(
            transfer ->
                text.gap()
                    .line(
                        "  "
                            + name(transfer)
                            + ": "
                            + ordinary(type).stream()
                                .map(words::of)
                                .collect(Collectors.joining(" | "))
                            + " -> "
                            + words.population(type)
                            + "["
                            + CinText.name(transfer.to().name())
                            + "] at "
                            + rate(transfer.format(), value(transfer), 1, ordinary(type).stream())
                            + " if "
                            + words.member
                            + " == "
                            + CinText.name(transfer.from().name())));
  }

  private String clock(Framework.Link link) {
    Quantity parameter = link.parameter();
    String value = words.here(parameter);
    if (link.from().is("junction")) {
      return "share "
          + (parameter.cell("Minimum Value").number() >= 0 ? value : "max(" + value + ", 0)");
    }
    if (link.from().is("source")) {
      return "flux " + rate("rate", value, parameter.timescale(), Stream.empty());
    }
    return "at "
        + rate(
            parameter.format(),
            value,
            parameter.timescale(),
            framework.links.stream()
                .filter(other -> other.parameter().equals(parameter))
                .map(Framework.Link::from));
  }

  private String rate(String format, String value, double timescale, Stream<Quantity> sources) {
    double parts = Math.rint(1 / timescale);
    String unit =
        timescale == 1
            ? "year"
            : Math.abs(parts * timescale - 1) < 1e-13
                ? "year / " + CinText.number(parts)
                : CinText.number(timescale) + " * year";
    return switch (format) {
      case "duration" -> "lasting(" + value + ", " + unit + ")";
      case "number" ->
          "in_all("
              + value
              + ", "
              + unit
              + ", "
              + sources.map(words::here).collect(Collectors.joining(" + "))
              + ")";
      default -> "each(" + value + ", " + unit + ")";
    };
  }

  /** Returns the people a year on the links with some ends and parameter. An open one is any. */
  String flow(
      String type, @Nullable Quantity from, @Nullable Quantity to, @Nullable Quantity parameter) {
    String population = words.population(type);
    List<String> terms = new ArrayList<>();
    for (int number = 0; number < framework.links.size(); number++) {
      Framework.Link link = framework.links.get(number);
      if ((from == null || link.from().equals(from))
          && (to == null || link.to().equals(to))
          && (parameter == null || link.parameter().equals(parameter))) {
        terms.add("flow(" + population + "." + name(number) + "[" + words.member + "])");
      }
    }
    Quantity state = from != null ? from : to;
    if (parameter == null
        && state != null
        && state.isOrdinary()
        && (to == null || to.equals(state))) {
      transfers(type)
          .forEach(
              transfer -> {
                String flow =
                    "flow("
                        + population
                        + "."
                        + name(transfer)
                        + "["
                        + (from != null ? words.member : CinText.name(transfer.from().name()))
                        + "] where self is "
                        + words.of(state)
                        + ")";
                terms.add(
                    from != null
                        ? flow
                        : "(if "
                            + words.member
                            + " == "
                            + CinText.name(transfer.to().name())
                            + " then "
                            + flow
                            + " else 0)");
              });
    }
    return terms.isEmpty() ? "0" : "yearly(" + String.join(" + ", terms) + ")";
  }
}
