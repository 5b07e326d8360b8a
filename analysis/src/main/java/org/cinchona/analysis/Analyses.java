package org.cinchona.analysis;

import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.Finals;
import org.cinchona.analysis.internal.Histories;
import org.cinchona.analysis.internal.OneAtATime;
import org.cinchona.analysis.internal.Prcc;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.Sobol;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.runtime.Parameter;
import org.cinchona.runtime.Simulation;
import org.cinchona.runtime.SimulationException;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.Request;

/**
 * Analyses of one simulation's final outputs. Each uses its engine, runs, seed, threads and
 * progress listener, with the same random streams at every point. The manual's page on analyses
 * gives each table's columns.
 */
public final class Analyses {
  private Analyses() {}

  private static List<Request> requests(Simulation<?> simulation) {
    return List.of(Request.of(simulation));
  }

  private static <M> List<Integer> numbers(
      Simulation<M> simulation, Collection<Parameter<M>> parameters) {
    List<String> names =
        Request.of(simulation).model.tables().parameters().stream()
            .map(ModelTables.Parameter::name)
            .toList();
    return parameters.stream().map(parameter -> names.indexOf(parameter.name())).toList();
  }

  /**
   * Scales one parameter at a time, within its declared range.
   *
   * @param simulation the unscaled simulation
   * @param parameters those to scale, or none for all
   * @param factors what to scale by, such as 0.8 and 1.2
   * @param <M> the model's generated class
   * @return the table {@code sensitivity}
   */
  public static <M> Table oneAtATime(
      Simulation<M> simulation, List<Parameter<M>> parameters, double... factors) {
    return table(
        () ->
            OneAtATime.run(requests(simulation), numbers(simulation, parameters), factors.clone()));
  }

  /**
   * Finds partial rank correlations over the declared distributions.
   *
   * @param simulation the simulation
   * @param samples the points of the Latin hypercube
   * @return the table {@code prcc}
   */
  public static Table prcc(Simulation<?> simulation, int samples) {
    return table(() -> Prcc.run(requests(simulation), List.of(), samples));
  }

  /**
   * Finds first-order and total Sobol indices over the declared distributions.
   *
   * @param simulation the simulation
   * @param samples the base sample; with k parameters there are k + 2 times as many points
   * @return the table {@code sobol}
   */
  public static Table sobol(Simulation<?> simulation, int samples) {
    return table(() -> Sobol.run(requests(simulation), List.of(), samples));
  }

  /**
   * Runs every combination of some parameters' values.
   *
   * @param simulation the simulation
   * @param grid each parameter's values
   * @param <M> the model's generated class
   * @return the table {@code sweep}
   */
  public static <M> Table sweep(Simulation<M> simulation, Map<Parameter<M>, List<Double>> grid) {
    List<Parameter<M>> varied =
        grid.keySet().stream().sorted(Comparator.comparing(Parameter::name)).toList();
    List<Integer> numbers = numbers(simulation, varied);
    List<Sweep.Axis> axes =
        IntStream.range(0, varied.size())
            .mapToObj(i -> new Sweep.Axis(varied.get(i).name(), new int[] {numbers.get(i)}))
            .toList();
    return table(
        () ->
            Sweep.run(
                requests(simulation), axes, Sweep.grid(varied.stream().map(grid::get).toList())));
  }

  /**
   * Draws from the declared distributions, and tells their share of the variance from chance's.
   *
   * @param simulation the simulation, whose runs are shared among the draws
   * @param replicates the runs for each draw
   * @return the tables {@code draws} and {@code uncertainty}
   */
  public static List<Table> uncertainty(Simulation<?> simulation, int replicates) {
    return RunFault.rethrow(() -> drawAndRun(simulation, replicates), SimulationException::new);
  }

  private static Table table(Supplier<ResultTable<?>> analysis) {
    return RunFault.rethrow(analysis, SimulationException::new).build(Table::new);
  }

  private static List<Table> drawAndRun(Simulation<?> simulation, int replicates) {
    Request request = Request.of(simulation);
    Uncertainty plan = Uncertainty.ofPriors(List.of(request), replicates);
    try (Finals finals =
        new Finals(
            request.model.tables().outputNames(), Path.of(System.getProperty("java.io.tmpdir")))) {
      Ensemble.run(
          plan.setups(),
          request,
          run -> run,
          run -> {
            finals.add(run);
            request.progress.update(run.run(), plan.runs());
          });
      return plan.tables(finals).stream().map(table -> table.build(Table::new)).toList();
    }
  }

  /**
   * Follows some individuals through the first run.
   *
   * @param simulation the simulation
   * @param population the population's name, or an empty one for the first
   * @param individuals how many to follow
   * @return the table {@code histories}
   */
  public static Table histories(Simulation<?> simulation, String population, int individuals) {
    return table(() -> Histories.run(requests(simulation), population, individuals));
  }
}
