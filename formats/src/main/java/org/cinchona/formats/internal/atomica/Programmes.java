package org.cinchona.formats.internal.atomica;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.formats.internal.CinText;

/** Writes a program book's spending, its coverage and its effects on parameters. */
final class Programmes {
  /**
   * A program book, and the years in which its programmes run.
   *
   * @param until infinite if they never stop
   */
  record Given(ProgramBook book, double from, double until) {}

  private final Given given;
  private final Framework framework;
  private final Vocabulary words;
  private final ImportedTables tables;
  private final String set;

  Programmes(Given given, Framework framework, Vocabulary words, ImportedTables tables) {
    this.given = given;
    this.framework = framework;
    this.words = words;
    this.tables = tables;
    words.text.reserve(framework.types);
    set = words.text.fresh("programme");
  }

  private String name(String wanted) {
    return words.of(List.of("programmes", wanted), wanted);
  }

  private String here(String wanted) {
    return name(wanted) + "[" + words.member + "]";
  }

  /** Returns a parameter's value, which programmes replace while they run. */
  String replace(Quantity parameter, String otherwise) {
    Map<String, ProgramBook.Effect> effects =
        given.book().effects.getOrDefault(parameter, Map.of());
    if (effects.isEmpty() || parameter.cell("Function").text().matches("(SRC|TGT)_POP_.*")) {
      return otherwise;
    }
    Map<String, List<String>> members = new LinkedHashMap<>();
    effects.forEach(
        (member, effect) ->
            members
                .computeIfAbsent(
                    new Outcome(effect, name("coverage")).text(), unused -> new ArrayList<>())
                .add(member));
    String outcome = name(parameter.code() + "_outcome");
    words.text.line("let " + outcome + words.each(parameter.type()) + " =");
    members.forEach(
        (value, those) ->
            words.text.line("  if " + words.among(those) + " then " + value + " else"));
    words.text.line("  0");
    String units =
        switch (parameter.format()) {
          case "rate", "probability" -> " / dt";
          case "number" ->
              " * ("
                  + framework.sources(parameter).map(words::here).collect(Collectors.joining(" + "))
                  + ") / dt";
          default -> "";
        };
    return "if "
        + name("programmes_on")
        + " and ("
        + words.among(effects.keySet())
        + ") then "
        + outcome
        + "["
        + words.member
        + "]"
        + units
        + " else "
        + otherwise;
  }

  /** Writes all but the effects, and returns what the user should know. */
  List<String> write() {
    CinText text =
        words
            .text
            .section("Programmes")
            .line("import \"library:programmes.cin\"")
            .gap()
            .line("set " + set);
    given
        .book()
        .programmes
        .values()
        .forEach(
            programme ->
                text.line(
                    set
                        + " "
                        + CinText.name(programme.name())
                        + " "
                        + CinText.quoted(programme.label())));
    text.gap()
        .doc("With 0, no programme runs.")
        .line("param " + name("programmes") + " = 1 in [0, 1]")
        .line("param " + name("programmes_from") + " = " + CinText.number(given.from()));
    String until = "";
    if (Double.isFinite(given.until())) {
      text.line("param " + name("programmes_until") + " = " + CinText.number(given.until()));
      until = " and t <= " + name("programmes_until") + " + 1e-9";
    }
    text.line(
        "let "
            + name("programmes_on")
            + " = "
            + name("programmes")
            + " > 0 and t >= "
            + name("programmes_from")
            + " - 1e-9"
            + until);
    List<String> notes = new ArrayList<>(given.book().notes);
    writeCoverage(writeSpending(notes));
    text.gap()
        .line("scenario default_budget { }")
        .line("scenario no_programmes { " + name("programmes") + " = 0 }");
    Stream.of("spending", "spending_factor", "total_spending", "coverage")
        .filter(wanted -> !name(wanted).equals(wanted))
        .forEach(
            wanted ->
                notes.add(
                    "The workbooks use the name '"
                        + wanted
                        + "', so that of the programmes is "
                        + name(wanted)
                        + "."));
    return notes;
  }

  private Map<List<String>, Datum> rows(Function<ProgramBook.Costs, Datum> row) {
    Map<List<String>, Datum> rows = new LinkedHashMap<>();
    given
        .book()
        .programmes
        .forEach(
            (name, programme) -> {
              Datum datum = row.apply(programme.costs());
              rows.put(List.of(name), datum.isEmpty() ? Datum.of(datum.cell(), 0) : datum);
            });
    return rows;
  }

  private String series(String name, Function<ProgramBook.Costs, Datum> row) {
    return tables.declareStepped(name, set, rows(row));
  }

  private String flag(String name, Predicate<ProgramBook.Costs> test) {
    return series(name, costs -> Datum.of(costs.spending().cell(), test.test(costs) ? 1 : 0));
  }

  private Datum atStart(ProgramBook.Costs costs) {
    NavigableMap<Double, Double> points = costs.spending().points();
    return Datum.of(
        costs.spending().cell(),
        points.isEmpty()
            ? costs.spending().constant()
            : Objects.requireNonNullElse(points.floorEntry(given.from()), points.firstEntry())
                .getValue());
  }

  /** Returns the spending of a programme in the year at hand. */
  private String writeSpending(List<String> notes) {
    CinText text = words.text;
    text.gap().doc("Each programme's spending a year, from the start of programmes on.");
    tables.declareAmounts(name("spending"), set, rows(this::atStart));
    text.line("param " + name("spending_factor") + " = 1 in [0, infinity]")
        .doc("The yearly budget at the start of programmes.")
        .line(
            "output "
                + name("total_spending")
                + " = "
                + name("programmes")
                + " * "
                + name("spending_factor")
                + " * sum("
                + words.member
                + " in "
                + set
                + ": "
                + here("spending")
                + ")");
    List<String> changing =
        given.book().programmes.values().stream()
            .filter(
                programme ->
                    programme.costs().spending().points().tailMap(given.from()).values().stream()
                        .anyMatch(value -> value != atStart(programme.costs()).constant()))
            .map(ProgramBook.Programme::name)
            .toList();
    if (changing.isEmpty()) {
      return here("spending");
    }
    notes.add(
        "The spending of "
            + String.join(", ", changing)
            + " changes after "
            + CinText.number(given.from())
            + ". It follows the book while '"
            + name("spending")
            + "' is left as it is. Any other value holds in all years.");
    text.gap().comment("Spending that is left as it is follows the book's later changes.");
    String first = series("first_spending", this::atStart);
    String book = series("book_spending", ProgramBook.Costs::spending);
    return "(if "
        + here("spending")
        + " == "
        + first
        + " then "
        + book
        + " else "
        + here("spending")
        + ")";
  }

  private void writeCoverage(String spending) {
    CinText text = words.text.gap();
    String reached =
        "people_reached("
            + name("spending_factor")
            + " * "
            + spending
            + ", "
            + series("unit_cost", ProgramBook.Costs::unitCost)
            + ", "
            + flag("is_continuous", ProgramBook.Costs::isContinuous)
            + ", dt)";
    List<ProgramBook.Programme> all = List.copyOf(given.book().programmes.values());
    if (all.stream().anyMatch(programme -> !programme.costs().capacity().isEmpty())) {
      reached =
          "min("
              + reached
              + ", if "
              + flag("has_capacity", costs -> !costs.capacity().isEmpty())
              + " == 0 then infinity else "
              + series("capacity", ProgramBook.Costs::capacity)
              + " * (if "
              + flag("capacity_is_yearly", ProgramBook.Costs::capacityIsYearly)
              + " > 0 then dt else 1))";
    }
    String saturation = series("saturation", ProgramBook.Costs::saturation);
    text.line("let " + name("reached") + words.each(set) + " = " + reached)
        .gap()
        .line("let " + name("eligible") + words.each(set) + " =");
    all.forEach(
        programme ->
            text.line(
                "  if "
                    + words.among(List.of(programme.name()))
                    + " then "
                    + eligible(programme)
                    + " else"));
    text.line("  0")
        .gap()
        .doc(
            "The share of the eligible whom a programme covers. For a one-off programme, that is in"
                + " one step.")
        .line(
            "output "
                + name("coverage")
                + words.each(set)
                + " = if "
                + name("programmes_on")
                + " then share_covered("
                + here("reached")
                + ", "
                + here("eligible")
                + ", "
                + saturation
                + ") else 0");
  }

  private String eligible(ProgramBook.Programme programme) {
    return programme.populations().stream()
        .flatMap(
            population ->
                programme.compartments().stream()
                    .filter(compartment -> compartment.type().equals(population.type()))
                    .map(
                        compartment ->
                            words.of(compartment) + "[" + CinText.name(population.name()) + "]"))
        .reduce((a, b) -> a + " + " + b)
        .orElse("0");
  }
}
