package org.cinchona.formats.internal.atomica;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.formats.internal.Sheet;
import org.cinchona.formats.internal.TableException;

/** An Atomica databook: its populations, and its values for a framework's quantities. */
final class Databook {
  /** A population, by its abbreviation. */
  record Population(String name, String label, String type) {}

  /** A move between two populations of one type. */
  record Transfer(
      String code, String label, Population from, Population to, String format, Datum datum) {}

  private static final List<String> SPECIAL =
      List.of("population_definitions", "interactions", "transfers");
  private static final Map<String, Double> YEARS =
      Map.of(
          "day",
          1 / 365.0,
          "week",
          1 / 52.0,
          "fortnight",
          1 / 26.0,
          "month",
          1 / 12.0,
          "quarter",
          0.25,
          "year",
          1.0);
  private static final Pattern UNITS =
      Pattern.compile("(.*?)_?(?:\\((?:per_?)?([\\d.]*)_?(.*?)s?\\))?");

  final List<Population> populations = new ArrayList<>();
  final List<Transfer> transfers = new ArrayList<>();

  /** By code name, and then by one population or by a pair. */
  final Map<String, Map<List<String>, Datum>> values = new LinkedHashMap<>();

  private final Map<String, Cell> headers = new HashMap<>();
  private final Framework framework;
  private final Book book;

  Databook(Book book, Framework framework) {
    this.book = book;
    this.framework = framework;
    book.require("Population Definitions", "databook");
    for (Book.Entry entry : book.table("Population Definitions", "Abbreviation")) {
      Cell name = entry.get("Abbreviation");
      if (populations.stream().anyMatch(other -> other.name().equals(name.text()))) {
        throw name.fault(
            "the population '" + name.text() + "' is listed twice", "remove or rename one");
      }
      populations.add(
          new Population(
              name.name(),
              entry.get("Full Name").text(),
              framework.type(entry.get("Population type"))));
    }
    if (populations.isEmpty()) {
      throw new TableException(
          book.sheet("Population Definitions").name(),
          "there is no population",
          "list at least one");
    }
    book.sheets.forEach(
        (name, sheet) -> {
          if (!SPECIAL.contains(name)) {
            readValues(sheet);
          }
        });
    readPairs(book.sheet("Interactions"), this::addWeight);
    readPairs(book.sheet("Transfers"), this::addTransfer);
  }

  List<String> members(String type) {
    return populations.stream()
        .filter(population -> population.type().equals(type))
        .map(Population::name)
        .toList();
  }

  private Optional<Population> population(Cell cell) {
    return populations.stream()
        .filter(population -> population.name().equals(cell.text()))
        .findFirst()
        .or(
            () ->
                populations.stream()
                    .filter(population -> Sheet.key(population.name()).equals(cell.key()))
                    .findFirst());
  }

  private Population population(Cell cell, String type) {
    return population(cell)
        .filter(population -> population.type().equals(type))
        .orElseThrow(
            () ->
                cell.fault(
                    "there is no population '" + cell.text() + "' of the type " + type,
                    "those of that type are " + String.join(", ", members(type))));
  }

  static boolean isValueHeader(Sheet.Row row) {
    return Stream.of("Units", "Uncertainty", "Constant", "Assumption")
        .anyMatch(header -> Book.has(row, header));
  }

  /** Tells a row of data from a remark, which has no unit and no number under a header. */
  private static boolean holdsValues(Book.Entry entry) {
    Cell header = entry.header();
    return !entry.get("Units").raw().isEmpty()
        || IntStream.range(0, header.row().cells().size())
            .anyMatch(
                column ->
                    new Cell(header.sheet(), entry.row(), column).isNumber()
                        && (header.at(column).isNumber()
                            || column == entry.get("Constant").column()
                            || column == entry.get("Assumption").column()));
  }

  private Optional<Quantity> titled(Cell title) {
    List<Quantity> candidates =
        framework.quantities.values().stream()
            .filter(quantity -> quantity.kind() != Quantity.Kind.INTERACTION)
            .toList();
    return Stream.<Predicate<Quantity>>of(
            quantity -> quantity.label().equals(title.raw()),
            quantity -> quantity.code().equals(title.raw()),
            quantity -> Sheet.key(quantity.label()).equals(Sheet.key(title.raw())))
        .flatMap(test -> candidates.stream().filter(test))
        .findFirst();
  }

  private void readValues(Sheet sheet) {
    Cell header = null;
    Quantity quantity = null;
    for (Sheet.Row row : sheet.rows()) {
      Cell first = Cell.first(sheet, row);
      if (population(first).isEmpty()
          && (isValueHeader(row)
              || (titled(first).isPresent() && first.at(first.column() + 1).isNumber()))) {
        header = first;
        quantity =
            titled(first)
                .orElseThrow(
                    () ->
                        first.fault(
                            "the framework has no quantity named '" + first.text() + "'",
                            "write its whole display name, or its code name"));
        Cell earlier = headers.put(quantity.code(), first);
        if (earlier != null) {
          throw first.fault(
              "'" + quantity.code() + "' already has a table, at " + earlier.place(),
              "remove one of them");
        }
      } else if (header != null && quantity != null) {
        addRow(quantity, new Book.Entry(header, row), first.at(header.column()));
      }
    }
  }

  private void addRow(Quantity quantity, Book.Entry entry, Cell name) {
    if (!name.isEmpty() && (population(name).isPresent() || holdsValues(entry))) {
      checkUnits(quantity, entry.get("Units"));
      boolean all = population(name).isEmpty() && name.key().equals("all");
      for (String member :
          all ? members(quantity.type()) : List.of(population(name, quantity.type()).name())) {
        put(quantity.code(), List.of(member), Datum.read(entry, name));
      }
    }
  }

  private void put(String code, List<String> key, Datum datum) {
    Datum earlier = values.computeIfAbsent(code, unused -> new LinkedHashMap<>()).put(key, datum);
    if (earlier != null) {
      throw datum
          .cell()
          .fault(
              String.join(" to ", key) + " already has a row, at " + earlier.cell().place(),
              "remove one of them");
    }
  }

  /** Units only restate the framework. */
  private static void checkUnits(Quantity quantity, Cell cell) {
    String format =
        quantity.kind() == Quantity.Kind.PARAMETER
            ? quantity.format()
            : quantity.cell("Denominator").isEmpty() ? "number" : "fraction";
    Matcher units = UNITS.matcher(cell.key());
    if (cell.isEmpty()
        || (cell.key().equals(format) && quantity.timescale() == 1)
        || !units.matches()) {
      return;
    }
    double years =
        units.group(3) == null
            ? quantity.timescale()
            : YEARS.getOrDefault(units.group(3), Double.NaN)
                * (units.group(2).matches("\\d+(\\.\\d+)?")
                    ? Double.parseDouble(units.group(2))
                    : 1);
    boolean fits =
        format.isEmpty() ? cell.key().matches("n\\.?a\\.?") : units.group(1).equals(format);
    if (!fits || !(Math.abs(years / quantity.timescale() - 1) < 0.01)) {
      throw cell.fault(
          "the units are '"
              + cell.text()
              + "', but in the framework '"
              + quantity.code()
              + "' has "
              + (format.isEmpty()
                  ? "no format"
                  : "the format "
                      + format
                      + " and a timescale of "
                      + (float) quantity.timescale()
                      + " years"),
          "give the values in the framework's units, and say so here; nothing is converted");
    }
  }

  /** Hands each row of a pair of populations to a reader, with the row that names its item. */
  private static void readPairs(Sheet sheet, BiConsumer<Book.Entry, Book.Entry> reader) {
    Cell naming = null;
    Book.Entry item = null;
    Cell header = null;
    for (Sheet.Row row : sheet.rows()) {
      Cell first = Cell.first(sheet, row);
      if (Book.has(row, "Abbreviation")) {
        naming = first;
        item = null;
        header = null;
      } else if (naming != null && item == null) {
        item = new Book.Entry(naming, row);
      } else if (naming != null && isValueHeader(row)) {
        header = first.at(naming.column());
      } else if (item != null && header != null) {
        Book.Entry entry = new Book.Entry(header, row);
        Cell from = first.at(header.column());
        if (!from.isEmpty() && !from.text().matches("\\.\\.\\.|…") && holdsValues(entry)) {
          reader.accept(item, entry);
        }
      }
    }
  }

  private static Cell sender(Book.Entry row) {
    return new Cell(row.header().sheet(), row.row(), row.header().column());
  }

  private void addWeight(Book.Entry item, Book.Entry row) {
    Cell code = item.get("Abbreviation");
    Quantity interaction = framework.find(code.text(), code, Quantity.Kind.INTERACTION);
    Cell from = sender(row);
    put(
        interaction.code(),
        List.of(
            population(from, interaction.type()).name(),
            population(from.at(from.column() + 2), targetType(interaction)).name()),
        filled(Datum.read(row, from)));
  }

  private static Datum filled(Datum datum) {
    if (datum.isEmpty()) {
      throw datum.cell().fault("this row has no value", "give a constant, or a value in some year");
    }
    return datum;
  }

  String targetType(Quantity interaction) {
    return framework.type(interaction.cell("To population type"));
  }

  private void addTransfer(Book.Entry item, Book.Entry row) {
    Cell sender = sender(row);
    Population from = population(sender, framework.type(item.get("From population type")));
    Population to = population(sender.at(sender.column() + 2), from.type());
    Cell units = row.get("Units");
    String format = units.key().replaceAll("[_(].*", "");
    if (!units.key().matches("(number|probability|rate|duration)(_?\\((per_?)?years?\\))?")) {
      throw units.fault(
          "a transfer cannot have the units '" + units.text() + "'",
          "write Number, Probability or Rate (per year), or Duration (years)");
    }
    String code = item.get("Abbreviation").name() + "_" + from.name() + "_to_" + to.name();
    if (transfers.stream().anyMatch(other -> other.code().equals(code))) {
      throw sender.fault("this transfer already has a row", "remove one of them");
    }
    transfers.add(
        new Transfer(
            code, item.get("Full Name").text(), from, to, format, filled(Datum.read(row, sender))));
  }

  /** Returns a quantity's value in one population. The default stands in for a whole table. */
  Optional<Datum> find(Quantity quantity, String population) {
    return (headers.containsKey(quantity.code())
            ? Optional.ofNullable(
                values.getOrDefault(quantity.code(), Map.of()).get(List.of(population)))
            : Optional.of(
                Datum.of(quantity.cell("Default Value"), quantity.cell("Default Value").number())))
        .filter(datum -> !datum.isEmpty());
  }

  Datum get(Quantity quantity, String population) {
    return find(quantity, population)
        .orElseThrow(
            () -> {
              Datum row = values.getOrDefault(quantity.code(), Map.of()).get(List.of(population));
              return (row != null
                      ? row.cell()
                      : headers.getOrDefault(quantity.code(), quantity.cell("Code Name")))
                  .fault(
                      "'"
                          + quantity.code()
                          + "' has no value for '"
                          + population
                          + "' in "
                          + book.file,
                      "give a constant, or a value in some year");
            });
  }

  /** Returns a quantity's rows: one for each population of its type, or for each pair. */
  Map<List<String>, Datum> rows(Quantity quantity) {
    Map<List<String>, Datum> rows = new LinkedHashMap<>();
    for (String from : members(quantity.type())) {
      if (quantity.kind() != Quantity.Kind.INTERACTION) {
        rows.put(List.of(from), get(quantity, from));
        continue;
      }
      boolean listed =
          book.sheet("Interactions").rows().stream()
              .anyMatch(row -> row.cells().contains(quantity.code()));
      Cell fallback = quantity.cell("Default Value");
      if (!listed && Double.isNaN(fallback.number())) {
        throw quantity.fault(
            "'" + quantity.code() + "' has no table in " + book.file,
            "add one, or a default value");
      }
      for (String to : members(targetType(quantity))) {
        rows.put(
            List.of(from, to),
            values
                .getOrDefault(quantity.code(), Map.of())
                .getOrDefault(
                    List.of(from, to), Datum.of(fallback, listed ? 0 : fallback.number())));
      }
    }
    return rows;
  }
}
