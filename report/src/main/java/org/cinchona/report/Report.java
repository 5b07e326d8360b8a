package org.cinchona.report;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.cinchona.analysis.Table;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.stored.RunDescriber;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.Simulation;
import org.cinchona.runtime.SimulationException;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/** Writes the folders that the command line does. A failure leaves earlier results as they were. */
public final class Report {
  private Report() {}

  /**
   * Runs some simulations of one model, and writes their results and report.html.
   *
   * @param folder where to write
   * @param simulations one for each scenario; the first is the reference
   * @param analyses tables to add to the folder and to the page
   * @param <M> the model's generated class
   * @throws IOException if the folder cannot be written
   */
  public static <M> void write(Path folder, List<Simulation<M>> simulations, Table... analyses)
      throws IOException {
    try {
      runAndWrite(folder, simulations, analyses);
    } catch (RunFault fault) {
      throw new SimulationException(String.valueOf(fault.getMessage()));
    }
  }

  private static <M> void runAndWrite(
      Path folder, List<Simulation<M>> simulations, Table... analyses) throws IOException {
    List<Request> requests = simulations.stream().map(Request::of).toList();
    if (requests.isEmpty()
        || requests.stream().map(request -> request.scenario).distinct().count()
            < requests.size()) {
      throw new IllegalArgumentException(
          "give at least one simulation, and at most one for each scenario");
    }
    List<Setup> setups = requests.stream().map(Setup::new).toList();
    RunRecord record =
        RunDescriber.of(
            List.of(), List.of(), setups, setups.get(0).scenarioName(), null, List.of());
    try (ResultFolder results = new ResultFolder(folder, List.of())) {
      results.addRuns(
          requests.get(0).model.tables(),
          record,
          Ensemble.of(
              setups.iterator(),
              setups.stream().mapToLong(setup -> setup.options().runs()).sum(),
              requests.get(0)));
      for (Table table : analyses) {
        results.add(table);
      }
      results.commit(record);
    }
  }

  /**
   * Draws report.html again from the results in a folder.
   *
   * @param folder one that holds run.json
   * @throws IOException if its files cannot be read, or are damaged
   */
  public static void redraw(Path folder) throws IOException {
    ResultFolder.redraw(folder, "", null);
  }
}
