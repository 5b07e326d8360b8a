package org.cinchona.analysis.internal;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.cinchona.analysis.Table;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.run.Request;
import org.cinchona.runtime.internal.run.Sample;
import org.cinchona.runtime.internal.run.Setup;

/** Shares a scenario's runs among draws of its parameters, and splits the variance that results. */
public final class Uncertainty {
  private final List<Priors> scenarios;
  private final List<double[][]> cubes;
  private final int replicates;
  private final int draws;
  private final boolean hasChance;

  /** Checks every draw. The runs are rounded up to a whole number of draws. */
  public Uncertainty(List<Request> requests, int replicates) {
    if (replicates < 1) {
      throw new BadRequest(
          "there must be at least 1 run for each draw",
          "give 2 or more, to tell the parameters' share from chance's");
    }
    scenarios = requests.stream().map(request -> new Priors(request, List.of())).toList();
    Request first = requests.get(0);
    hasChance = first.hasChance();
    this.replicates = hasChance ? replicates : 1;
    draws =
        (int)
            Math.ceil(
                (double)
                        Objects.requireNonNullElse(
                            first.runs, first.model.blueprint().defaults().runs())
                    / this.replicates);
    Points.checkCount((double) draws * scenarios.size());
    cubes = scenarios.stream().map(priors -> priors.hypercube(draws)).toList();
    setups().forEachRemaining(Setup::options);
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

  /** Returns each scenario as its first run has it. */
  public List<Request> firstDraws() {
    return IntStream.range(0, scenarios.size())
        .mapToObj(i -> scenarios.get(i).at(cubes.get(i)[0]))
        .toList();
  }

  private Setup setup(int scenario, int draw) {
    Request request = scenarios.get(scenario).at(cubes.get(scenario)[draw]);
    request.runs = replicates;
    request.firstRun = 1 + draw * replicates;
    return new Setup(request);
  }

  /** Returns the draws, and the split of each final output's variance. */
  public List<Table> tables(Finals finals) {
    Request first = scenarios.get(0).request;
    List<Blueprint.Spread> spreads = first.model.blueprint().spreads();
    TableBuilder values =
        new TableBuilder(
            "draws",
            "scenario,run,draw",
            spreads.stream().map(spread -> Points.parameter(first, spread.parameter())).toList());
    TableBuilder split =
        new TableBuilder(
            "uncertainty", "scenario,output,sd,sd_parameters,sd_chance,share_parameters");
    for (int scenario = 0; scenario < scenarios.size(); scenario++) {
      String name = Points.scenario(scenarios.get(scenario).request);
      for (int draw = 0; draw < draws; draw++) {
        Setup setup = setup(scenario, draw);
        for (int i = 1; i <= replicates; i++) {
          values.add(
              name,
              draw * replicates + i,
              draw + 1,
              spreads.stream()
                  .mapToDouble(spread -> setup.parameter(spread.parameter()))
                  .toArray());
        }
      }
      for (int output = 0; output < finals.outputs().size(); output++) {
        split.add(name, finals.outputs().get(output), split(finals.values(name, output)));
      }
    }
    return List.of(values.build(), split.build());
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
