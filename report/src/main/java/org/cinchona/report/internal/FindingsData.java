package org.cinchona.report.internal;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.report.internal.stored.RunRecord;

/** Reduces the answer, and the totals by year and by month, to what the page shows. */
final class FindingsData {
  private static final int MAX_PLOTS = 60;
  private static final int MAX_PERIODS = 240;

  private FindingsData() {}

  static JsonObject answer(Answer answer) {
    JsonObject json = new JsonObject();
    json.add("sentences", PageData.strings(answer.sentences()));
    json.addProperty("method", answer.method());
    JsonArray rows = new JsonArray();
    answer.table().forEach(row -> rows.add(PageData.strings(row)));
    json.add("rows", rows);
    return json;
  }

  /** By period: each total in each scenario, with counts summed over their last stratum. */
  static JsonObject periods(Findings findings) {
    List<RunRecord.Output> columns = findings.columns.all;
    Map<String, List<Integer>> totals = new LinkedHashMap<>();
    for (int i : findings.columns.where(column -> column.kind().isCumulative())) {
      totals.computeIfAbsent(columns.get(i).shownAs(), name -> new ArrayList<>()).add(i);
    }
    JsonObject json = new JsonObject();
    findings.periods.forEach(
        (by, means) -> {
          if (!totals.isEmpty() && means.names.size() > 1 && means.names.size() <= MAX_PERIODS) {
            JsonObject entry = new JsonObject();
            entry.add("names", PageData.strings(means.names));
            entry.addProperty("interpolated", means.interpolated);
            JsonArray plots = new JsonArray();
            totals.entrySet().stream()
                .limit(MAX_PLOTS)
                .forEach(
                    total ->
                        plots.add(
                            total(findings.columns, means, total.getKey(), total.getValue())));
            entry.add("totals", plots);
            json.add(by.toString(), entry);
          }
        });
    return json;
  }

  private static JsonObject total(
      Columns columns, PeriodMeans means, String name, List<Integer> members) {
    // Members that share their people, as ages may a district's, count them once.
    Collection<Integer> withOwnPeople =
        members.stream()
            .collect(
                Collectors.toMap(
                    member -> Arrays.toString(columns.peopleOf(columns.all.get(member))),
                    member -> member,
                    (first, same) -> first,
                    LinkedHashMap::new))
            .values();
    JsonArray values = new JsonArray();
    JsonArray rates = new JsonArray();
    for (String scenario : means.scenarios()) {
      double[] sum = sum(members.stream().map(member -> means.values(scenario, member)));
      double[] people = sum(withOwnPeople.stream().map(member -> means.people(scenario, member)));
      values.add(PageData.numbers(sum));
      rates.add(
          PageData.numbers(
              IntStream.range(0, sum.length)
                  .mapToDouble(i -> 1000 * sum[i] / people[i])
                  .toArray()));
    }
    JsonObject json = new JsonObject();
    json.addProperty("name", name);
    json.addProperty("output", members.get(0));
    json.add("values", values);
    json.add("rates", rates);
    return json;
  }

  private static double[] sum(Stream<double[]> parts) {
    return parts
        .reduce((a, b) -> IntStream.range(0, a.length).mapToDouble(i -> a[i] + b[i]).toArray())
        .orElseThrow();
  }
}
