package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.formats.internal.DataTable;
import org.cinchona.formats.internal.NameIndex;
import org.cinchona.formats.internal.Sheet;
import org.cinchona.grammar.internal.CompileException;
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
    List<String> names = Quantities.names(model);
    NameIndex index = new NameIndex(names);
    ToIntFunction<String> parameter = cell -> index.find(Quantities.dotted(cell));
    DataTable table =
        new DataTable(
            TableRead.sheet(location, location.readTable(), ""),
            row ->
                (int) row.cells().stream().filter(cell -> parameter.applyAsInt(cell) >= 0).count(),
            null,
            List.of());
    Sheet.Row header = table.header();
    List<Sheet.Row> rows = table.rows();
    int[] filled =
        IntStream.range(0, table.width())
            .filter(
                column ->
                    !header.cell(column).isEmpty()
                        || (rows.stream().anyMatch(row -> !row.cell(column).isEmpty())
                            && !isRowNumbers(rows, column)))
            .toArray();
    // Other programs keep a chain or a weight beside their draws, and people a label beside a
    // point.
    IntPredicate known = column -> parameter.applyAsInt(header.cell(column)) >= 0;
    int[] columns =
        Arrays.stream(filled).anyMatch(known)
            ? Arrays.stream(filled)
                .filter(
                    column ->
                        known.test(column)
                            || (!declared
                                && rows.stream()
                                    .anyMatch(row -> row.cell(column).matches("[-+.,]?\\d.*"))))
                .toArray()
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
      if (!known.test(column)) {
        throw table.fault(
            header,
            column,
            "'" + header.cell(column) + "' names no parameter",
            Spelling.suggest(
                header.cell(column),
                names,
                "head each column with a parameter, spelt as in --set"));
      }
      String name = names.get(parameter.applyAsInt(header.cell(column)));
      axes.add(new Sweep.Axis(name, Quantities.parameters(model, "--table", name)));
    }
    List<double[]> points =
        rows.stream()
            .map(
                row ->
                    IntStream.range(0, columns.length)
                        .mapToDouble(
                            i -> value(table, row, columns[i], model, axes.get(i), declared))
                        .toArray())
            .toList();
    table.account().doubts().forEach(doubt -> warn.accept("warning: " + doubt.cause() + "\n"));
    return points;
  }

  /** R and pandas number their rows in a first column with no header. */
  private static boolean isRowNumbers(List<Sheet.Row> rows, int column) {
    return column == 0 && rows.stream().allMatch(row -> row.cell(0).matches("\\d+"));
  }

  private static double value(
      DataTable table,
      Sheet.Row row,
      int column,
      ModelTables model,
      Sweep.Axis axis,
      boolean declared) {
    String cell = row.cell(column);
    String text = table.quantity(row, column);
    if (cell.isEmpty()) {
      throw table.fault(
          row,
          column,
          "the value of '" + axis.name() + "' is missing",
          "fill it in, or remove the row");
    }
    if (declared && Quantities.isPlain(text)) {
      return Double.parseDouble(text) * model.parameters().get(axis.parameters()[0]).scale();
    }
    try {
      return Quantities.valueOf(model, axis.parameters()[0], "--table", text);
    } catch (BadRequest | CompileException unreadable) {
      throw table.fault(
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
