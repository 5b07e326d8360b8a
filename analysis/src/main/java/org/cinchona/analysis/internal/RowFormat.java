package org.cinchona.analysis.internal;

import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.Records;

/**
 * Turns one of the {@link ResultRows} into cells, and cells back into it by their columns' names.
 */
public final class RowFormat<R extends Record> {
  private final Class<R> type;
  private final RecordComponent[] components;
  private final List<String> fixed;

  public RowFormat(Class<R> type) {
    this.type = type;
    components = type.getRecordComponents();
    fixed =
        Arrays.stream(components)
            .filter(component -> !component.getType().isArray())
            .map(
                component ->
                    component.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT))
            .toList();
  }

  /** {@code own} are the columns that the model names. */
  public List<String> columns(List<String> own) {
    return Stream.concat(fixed.stream(), own.stream()).toList();
  }

  /**
   * Returns the columns of a header that the model names. They follow the others, and may repeat
   * their names.
   */
  public List<String> own(List<String> header) {
    return header.subList(fixed.size(), header.size());
  }

  /** NaN becomes an empty cell. */
  public List<String> cells(R row) {
    List<String> cells = new ArrayList<>();
    for (RecordComponent component : components) {
      Object value = Records.read(component, row);
      if (value instanceof double[] numbers) {
        Arrays.stream(numbers).forEach(number -> cells.add(cell(number)));
      } else {
        cells.add(value instanceof Double number ? cell(number) : String.valueOf(value));
      }
    }
    return cells;
  }

  private static String cell(double number) {
    return Double.isNaN(number) ? "" : Numbers.exact(number);
  }

  /** Returns what reads the rows under a header, which may have further columns. */
  public Function<List<String>, R> reader(List<String> header) {
    if (!header.containsAll(fixed)) {
      throw new IllegalArgumentException(header + " lacks one of " + fixed);
    }
    int[] places = fixed.stream().mapToInt(header::indexOf).toArray();
    Function<Object[], R> maker = Records.maker(type);
    return cells -> {
      if (cells.size() != header.size()) {
        throw new IllegalArgumentException("a row does not fit " + header);
      }
      Object[] values = new Object[components.length];
      Arrays.setAll(
          values,
          i ->
              i < places.length
                  ? value(components[i].getType(), cells.get(places[i]))
                  : own(cells).stream().mapToDouble(Numbers::parse).toArray());
      return maker.apply(values);
    };
  }

  private static Object value(Class<?> type, String cell) {
    if (type == double.class) {
      return Numbers.parse(cell);
    }
    if (type == int.class) {
      return Integer.valueOf(cell);
    }
    return type == boolean.class ? Boolean.valueOf(cell) : cell;
  }
}
