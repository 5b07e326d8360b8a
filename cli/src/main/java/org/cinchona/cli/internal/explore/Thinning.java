package org.cinchona.cli.internal.explore;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.cinchona.api.Rows;

/** Reduces a run to what a small plot can show. No pulse is lost between the rows that it keeps. */
final class Thinning {
  private Thinning() {}

  /**
   * Returns the times of every so many rows, and for each output its values there, and its lows and
   * highs since the time before. An output that is gone has none.
   */
  static JsonObject of(Rows rows, List<String> outputs, int stride) {
    int count = rows.times().length;
    int[] kept =
        IntStream.range(0, count).filter(row -> row % stride == 0 || row == count - 1).toArray();
    JsonObject run = new JsonObject();
    JsonArray times = new JsonArray();
    Arrays.stream(kept).forEach(row -> times.add(rows.times()[row]));
    run.add("times", times);
    run.add("values", series(rows, outputs, kept, (earlier, later) -> later));
    if (stride > 1) {
      run.add("lows", series(rows, outputs, kept, Math::min));
      run.add("highs", series(rows, outputs, kept, Math::max));
    }
    return run;
  }

  private static JsonArray series(
      Rows rows, List<String> outputs, int[] kept, DoubleBinaryOperator pick) {
    JsonArray series = new JsonArray();
    for (String output : outputs) {
      int column = rows.outputs().indexOf(output);
      JsonArray values = new JsonArray();
      for (int i = 0; i < kept.length; i++) {
        float value =
            (float)
                IntStream.rangeClosed(i == 0 ? 0 : kept[i - 1] + 1, kept[i])
                    .filter(row -> column >= 0)
                    .mapToDouble(row -> rows.values()[row * rows.outputs().size() + column])
                    .reduce(pick)
                    .orElse(Double.NaN);
        values.add(Float.isFinite(value) ? (Number) value : null);
      }
      series.add(values);
    }
    return series;
  }
}
