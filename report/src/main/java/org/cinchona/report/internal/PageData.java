package org.cinchona.report.internal;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.analysis.Table;
import org.cinchona.analysis.internal.CostEffectiveness;
import org.cinchona.analysis.internal.Finals;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.RowFormat;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.statistics.Sample;
import org.jspecify.annotations.Nullable;

/** Reduces stored results to what the page draws, whose size does not grow with the runs. */
final class PageData {
  private static final int MAX_OUTPUTS = 120;
  private static final int MAX_TABLE_ROWS = 100_000;
  private static final int MAX_HISTORIES = 20;
  private static final int MAX_DRAWS = 2000;
  private static final int ZERO_POINTS = 200;

  /** The most points in all the small multiples of the strata. */
  private static final int MAX_STRATA_POINTS = 400_000;

  /** The same for the bands over time. */
  private static final int MAX_SERIES_POINTS = 45_000;

  /** With more scenarios than this, only the chosen reference can be compared against. */
  private static final int MAX_REFERENCES = 12;

  private final RunRecord record;
  private final Path folder;
  private final List<String> files;
  private final Set<String> outputs;

  PageData(RunRecord record, Path folder) {
    this.record = record;
    this.folder = folder;
    files = record.files();
    outputs =
        record.description().outputs().stream()
            .limit(MAX_OUTPUTS)
            .map(RunRecord.Output::name)
            .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** The findings are those of the runs, if there are any. */
  JsonObject build(@Nullable Findings findings) throws IOException {
    JsonObject data = new JsonObject();
    data.add("record", RunJson.tree(record));
    data.addProperty("drawn", record.invocation().isDrawn());
    data.addProperty("shownOutputs", outputs.size());
    if (findings != null) {
      addSeries(data);
      data.addProperty("interval", findings.answer(findings.reference).interval());
      data.add("states", states());
      addFinals(data, findings);
      data.add("totals", FindingsData.periods(findings));
    }
    for (String name :
        List.of(
            "estimates",
            "priors",
            "predictions",
            "periods",
            "diagnostics",
            "distances",
            "calibration",
            "plan",
            "changes",
            "frontier")) {
      if (files.contains(name + ".csv")) {
        data.add(name, json(read(name, header -> row -> true, MAX_TABLE_ROWS)));
      }
    }
    if (record.conclusions().fit() != null) {
      Table draws = read("posterior", header -> row -> true, Integer.MAX_VALUE);
      int shown = Math.min(draws.rows().size(), MAX_DRAWS);
      data.add(
          "posterior",
          json(
              new Table(
                  "posterior",
                  draws.columns(),
                  IntStream.range(0, shown)
                      .mapToObj(
                          i -> draws.rows().get((int) ((long) i * draws.rows().size() / shown)))
                      .toList())));
      data.addProperty("draws", draws.rows().size());
    }
    addRows(data, "sensitivity", ResultRows.Scaled.class, row -> outputs.contains(row.output()));
    addRows(data, "prcc", ResultRows.Index.class, row -> outputs.contains(row.output()));
    addRows(data, "sobol", ResultRows.Index.class, row -> outputs.contains(row.output()));
    addRows(data, "sweep", ResultRows.Swept.class, row -> outputs.contains(row.output()));
    addRows(data, "uncertainty", ResultRows.Spread.class, row -> outputs.contains(row.output()));
    addRows(data, "histories", ResultRows.History.class, row -> row.individual() <= MAX_HISTORIES);
    addRows(data, "curves", ResultRows.Curve.class, row -> true);
    return data;
  }

  /** Adds some rows of a table, if it is there, and says which of its columns the model names. */
  private <R extends Record> void addRows(
      JsonObject data, String name, Class<R> type, Predicate<R> shown) throws IOException {
    if (files.contains(name + ".csv")) {
      RowFormat<R> format = new RowFormat<>(type);
      Table table =
          read(name, header -> format.reader(header).andThen(shown::test)::apply, MAX_TABLE_ROWS);
      JsonObject json = json(table);
      json.add("own", strings(format.own(table.columns())));
      data.add(name, json);
    }
  }

  private Table read(String name, Function<List<String>, Predicate<List<String>>> keep, int limit)
      throws IOException {
    return Csv.read(folder.resolve(name + ".csv"), keep, limit);
  }

  private static JsonObject json(Table table) {
    JsonObject json = new JsonObject();
    json.add("columns", strings(table.columns()));
    JsonArray rows = new JsonArray();
    table.rows().forEach(row -> rows.add(strings(row)));
    json.add("rows", rows);
    json.addProperty("cut", table.rows().size() == MAX_TABLE_ROWS);
    return json;
  }

  static JsonArray strings(List<String> texts) {
    JsonArray array = new JsonArray();
    texts.forEach(array::add);
    return array;
  }

  /** Seven digits are more than a plot shows, and halve the page. */
  static JsonArray numbers(double... values) {
    JsonArray array = new JsonArray();
    for (double value : values) {
      Number shown =
          Math.abs(value) < Float.MAX_VALUE
              ? (Number) (float) value
              : Double.isFinite(value) ? (Number) value : null;
      array.add(shown);
    }
    return array;
  }

  private static JsonObject child(JsonObject parent, String name) {
    if (!parent.has(name)) {
      parent.add(name, new JsonObject());
    }
    return parent.getAsJsonObject(name);
  }

  private static void append(JsonObject parent, String name, JsonElement item) {
    if (!parent.has(name)) {
      parent.add(name, new JsonArray());
    }
    parent.getAsJsonArray(name).add(item);
  }

  /**
   * By output and scenario: the time, median, 95% band and extremes at each shown row. For every
   * output with strata: the mean, which can be added up.
   */
  private void addSeries(JsonObject data) throws IOException {
    JsonObject series = child(data, "series");
    List<Boolean> stratified =
        record.description().outputs().stream().map(RunRecord.Output::isStratum).toList();
    long columns = (long) Collections.frequency(stratified, true) * record.scenarios().size();
    int firstStratum = stratified.indexOf(true);
    int width = stratified.size();
    try (BufferedReader in = Files.newBufferedReader(folder.resolve("summary.csv"))) {
      Function<String, ResultRows.Summary> reader = Csv.reader(in, ResultRows.Summary.class);
      for (RunRecord.Scenario scenario : record.scenarios()) {
        int rows = scenario.rows();
        long points =
            IntStream.range(0, rows).filter(row -> Recorder.isShown(row, rows)).count()
                * outputs.size()
                * record.scenarios().size();
        long thinning = points / MAX_SERIES_POINTS + 1;
        int shown = -1;
        for (int cell = 0; cell < rows * width; cell++) {
          shown += cell % width == 0 && Recorder.isShown(cell / width, rows) ? 1 : 0;
          String line = Objects.requireNonNull(in.readLine());
          long stride = Math.max(rows * columns / MAX_STRATA_POINTS, rows / 200) + 1;
          if (stratified.get(cell % width)
              && (cell / width % stride == 0 || cell / width == rows - 1)) {
            ResultRows.Summary row = reader.apply(line);
            append(
                child(child(data, "strata"), row.output()),
                row.scenario(),
                numbers(row.mean()).get(0));
            if (cell % width == firstStratum) {
              append(child(data, "strataTimes"), row.scenario(), new JsonPrimitive(row.time()));
            }
          }
          if (cell % width < MAX_OUTPUTS
              && Recorder.isShown(cell / width, rows)
              && (shown % thinning == 0 || cell / width == rows - 1)) {
            ResultRows.Summary row = reader.apply(line);
            JsonArray point = new JsonArray();
            point.add(row.time());
            point.addAll(numbers(row.median(), row.q025(), row.q975(), row.min(), row.max()));
            append(child(series, row.output()), row.scenario(), point);
          }
        }
      }
    }
  }

  /** By scenario, population and state: the time and the mean. */
  private JsonObject states() throws IOException {
    JsonObject states = new JsonObject();
    try (BufferedReader in = Files.newBufferedReader(folder.resolve("states.csv"))) {
      Function<String, ResultRows.State> reader = Csv.reader(in, ResultRows.State.class);
      in.lines()
          .map(reader)
          .forEach(
              row ->
                  append(
                      child(child(states, row.scenario()), row.population()),
                      row.state(),
                      numbers(row.time(), row.mean())));
    }
    return states;
  }

  private void addFinals(JsonObject data, Findings findings) {
    Finals finals = findings.finals;
    List<String> references =
        finals.scenarios().size() > MAX_REFERENCES
            ? List.of(findings.reference)
            : finals.scenarios();
    for (int output = 0; output < outputs.size(); output++) {
      String name = finals.outputs().get(output);
      double[] bases = new double[references.size()];
      for (int i = 0; i < bases.length; i++) {
        bases[i] = finals.sample(references.get(i), output).mean();
      }
      for (String scenario : finals.scenarios()) {
        Sample sample = finals.sample(scenario, output);
        child(child(data, "boxes"), name)
            .add(
                scenario,
                numbers(DoubleStream.of(0, 0.25, 0.5, 0.75, 1).map(sample::quantile).toArray()));
        child(child(data, "zero"), name)
            .add(scenario, cumulative(finals.zeroSince(scenario, output)));
        if (record.description().outputs().get(output).outcome() != null) {
          child(child(data, "outcomes"), name).add(scenario, cumulative(sample));
        }
        for (int i = 0; i < bases.length; i++) {
          String reference = references.get(i);
          Comparison.Estimate change = findings.comparison.change(scenario, reference, output);
          child(child(child(data, "paired"), reference), name)
              .add(
                  scenario,
                  numbers(
                      change.mean(),
                      change.low(),
                      change.high(),
                      change.mean() / Math.abs(bases[i])));
        }
      }
    }
    references.forEach(
        reference ->
            child(data, "answers").add(reference, FindingsData.answer(findings.answer(reference))));
    for (String reference : references) {
      CostEffectiveness.of(finals, reference, findings.comparison.resolution)
          .ifPresent(
              table -> {
                JsonObject costs = json(table.build(Table::new));
                for (String column : List.of("cost", "loss")) {
                  finals.scenarios().stream()
                      .map(
                          scenario ->
                              findings.comparison.change(
                                  scenario, reference, finals.outputs().indexOf(column)))
                      .forEach(
                          change ->
                              append(
                                  costs,
                                  column,
                                  numbers(change.mean(), change.low(), change.high())));
                }
                child(data, "costs").add(reference, costs);
              });
    }
  }

  /** Returns the steps of the share of runs whose value is at most a number. */
  private static JsonArray cumulative(Sample sample) {
    int finite = sample.count(Double::isFinite);
    int skipped = sample.count(value -> value == Double.NEGATIVE_INFINITY);
    JsonArray steps = new JsonArray();
    int stride = finite / ZERO_POINTS + 1;
    for (int i = 0, last = -stride; i < finite; i++) {
      double value = sample.ranked(skipped + i);
      if (i == finite - 1 || (i - last >= stride && value != sample.ranked(skipped + i + 1))) {
        steps.add(numbers(value, (i + 1.0) / sample.size()));
        last = i;
      }
    }
    return steps;
  }
}
