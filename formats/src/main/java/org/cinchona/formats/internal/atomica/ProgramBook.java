package org.cinchona.formats.internal.atomica;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.formats.internal.Sheet;
import org.cinchona.formats.internal.TableException;

/** An Atomica program book: its programmes, and their effects on parameters. */
final class ProgramBook {
  /** What a programme is aimed at, and what it costs. */
  record Programme(
      String name,
      String label,
      List<Databook.Population> populations,
      List<Quantity> compartments,
      Costs costs) {}

  /** A programme's table of spending. The capacity and the saturation may be empty. */
  record Costs(
      Datum spending,
      Datum unitCost,
      boolean isContinuous,
      Datum capacity,
      boolean capacityIsYearly,
      Datum saturation) {}

  /**
   * What programmes do to one parameter in one population.
   *
   * @param outcomes by programme, from the largest change to the smallest
   * @param exceptions the outcomes of exact sets of programmes
   */
  record Effect(
      double baseline,
      String interaction,
      Map<String, Double> outcomes,
      Map<Set<String>, Double> exceptions) {}

  private static final List<String> ROWS =
      List.of("Annual spend", "Unit cost", "Capacity constraint", "Saturation", "Coverage");
  private static final Map<String, String> OTHER_NAMES =
      Map.of("total_spend", "annual_spend", "capacity", "capacity_constraint");
  private static final Set<String> EFFECT_HEADERS =
      Set.of("", "baseline_value", "coverage_interaction", "impact_interaction", "uncertainty");

  final Map<String, Programme> programmes = new LinkedHashMap<>();

  /** By parameter, and then by population. */
  final Map<Quantity, Map<String, Effect>> effects = new LinkedHashMap<>();

  final List<String> notes = new ArrayList<>();

  private final Framework framework;
  private final Databook databook;
  private final Map<String, Map<String, Book.Entry>> tables = new LinkedHashMap<>();
  private final Set<String> currencies = new HashSet<>();

  ProgramBook(Book book, Framework framework, Databook databook) {
    this.framework = framework;
    this.databook = databook;
    List.of("Program targeting", "Spending data", "Program effects")
        .forEach(name -> book.require(name, "program book"));
    readTables(book.sheet("Spending data"));
    readTargets(book);
    tables.forEach(
        (name, rows) ->
            rows.values().stream()
                .filter(row -> !programmes.containsKey(name))
                .forEach(
                    row -> {
                      throw unknown(name, row.header());
                    }));
    readEffects(book.sheet("Program effects"));
  }

  private TableException unknown(String name, Cell cell) {
    return cell.fault(
        "there is no programme '" + name + "'",
        "those of the sheet Program targeting are " + String.join(", ", programmes.keySet()));
  }

  private void readTables(Sheet sheet) {
    Cell header = null;
    Map<String, Book.Entry> rows = new HashMap<>();
    int before = -1;
    for (Sheet.Row row : sheet.rows()) {
      Cell first = Cell.first(sheet, row);
      boolean isFirst = row.number() > before + 1;
      before = row.number();
      if (Databook.isValueHeader(row) || (isFirst && isHeaderOfYears(first))) {
        header = first;
        rows = new HashMap<>();
        if (tables.put(first.text(), rows) != null) {
          throw first.fault("'" + first.text() + "' already has a table", "remove one of them");
        }
      } else if (header != null) {
        Cell name = first.at(header.column());
        String key = OTHER_NAMES.getOrDefault(name.key(), name.key());
        if (rows.put(key, new Book.Entry(header, row)) != null
            && ROWS.stream().map(Sheet::key).anyMatch(key::equals)) {
          throw name.fault(
              "this table already has a row '" + name.text() + "'", "remove one of them");
        }
      }
    }
  }

  /** Every column but those of the years may be left out. */
  private static boolean isHeaderOfYears(Cell first) {
    return !ROWS.stream()
            .map(Sheet::key)
            .toList()
            .contains(OTHER_NAMES.getOrDefault(first.key(), first.key()))
        && IntStream.range(first.column() + 1, first.row().cells().size())
            .mapToObj(first::at)
            .anyMatch(cell -> !cell.isEmpty() && cell.isNumber());
  }

  private Costs costs(Cell programme) {
    Map<String, Book.Entry> table = tables.getOrDefault(programme.text(), Map.of());
    List<Book.Entry> rows =
        ROWS.stream()
            .map(
                name ->
                    Optional.ofNullable(table.get(Sheet.key(name)))
                        .orElseThrow(
                            () ->
                                programme.fault(
                                    "'"
                                        + programme.text()
                                        + "' has no row '"
                                        + name
                                        + "' on the sheet Spending data",
                                    "give it a table with the rows " + String.join(", ", ROWS))))
            .toList();
    for (Book.Entry row : rows.subList(0, 2)) {
      Cell units = row.get("Units");
      if (!units.isEmpty()
          && currencies.add(units.key().replaceAll("_?/.*", ""))
          && currencies.size() > 1) {
        throw units.fault(
            "'" + units.text() + "' is in a second currency", "give all spending and costs in one");
      }
    }
    return new Costs(
        datum(rows.get(0), true, true),
        datum(rows.get(1), true, false),
        isYearly(rows.get(1), false),
        datum(rows.get(2), false, true),
        isYearly(rows.get(2), true),
        datum(rows.get(3), false, false));
  }

  private static boolean isYearly(Book.Entry row, boolean ifBlank) {
    return row.get("Units").isEmpty()
        ? ifBlank
        : row.get("Units").key().replace("_", "").contains("/year");
  }

  private static Datum datum(Book.Entry row, boolean required, boolean mayBeZero) {
    Cell name = new Cell(row.header().sheet(), row.row(), row.header().column());
    Datum datum = Datum.read(row, name);
    if (required && datum.isEmpty()) {
      throw name.fault("this row has no value", "give an assumption, or a value in some year");
    }
    if ((datum.points().isEmpty() ? List.of(datum.constant()) : datum.points().values())
        .stream().anyMatch(value -> value < 0 || (value == 0 && !mayBeZero))) {
      throw name.fault(
          "each value of this row must be " + (mayBeZero ? "0 or more" : "above 0"), "mend it");
    }
    return datum;
  }

  private void readTargets(Book book) {
    Sheet sheet = book.sheet("Program targeting");
    int split =
        sheet.rows().stream()
            .mapToInt(
                row ->
                    row.cells().stream()
                        .map(Sheet::key)
                        .toList()
                        .indexOf("targeted_to_(compartments)"))
            .filter(column -> column >= 0)
            .findFirst()
            .orElseThrow(
                () ->
                    new TableException(
                        sheet.name(),
                        "no cell says 'Targeted to (compartments)'",
                        "write it above the first compartment's column"));
    int previous = -1;
    boolean inFirstTable = true;
    for (Book.Entry entry : book.table("Program targeting", "Abbreviation")) {
      Cell name = entry.get("Abbreviation");
      inFirstTable &= previous < 0 || entry.row().number() == previous + 1;
      previous = entry.row().number();
      if (inFirstTable || tables.containsKey(name.text())) {
        addProgramme(entry, name, split);
      } else {
        notes.add(
            "'"
                + name.text()
                + "' at "
                + name.place()
                + " is below the table and has no spending, so it is no programme.");
      }
    }
    if (programmes.isEmpty()) {
      throw new TableException(
          sheet.name(), "there is no programme", "list one, or import without the program book");
    }
  }

  private void addProgramme(Book.Entry entry, Cell name, int split) {
    List<Databook.Population> populations = new ArrayList<>();
    List<Quantity> compartments = new ArrayList<>();
    for (int column = Math.max(name.column(), entry.get("Display name").column()) + 1;
        column < entry.header().row().cells().size();
        column++) {
      Cell top = entry.header().at(column);
      if (!top.isEmpty() && name.at(column).key().equals("y")) {
        if (column < split) {
          populations.add(population(top));
          continue;
        }
        Quantity compartment = labelled(Quantity.Kind.COMPARTMENT, top);
        if (!compartment.isOrdinary()) {
          throw name.at(column)
              .fault("a programme cannot target a source, sink or junction", "write N here");
        }
        compartments.add(compartment);
      }
    }
    if (populations.isEmpty() || compartments.isEmpty()) {
      throw name.fault(
          "'" + name.text() + "' needs a population and a compartment",
          "mark at least one of each with Y");
    }
    if (programmes.put(
            name.name(),
            new Programme(
                name.name(),
                entry.get("Display name").text(),
                populations,
                compartments,
                costs(name)))
        != null) {
      throw name.fault(
          "the programme '" + name.text() + "' is listed twice", "remove or rename one");
    }
  }

  private Databook.Population population(Cell cell) {
    return named(
        databook.populations,
        Databook.Population::label,
        Databook.Population::name,
        cell,
        "population");
  }

  private Quantity labelled(Quantity.Kind kind, Cell cell) {
    return named(
        framework.all(kind), Quantity::label, Quantity::code, cell, Sheet.key(kind.name()));
  }

  private static <T> T named(
      List<T> all, Function<T, String> label, Function<T, String> code, Cell cell, String kind) {
    return Stream.<Predicate<T>>of(
            item -> label.apply(item).equals(cell.text()),
            item -> Sheet.key(label.apply(item)).equals(cell.key()),
            item -> code.apply(item).equals(cell.text()))
        .flatMap(test -> all.stream().filter(test))
        .findFirst()
        .orElseThrow(
            () ->
                cell.fault(
                    "there is no " + kind + " named '" + cell.text() + "'",
                    "write its whole display name"));
  }

  private void readEffects(Sheet sheet) {
    Cell header = null;
    for (Sheet.Row row : sheet.rows()) {
      Cell first = Cell.first(sheet, row);
      if (Book.has(row, "Baseline value")) {
        header = first;
      } else if (header != null && first.column() == header.column()) {
        addEffect(new Book.Entry(header, row), first);
      }
    }
  }

  private void addEffect(Book.Entry entry, Cell name) {
    Map<String, Double> given = new LinkedHashMap<>();
    for (int column = name.column() + 1; column < entry.header().row().cells().size(); column++) {
      Cell top = entry.header().at(column);
      if (!EFFECT_HEADERS.contains(top.key()) && !Double.isNaN(name.at(column).number())) {
        if (!programmes.containsKey(top.text())) {
          throw unknown(top.text(), top);
        }
        given.put(top.text(), name.at(column).number());
      }
    }
    double baseline = entry.get("Baseline value").number();
    if (Double.isNaN(baseline)) {
      if (given.isEmpty()) {
        return;
      }
      throw entry
          .get("Baseline value")
          .fault("this row has outcomes and no baseline", "give the value without programmes");
    }
    Quantity parameter = target(entry.header());
    Databook.Population population = population(name);
    if (!population.type().equals(parameter.type())) {
      throw name.fault(
          "'" + parameter.code() + "' has no value in '" + population.name() + "'",
          "name a population of the type " + parameter.type());
    }
    Cell interaction = entry.get("Coverage interaction");
    if (!interaction.key().matches("|additive|random|nested")) {
      throw interaction.fault(
          "there is no coverage interaction '" + interaction.text() + "'",
          "write Additive, Random or Nested");
    }
    Map<String, Double> outcomes = new LinkedHashMap<>();
    given.entrySet().stream()
        .sorted(Comparator.comparingDouble(outcome -> -Math.abs(outcome.getValue() - baseline)))
        .forEach(outcome -> outcomes.put(outcome.getKey(), outcome.getValue()));
    Effect effect =
        new Effect(
            baseline,
            interaction.isEmpty() ? "additive" : interaction.key(),
            outcomes,
            exceptions(entry.get("Impact interaction"), given.keySet()));
    if (effects
            .computeIfAbsent(parameter, unused -> new LinkedHashMap<>())
            .put(population.name(), effect)
        != null) {
      throw name.fault(
          "'" + parameter.code() + "' already has a row for this population", "remove one of them");
    }
  }

  private Quantity target(Cell corner) {
    Quantity parameter = labelled(Quantity.Kind.PARAMETER, corner);
    if (!parameter.cell("Targetable").flag()) {
      throw corner.fault(
          "'" + parameter.code() + "' is not targetable",
          "write y under Targetable in the framework");
    }
    if (parameter.is("derivative") && parameter.format().matches("rate|probability|number")) {
      throw corner.fault(
          "a programme cannot act on a derivative with the format " + parameter.format(),
          "clear the Format of '" + parameter.code() + "'");
    }
    if (parameter.format().equals("number") && framework.sources(parameter).findAny().isEmpty()) {
      throw corner.fault(
          "'"
              + parameter.code()
              + "' is a number that drives no link, so a programme's share has no one to apply to",
          "put it in the transitions, or change its format");
    }
    return parameter;
  }

  private static Map<Set<String>, Double> exceptions(Cell cell, Set<String> acting) {
    Map<Set<String>, Double> exceptions = new LinkedHashMap<>();
    for (String item : cell.key().equals("best") ? List.<String>of() : cell.names()) {
      String[] sides = item.split("=", -1);
      Set<String> set =
          Arrays.stream(sides[0].split("\\+", -1)).map(String::strip).collect(Collectors.toSet());
      if (sides.length != 2
          || !sides[1].strip().matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?")
          || !acting.containsAll(set)) {
        throw cell.fault(
            "'" + item + "' is no outcome of programmes that act in this row",
            "write best, or a list such as P+Q=0.8 of " + String.join(", ", acting));
      }
      exceptions.put(set, Double.parseDouble(sides[1].strip()));
    }
    return exceptions;
  }
}
