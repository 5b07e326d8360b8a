package org.cinchona.formats.internal.atomica;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.formats.internal.CinText;
import org.jspecify.annotations.Nullable;

/**
 * Writes the states and transitions of each population, and the formulas that read their flows.
 *
 * <p>A timed compartment has a state for each step that is left of the stay. Those whom no link
 * takes move down by one in each step, and leave by the flush link from the last.
 */
final class Links {
  /** The slot of a state that is not timed. */
  private static final int PLAIN = 0;

  /** The slot of those in a junction at the start, who are spread over a timed compartment. */
  private static final int STARTING = -1;

  /** A transition that stands for all or part of a link. */
  private record Transition(String name, String from, String to, String clock) {}

  private final Framework framework;
  private final Databook databook;
  private final Vocabulary words;
  private final DurationGroups groups;

  Links(Framework framework, Databook databook, Vocabulary words, DurationGroups groups) {
    this.framework = framework;
    this.databook = databook;
    this.words = words;
    this.groups = groups;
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

  private static String suffix(int slot) {
    return slot == PLAIN ? "" : slot == STARTING ? "_at_start" : "_" + slot;
  }

  private String state(Quantity compartment, int slot) {
    return slot == PLAIN
        ? words.of(compartment)
        : words.of(List.of("slot", compartment.code(), slot), compartment.code() + suffix(slot));
  }

  private List<Integer> slots(Quantity compartment) {
    IntStream slots =
        groups.holds(compartment)
            ? IntStream.rangeClosed(
                compartment.is("junction") ? 2 : 1, groups.mostSlots(compartment))
            : IntStream.of(PLAIN);
    if (!groups.leadsToTimed(compartment) || !startsInJunctions(compartment.type())) {
      return slots.boxed().toList();
    }
    boolean entered = framework.links.stream().anyMatch(link -> link.to().equals(compartment));
    return IntStream.concat(entered ? slots : IntStream.empty(), IntStream.of(STARTING))
        .boxed()
        .toList();
  }

  private boolean startsInJunctions(String type) {
    return framework.quantities.values().stream()
        .filter(quantity -> quantity.type().equals(type) && quantity.initialises())
        .flatMap(quantity -> framework.compartmentsOf(quantity).stream())
        .anyMatch(part -> part.is("junction"));
  }

  List<String> states(String type) {
    return Stream.concat(
            framework.all(Quantity.Kind.COMPARTMENT, type).stream()
                .filter(part -> !part.is("source"))
                .flatMap(part -> slots(part).stream().map(slot -> state(part, slot))),
            transfers(type)
                .flatMap(
                    transfer ->
                        ordinary(type).stream()
                            .flatMap(part -> departures(transfer, part).stream()))
                .map(Transition::to))
        .toList();
  }

  /** Returns the people in a compartment. */
  String size(Quantity compartment) {
    return slots(compartment).stream()
        .filter(slot -> slot == PLAIN || !compartment.is("junction"))
        .map(
            slot ->
                words.population(compartment.type())
                    + "."
                    + state(compartment, slot)
                    + "["
                    + words.member
                    + "]")
        .reduce((a, b) -> a + " + " + b)
        .orElse("0");
  }

  /** Returns the items of {@code initial} that put some people in a compartment. */
  List<String> starting(Quantity compartment, String people) {
    if (groups.leadsToTimed(compartment)) {
      return List.of(state(compartment, STARTING) + " = " + people);
    }
    return slots(compartment).stream()
        .map(slot -> state(compartment, slot) + " = " + spread(compartment, slot, people))
        .toList();
  }

  private String spread(Quantity compartment, int slot, String amount) {
    return slot == PLAIN
        ? amount
        : words.byMember(
            groups.slots(compartment), count -> slot <= count ? amount + " / " + count : "0");
  }

  void write(String type) {
    CinText text = words.text;
    Quantity last = null;
    for (int number = 0; number < framework.links.size(); number++) {
      Quantity from = framework.links.get(number).from();
      if (from.type().equals(type)) {
        if (!from.equals(last)) {
          text.gap();
        }
        last = from;
        for (int slot : slots(from)) {
          transitions(number, slot).forEach(this::write);
        }
      }
    }
    for (Quantity timed : ordinary(type).stream().filter(groups::holds).toList()) {
      text.gap();
      for (int slot = 2; slot <= groups.mostSlots(timed); slot++) {
        write(
            new Transition(
                words.of(
                    List.of("stays", timed.code(), slot), timed.code() + "_stays" + suffix(slot)),
                state(timed, slot),
                state(timed, slot - 1),
                rest(timed, slot)));
      }
    }
    transfers(type).forEach(transfer -> write(transfer, type));
  }

  private void write(Transition transition) {
    words.text.line(
        "  "
            + transition.name()
            + ": "
            + transition.from()
            + " -> "
            + transition.to()
            + " "
            + transition.clock());
  }

  private String within(Databook.Population population) {
    return " if " + words.among(List.of(population.name()));
  }

  private void write(Databook.Transfer transfer, String type) {
    words.text.gap();
    String to = words.population(type) + "[" + CinText.name(transfer.to().name()) + "]";
    String plain =
        ordinary(type).stream()
            .filter(part -> !groups.holds(part))
            .map(words::of)
            .collect(Collectors.joining(" | "));
    if (!plain.isEmpty()) {
      write(
          new Transition(
              name(transfer), plain, to, "at " + rate(transfer) + within(transfer.from())));
    }
    for (Quantity timed : ordinary(type)) {
      int slot = 2;
      // A move cannot change both stratum and state, so it passes through a junction.
      for (Transition departure : departures(transfer, timed)) {
        String via = departure.to();
        int arrival =
            Math.max(
                1, Math.min(slot++, groups.slots(timed).getOrDefault(transfer.to().name(), 1)) - 1);
        write(departure);
        write(
            new Transition(
                words.of(List.of("moves", via), "moves"),
                via,
                to,
                "share 1" + within(transfer.from())));
        write(
            new Transition(
                words.of(List.of("arrives", via), "arrives"),
                via,
                state(timed, arrival),
                "share 1 if " + words.member + " != " + CinText.name(transfer.from().name())));
      }
    }
  }

  /** Returns a transfer's ways out of a compartment, if that is timed. */
  private List<Transition> departures(Databook.Transfer transfer, Quantity timed) {
    return IntStream.rangeClosed(2, groups.slots(timed).getOrDefault(transfer.from().name(), 0))
        .mapToObj(
            slot -> {
              String label = timed.code() + suffix(slot) + "_" + transfer.code();
              return new Transition(
                  words.of(List.of("departs", label), "move_" + label),
                  state(timed, slot),
                  words.of(List.of("moving", label), label),
                  "at " + rate(transfer) + within(transfer.from()));
            })
        .toList();
  }

  /** Returns what a link does to one slot of its source. */
  private List<Transition> transitions(int number, int slot) {
    Framework.Link link = framework.links.get(number);
    Quantity to = link.to();
    if (link.isFlush() ? slot != 1 : slot == 1 && groups.keepsClock(link)) {
      return List.of();
    }
    String clock = link.isFlush() ? rest(link.from(), slot) : clock(link);
    Map<Integer, String> clocks = new LinkedHashMap<>();
    if (slot == STARTING && groups.leadsToTimed(to)) {
      clocks.put(STARTING, clock);
    } else if (!groups.holds(to)) {
      clocks.put(PLAIN, clock);
    } else if (slot == STARTING) {
      slots(to).forEach(each -> clocks.put(each, "share (" + spread(to, each, share(link)) + ")"));
    } else if (groups.keepsClock(link)) {
      clocks.put(to.is("junction") ? slot : slot - 1, clock);
    } else {
      Map<Integer, List<String>> members = Vocabulary.membersBy(groups.slots(to));
      members.forEach(
          (count, those) ->
              clocks.put(count, clock + (members.size() == 1 ? "" : " if " + words.among(those))));
    }
    String name = link.from().code() + (link.isFlush() ? "" : suffix(slot)) + "_to_" + to.code();
    return clocks.entrySet().stream()
        .map(
            entry ->
                new Transition(
                    words.of(
                        List.of(number, slot, entry.getKey()),
                        name + (clocks.size() == 1 ? "" : suffix(entry.getKey()))),
                    link.from().is("source") ? "new" : state(link.from(), slot),
                    state(to, entry.getKey()),
                    entry.getValue()))
        .toList();
  }

  /** Returns the clock that takes all whom no link or transfer takes from a slot. */
  private String rest(Quantity timed, int slot) {
    Stream<String> links =
        framework.links.stream()
            .filter(
                link ->
                    link.from().equals(timed)
                        && !link.isFlush()
                        && (slot > 1 || !groups.keepsClock(link)))
            .map(this::rate);
    Stream<String> moves =
        transfers(timed.type())
            .filter(transfer -> slot > 1)
            .map(
                transfer ->
                    "(" + within(transfer.from()).strip() + " then " + rate(transfer) + " else 0)");
    String others =
        Stream.concat(links, moves).map(rate -> " - " + rate).collect(Collectors.joining());
    return others.isEmpty() ? "at 1 / step" : "at max(0, 1 / step" + others + ")";
  }

  private String clock(Framework.Link link) {
    return link.from().is("junction")
        ? "share " + share(link)
        : (link.from().is("source") ? "flux " : "at ") + rate(link);
  }

  private String share(Framework.Link link) {
    Quantity parameter = link.parameter();
    if (parameter == null) {
      return "max(0, 1"
          + framework.links.stream()
              .filter(other -> other.from().equals(link.from()) && other.parameter() != null)
              .map(other -> " - " + share(other))
              .collect(Collectors.joining())
          + ")";
    }
    return parameter.cell("Minimum Value").number() >= 0
        ? words.here(parameter)
        : "max(" + words.here(parameter) + ", 0)";
  }

  private String rate(Framework.Link link) {
    Quantity parameter = Objects.requireNonNull(link.parameter());
    return rate(
        link.from().is("source") ? "rate" : parameter.format(),
        words.here(parameter),
        parameter.timescale(),
        framework.sources(parameter));
  }

  private String rate(Databook.Transfer transfer) {
    return rate(transfer.format(), value(transfer), 1, ordinary(transfer.from().type()).stream());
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
    String start = "flow(" + words.population(type) + ".";
    List<String> terms = new ArrayList<>();
    for (int number = 0; number < framework.links.size(); number++) {
      Framework.Link link = framework.links.get(number);
      if ((from == null || link.from().equals(from))
          && (to == null || link.to().equals(to))
          && (parameter == null || parameter.equals(link.parameter()))) {
        for (int slot : slots(link.from())) {
          (slot == STARTING ? List.<Transition>of() : transitions(number, slot))
              .forEach(
                  transition -> terms.add(start + transition.name() + "[" + words.member + "])"));
        }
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
                String sender =
                    "["
                        + (from != null ? words.member : CinText.name(transfer.from().name()))
                        + "]";
                String flow =
                    groups.holds(state)
                        ? departures(transfer, state).stream()
                            .map(departure -> start + departure.name() + sender + ")")
                            .reduce((a, b) -> a + " + " + b)
                            .orElse("0")
                        : start
                            + name(transfer)
                            + sender
                            + " where self is "
                            + words.of(state)
                            + ")";
                terms.add(
                    from != null
                        ? flow
                        : "(" + within(transfer.to()).strip() + " then " + flow + " else 0)");
              });
    }
    return terms.isEmpty() ? "0" : "yearly(" + String.join(" + ", terms) + ")";
  }
}
