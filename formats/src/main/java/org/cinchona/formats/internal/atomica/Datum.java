package org.cinchona.formats.internal.atomica;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * A row of a databook.
 *
 * @param constant NaN where there is none
 * @param sd the row's uncertainty, or 0
 * @param first the cell of its first value, or of its constant if it has no points
 */
record Datum(
    Cell cell, double constant, NavigableMap<Double, Double> points, double sd, Cell first) {
  static Datum of(Cell cell, double constant) {
    return new Datum(cell, constant, new TreeMap<>(), 0, cell);
  }

  /** Reads a row by the headers of its table. Cells under any other header are comments. */
  static Datum read(Book.Entry entry, Cell name) {
    Map<Double, Cell> timed = new HashMap<>();
    for (int column = name.column() + 1; column < entry.header().row().cells().size(); column++) {
      Cell top = entry.header().at(column);
      if (!top.isEmpty() && top.isNumber()) {
        timed.put(top.number(), name.at(column));
      }
    }
    NavigableMap<Double, Double> points = new TreeMap<>();
    timed.forEach((time, cell) -> points.put(time, cell.number()));
    points.values().removeIf(value -> value.isNaN());
    Cell constant =
        entry.get(Double.isNaN(entry.get("Constant").number()) ? "Assumption" : "Constant");
    double sd = entry.get("Uncertainty").number();
    if (sd < 0) {
      throw entry
          .get("Uncertainty")
          .fault("an uncertainty cannot be negative", "give a standard deviation");
    }
    return new Datum(
        name,
        constant.number(),
        points,
        Double.isNaN(sd) ? 0 : sd,
        points.isEmpty() ? constant : timed.getOrDefault(points.firstKey(), constant));
  }

  boolean isEmpty() {
    return points.isEmpty() && Double.isNaN(constant);
  }

  /** Returns the value in a year: between the points by lines, and level beyond them. */
  double at(double year) {
    if (points.isEmpty()) {
      return constant;
    }
    Map.Entry<Double, Double> low =
        Objects.requireNonNullElse(points.floorEntry(year), points.firstEntry());
    Map.Entry<Double, Double> high = Objects.requireNonNullElse(points.ceilingEntry(year), low);
    return low.equals(high)
        ? low.getValue()
        : low.getValue()
            + (high.getValue() - low.getValue())
                * (year - low.getKey())
                / (high.getKey() - low.getKey());
  }
}
