package org.cinchona.report.internal;

import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.report.internal.stored.RunDescriber;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;

/** Writes the results of two districts, whose cases nets halve. */
final class Districts {
  private Districts() {}

  static List<Request> scenarios(EngineKind engine) {
    NetworkBuilder net = new NetworkBuilder();
    Value rate = net.parameter("rate", 2);
    net.parameter("never", Double.POSITIVE_INFINITY);
    for (String name : List.of("north", "St.Louis, old")) {
      Value cases = net.count("pool " + name, 0);
      net.arrive(rate, net.number(name.length()), gain(cases));
      net.output(new IndexedName("cases", List.of(name)), OutputKind.EVENTS, cases);
    }
    net.scenario("nets", Map.of(rate, 1.0));
    net.minimise("cases");
    Request request = net.until(730.5, engine).withEvery(730.5 / 48).withRuns(20);
    return List.of(request, request.withScenario(1));
  }

  /** Returns the sentences of the answer. */
  static List<String> write(Path folder, String command, List<Request> requests)
      throws IOException {
    List<Setup> setups = requests.stream().map(Setup::new).toList();
    RunRecord record =
        RunDescriber.of(List.of(command), List.of(), setups, "default", null, List.of());
    try (ResultFolder results = new ResultFolder(folder, List.of())) {
      if (command.equals("run")) {
        results.addRuns(
            requests.get(0).model.tables(),
            record,
            Ensemble.of(setups.iterator(), 0, requests.get(0)));
      } else {
        results.add(new ResultTable<>(command, ResultRows.Calibrated.class));
      }
      results.commit(record);
      return results.answer();
    }
  }

  /** Returns what the page draws. */
  static JsonObject page(Path folder) throws IOException {
    return JsonParser.parseString(
            Pattern.compile("id=\"data\"[^>]*>(.*?)</script>")
                .matcher(Files.readString(folder.resolve("report.html")))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1))
        .getAsJsonObject();
  }
}
