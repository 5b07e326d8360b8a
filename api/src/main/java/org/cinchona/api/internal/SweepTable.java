package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.formats.internal.DelimitedText;
import org.cinchona.formats.internal.Sheet;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Unit;

/** Reads the points of a sweep, or the draws of a posterior, from a user's table. */
final class SweepTable {
  private SweepTable() {}

  /**
   * Returns the points, and adds an axis for each column. With {@code declared}, a plain number is
   * in its parameter's declared unit.
   */
  static List<double[]> read(
      Path file, ModelTables model, List<Sweep.Axis> axes, boolean declared, Consumer<String> warn)
      throws IOException {
    Location location = new Location.OnDisk(file, SweepTable.class.getClassLoader());
    byte[] bytes = location.read();
    TableRead.checkSize(location, bytes, "split the sweep");
    Sheet sheet = DelimitedText.read(file.toString(), Source.decode(file.toString(), bytes).text());
    List<String> names = Quantities.names(model);
    Function<String, List<String>> matches =
        cell ->
            names.contains(Quantities.dotted(cell))
                ? List.of(Quantities.dotted(cell))
                : names.stream()
                    .filter(name -> Sheet.key(name).equals(Sheet.key(Quantities.dotted(cell))))
                    .toList();
    int top = sheet.headerRow(cell -> !matches.apply(cell).isEmpty());
    Sheet.Row header = sheet.rows().get(top);
    List<Sheet.Row> rows = sheet.rows().subList(top + 1, sheet.rows().size());
    int width = sheet.rows().stream().skip(top).mapToInt(row -> row.cells().size()).max().orElse(0);
    int[] filled =
        IntStream.range(0, width)
            .filter(
                column ->
                    sheet.rows().stream().skip(top).anyMatch(row -> !row.cell(column).isEmpty()))
            .toArray();
    // Other programs keep a chain or a weight beside their draws.
    IntPredicate known = column -> !matches.apply(header.cell(column)).isEmpty();
    int[] columns =
        declared && Arrays.stream(filled).anyMatch(known)
            ? Arrays.stream(filled).filter(known).toArray()
            : filled;
    Arrays.stream(filled)
        .filter(column -> Arrays.binarySearch(columns, column) < 0)
        .forEach(
            column ->
                warn.accept(
                    "warning: "
                        + file
                        + ", column "
                        + (column + 1)
                        + ": '"
                        + header.cell(column)
                        + "' names no parameter, and is left out\n"));
    for (int column : columns) {
      List<String> found = matches.apply(header.cell(column));
      if (found.size() != 1) {
        throw sheet.fault(
            header,
            column,
            "'"
                + header.cell(column)
                + "' names "
                + (found.isEmpty() ? "no parameter" : "several parameters"),
            Spelling.suggest(
                header.cell(column),
                names,
                "head each column with a parameter, spelt as in --set"));
      }
      axes.add(new Sweep.Axis(found.get(0), Quantities.parameters(model, "--table", found.get(0))));
    }
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, columns.length)
                    .mapToDouble(i -> value(sheet, row, columns[i], model, axes.get(i), declared))
                    .toArray())
        .toList();
  }

  private static double value(
      Sheet sheet,
      Sheet.Row row,
      int column,
      ModelTables model,
      Sweep.Axis axis,
      boolean declared) {
    String cell = row.cell(column);
    if (sheet.decimalComma() && cell.matches("-?[1-9]\\d{0,2}\\.\\d{3}(\\D.*)?")) {
      throw sheet.fault(
          row,
          column,
          "the point in '" + cell + "' may mark decimals or thousands",
          "write a decimal comma, and nothing between thousands");
    }
    String text =
        (sheet.decimalComma() ? cell.replace(',', '.') : cell).replaceAll("\\s*%$", " / 100");
    if (declared && Quantities.isPlain(text)) {
      return Double.parseDouble(text) * model.parameters().get(axis.parameters()[0]).scale();
    }
    try {
      return Quantities.valueOf(model, axis.parameters()[0], "--table", text);
    } catch (BadRequest | CompileException unreadable) {
      throw sheet.fault(
          row,
          column,
          "'" + cell + "' is no value for '" + axis.name() + "'",
          declared
              ? "write a plain number, in the parameter's declared unit"
              : (model.checksUnits()
                      ? model.parameters().get(axis.parameters()[0]).unit()
                      : Unit.NONE)
                  .howToWrite());
    }
  }
}
