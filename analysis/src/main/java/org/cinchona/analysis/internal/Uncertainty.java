package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;

/** Shares a scenario's runs among draws of its parameters, and splits the variance that results. */
public final class Uncertainty {
  /** The runs of a posterior, unless more or fewer are asked for. */
  private static final int POSTERIOR_DRAWS = 200;

  /** The values that were used are summarised from at most so many draws. */
  private static final int SUMMARISED_DRAWS = 500;

  /** For each scenario, its request at each draw. */
  private final List<IntFunction<Request>> scenarios;

  private final int[] drawn;
  private final int replicates;
  private final int draws;
  private final boolean hasChance;

  /** For each scenario and parameter, its values in some draws; or one, if they are all that. */
  private final List<double[][]> used = new ArrayList<>();

  /** Checks every draw. {@code drawer} gives a scenario at each. */
  private Uncertainty(
      List<Request> requests,
      Function<Request, IntFunction<Request>> drawer,
      int[] drawn,
      int draws,
      int replicates) {
    scenarios = requests.stream().map(request -> calibratedInFirst(request, drawer)).toList();
    this.drawn = drawn;
    this.draws = draws;
    this.replicates = replicates;
    hasChance = requests.get(0).hasChance();
    int stride = (draws - 1) / SUMMARISED_DRAWS + 1;
    for (int scenario = 0; scenario < scenarios.size(); scenario++) {
      double[][] values = new double[requests.get(0).model.tables().parameters().size()][];
      for (int draw = 0; draw < draws; draw++) {
        Setup setup = setup(scenario, draw);
        for (int i = 0; i < values.length && draw % stride == 0; i++) {
          values[i] =
              withValue(values[i], draw / stride, (draws - 1) / stride + 1, setup.parameter(i));
        }
      }
      used.add(values);
    }
  }

  private static double[] withValue(double[] values, int place, int count, double value) {
    if (place == 0 || (values.length == 1 && Double.compare(values[0], value) == 0)) {
      return new double[] {value};
    }
    double[] all =
        values.length == count
            ? values
            : DoubleStream.generate(() -> values[0]).limit(count).toArray();
    all[place] = value;
    return all;
  }

  private static IntFunction<Request> calibratedInFirst(
      Request request, Function<Request, IntFunction<Request>> drawer) {
    IntFunction<Request> own = drawer.apply(request);
    if (request.scenario == 0 || request.model.tables().startTables().targets().isEmpty()) {
      return own;
    }
    IntFunction<Request> first = drawer.apply(request.inFirstScenario());
    return draw -> own.apply(draw).withFirstSettings(first.apply(draw).settings);
  }

  /** Returns the values that a parameter has in a scenario's draws. */
  public Sample used(int scenario, int parameter) {
    return new Sample(used.get(scenario)[parameter].clone());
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
        requests,
        request -> {
          Priors priors = new Priors(request, List.of());
          double[][] cube = priors.hypercube(draws);
          return draw -> priors.at(cube[draw]);
        },
        model.priors().stream().mapToInt(ModelTables.Prior::parameter).toArray(),
        draws,
        replicates);
  }

  /** Takes rows of a posterior, evenly spread. */
  public static Uncertainty ofPosterior(List<Request> requests, Posterior posterior, int wanted) {
    int replicates = replicates(requests.get(0), wanted);
    int[] rest =
        requests.stream()
            .flatMap(request -> posterior.drawn(request).stream())
            .distinct()
            .mapToInt(Integer::intValue)
            .toArray();
    int usual =
        rest.length > 0 ? POSTERIOR_DRAWS : Math.min(POSTERIOR_DRAWS, posterior.rows().size());
    int draws = draws(requests, usual * replicates, replicates);
    return new Uncertainty(
        requests,
        request -> posterior.of(request, draws),
        IntStream.concat(Arrays.stream(posterior.fitted()), Arrays.stream(rest)).toArray(),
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
    return new Setup(
        scenarios
            .get(scenario)
            .apply(draw)
            .withRuns(replicates)
            .withFirstRun(1 + draw * replicates));
  }

  /** Returns the draws, and the split of each final output's variance. */
  public List<ResultTable<?>> tables(Finals finals) {
    Request first = scenarios.get(0).apply(0);
    ResultTable<ResultRows.Draw> values =
        new ResultTable<>(
            "draws",
            ResultRows.Draw.class,
            Arrays.stream(drawn)
                .mapToObj(parameter -> Points.parameter(first, parameter))
                .toList());
    ResultTable<ResultRows.Spread> split =
        new ResultTable<>("uncertainty", ResultRows.Spread.class);
    for (int scenario = 0; scenario < scenarios.size(); scenario++) {
      String name = Points.scenario(scenarios.get(scenario).apply(0));
      for (int draw = 0; draw < draws; draw++) {
        Setup setup = setup(scenario, draw);
        for (int i = 1; i <= replicates; i++) {
          values.add(
              new ResultRows.Draw(
                  name,
                  draw * replicates + i,
                  draw + 1,
                  Arrays.stream(drawn).mapToDouble(setup::parameter).toArray()));
        }
      }
      for (int output = 0; output < finals.outputs().size(); output++) {
        split.add(
            split(
                name,
                finals.outputs().get(output),
                Resolution.of(first.tolerance).levelled(finals.values(name, output))));
      }
    }
    return List.of(values, split);
  }

  /** One-way analysis of variance: within a draw there is only chance. */
  private ResultRows.Spread split(String scenario, String output, double[] values) {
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
    return new ResultRows.Spread(
        scenario,
        output,
        new Sample(values).sd(),
        Math.sqrt(parameters),
        Math.sqrt(chance),
        parameters / (parameters + chance));
  }
}
