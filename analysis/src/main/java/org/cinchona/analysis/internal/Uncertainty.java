package org.cinchona.analysis.internal;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.Request;
import org.cinchona.runtime.internal.run.Sample;
import org.cinchona.runtime.internal.run.Setup;

/** Shares a scenario's runs among draws of its parameters, and splits the variance that results. */
public final class Uncertainty {
  /** The runs of a posterior, unless more or fewer are asked for. */
  private static final int POSTERIOR_DRAWS = 200;

  /** For each scenario, its request at each draw. */
  private final List<IntFunction<Request>> scenarios;

  private final int[] drawn;
  private final int replicates;
  private final int draws;
  private final boolean hasChance;

  /** Checks every draw. */
  private Uncertainty(
      List<IntFunction<Request>> scenarios, int[] drawn, int draws, int replicates) {
    this.scenarios = scenarios;
    this.drawn = drawn;
    this.draws = draws;
    this.replicates = replicates;
    hasChance = scenarios.get(0).apply(0).hasChance();
    setups().forEachRemaining(Setup::options);
  }

  private static int replicates(Request request, int wanted) {
    if (wanted < 1) {
      throw new BadRequest(
          "there must be at least 1 run for each draw",
          "give 2 or more, to tell the parameters' share from chance's");
    }
    return request.hasChance() ? wanted : 1;
  }

  /** The runs are rounded up to a whole number of draws. */
  private static int draws(List<Request> requests, int runs, int replicates) {
    int draws =
        (int)
            Math.ceil((double) Objects.requireNonNullElse(requests.get(0).runs, runs) / replicates);
    Points.checkCount((double) draws * requests.size());
    return draws;
  }

  /** Draws from the declared distributions. */
  public static Uncertainty ofPriors(List<Request> requests, int wanted) {
    ModelTables model = requests.get(0).model.tables();
    int replicates = replicates(requests.get(0), wanted);
    int draws = draws(requests, model.defaults().runs(), replicates);
    return new Uncertainty(
        requests.stream()
            .<IntFunction<Request>>map(
                request -> {
                  Priors priors = new Priors(request, List.of());
                  double[][] cube = priors.hypercube(draws);
                  return draw -> priors.at(cube[draw]);
                })
            .toList(),
        model.priors().stream().mapToInt(ModelTables.Prior::parameter).toArray(),
        draws,
        replicates);
  }

  /** Takes rows of a posterior, evenly spread. What a scenario or a setting gives is left alone. */
  public static Uncertainty ofPosterior(
      List<Request> requests, List<Sweep.Axis> columns, List<double[]> rows, int wanted) {
    int replicates = replicates(requests.get(0), wanted);
    int draws = draws(requests, Math.min(POSTERIOR_DRAWS, rows.size()) * replicates, replicates);
    return new Uncertainty(
        requests.stream()
            .<IntFunction<Request>>map(
                request -> {
                  Options options = new Setup(request).options();
                  return draw -> {
                    Request point = request.copy();
                    point.takeRowsOf(options);
                    double[] row = rows.get((int) ((long) draw * rows.size() / draws));
                    IntStream.range(0, row.length)
                        .forEach(
                            column ->
                                Arrays.stream(columns.get(column).parameters())
                                    .filter(parameter -> Priors.isOpen(request, parameter))
                                    .forEach(
                                        parameter -> point.settings.put(parameter, row[column])));
                    return point;
                  };
                })
            .toList(),
        columns.stream().flatMapToInt(column -> Arrays.stream(column.parameters())).toArray(),
        draws,
        replicates);
  }

  /** Returns the runs in all. */
  public long runs() {
    return (long) draws * replicates * scenarios.size();
  }

  public Iterator<Setup> setups() {
    return IntStream.range(0, scenarios.size() * draws)
        .mapToObj(i -> setup(i / draws, i % draws))
        .iterator();
  }

  /** Returns the first scenario at each draw. */
  public List<Request> draws() {
    return IntStream.range(0, draws).mapToObj(draw -> setup(0, draw).request()).toList();
  }

  /** Returns each scenario as its first run has it. */
  public List<Request> firstDraws() {
    return scenarios.stream().map(scenario -> scenario.apply(0)).toList();
  }

  private Setup setup(int scenario, int draw) {
    Request request = scenarios.get(scenario).apply(draw);
    request.runs = replicates;
    request.firstRun = 1 + draw * replicates;
    return new Setup(request);
  }

  /** Returns the draws, and the split of each final output's variance. */
  public List<ResultTable> tables(Finals finals) {
    Request first = scenarios.get(0).apply(0);
    ResultTable values =
        new ResultTable(
            "draws",
            "scenario,run,draw",
            Arrays.stream(drawn)
                .mapToObj(parameter -> Points.parameter(first, parameter))
                .toList());
    ResultTable split =
        new ResultTable(
            "uncertainty", "scenario,output,sd,sd_parameters,sd_chance,share_parameters");
    for (int scenario = 0; scenario < scenarios.size(); scenario++) {
      String name = Points.scenario(scenarios.get(scenario).apply(0));
      for (int draw = 0; draw < draws; draw++) {
        Setup setup = setup(scenario, draw);
        for (int i = 1; i <= replicates; i++) {
          values.add(
              name,
              draw * replicates + i,
              draw + 1,
              Arrays.stream(drawn).mapToDouble(setup::parameter).toArray());
        }
      }
      for (int output = 0; output < finals.outputs().size(); output++) {
        split.add(
            name,
            finals.outputs().get(output),
            split(RoundingErrors.remove(finals.values(name, output))));
      }
    }
    return List.of(values, split);
  }

  /** One-way analysis of variance: within a draw there is only chance. */
  private double[] split(double[] values) {
    List<Sample> groups =
        IntStream.range(0, draws)
            .mapToObj(
                draw ->
                    new Sample(
                        Arrays.copyOfRange(values, draw * replicates, (draw + 1) * replicates)))
            .toList();
    double chance =
        hasChance && replicates == 1
            ? Double.NaN
            : groups.stream().mapToDouble(group -> group.sd() * group.sd()).sum() / draws;
    double parameters =
        draws == 1
            ? Double.NaN
            : Math.max(
                0,
                Math.pow(new Sample(groups.stream().mapToDouble(Sample::mean).toArray()).sd(), 2)
                    - chance / replicates);
    return new double[] {
      new Sample(values).sd(),
      Math.sqrt(parameters),
      Math.sqrt(chance),
      parameters / (parameters + chance)
    };
  }
}
