package org.cinchona.formats.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.time.Period;
import org.dhatim.fastexcel.Worksheet;

/** Asks tables that tests write, with | for the end of a line. */
final class Tables {
  static final List<Query.Index> PLACES =
      List.of(new Query.Index("home_district", "d", List.of("Kep", "Koh_Kong")));

  private Tables() {}

  static Sheet csv(String text) {
    return DelimitedText.read("t.csv", text.replace('|', '\n'));
  }

  static Sheet workbook(Consumer<Worksheet> fill) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (org.dhatim.fastexcel.Workbook book =
        new org.dhatim.fastexcel.Workbook(bytes, "test", "1.0")) {
      fill.accept(book.newWorksheet("Data & more"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Sheet.read("t.xlsx", bytes.toByteArray(), () -> "", "");
  }

  /** Each option is NAME=VALUE, or COLUMN:TEXT for a filter. */
  static Answer ask(Query.Kind kind, List<Query.Index> sets, Sheet sheet, String... options) {
    Map<String, String> given = new HashMap<>();
    List<Query.Filter> filters = new ArrayList<>();
    for (String option : options) {
      String[] parts = option.split("[=:]", 2);
      if (option.contains("=")) {
        given.put(parts[0], parts[1]);
      } else if (!option.isEmpty()) {
        filters.add(new Query.Filter(parts[0], parts[1]));
      }
    }
    return new Query(
            kind,
            kind == Query.Kind.MEMBERS ? "home_district" : "nets",
            sets,
            given,
            filters,
            List.of(),
            new Query.TimeAxis(18_628, 1, 0))
        .ask(sheet);
  }

  /** Returns each point as its period or time, and its value. */
  static List<String> points(Answer answer) {
    Answer.Series series = (Answer.Series) answer;
    return IntStream.range(0, series.values().length)
        .mapToObj(
            i -> {
              Period period =
                  new Period(series.points().get(i).start(), series.points().get(i).end());
              return (series.scale() == Answer.Scale.CALENDAR
                      ? period.label()
                      : series.scale() + " " + period.start())
                  + "="
                  + series.values()[i];
            })
        .toList();
  }
}
