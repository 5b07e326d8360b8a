package org.cinchona.analysis.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.engine.Tracker;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.Runner;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.stochastic.JumpStepper;
import org.cinchona.runtime.internal.time.RowPeriod;

/** Follows individuals through their joint states in the first run of each scenario. */
public final class Histories {
  /** Each one's every move is a row, which is held in memory. */
  private static final int MAX_INDIVIDUALS = 10_000;

  /** Where there are no events to share, rates are taken as level over this many parts of a run. */
  private static final int PARTS = 8000;

  private Histories() {}

  /** With no population named, it takes the first stochastic one, or else the first. */
  public static ResultTable<ResultRows.History> run(
      List<Request> asked, String named, int individuals) {
    if (individuals < 1 || individuals > MAX_INDIVIDUALS) {
      throw new BadRequest(
          "cannot follow " + individuals + " individuals", "follow from 1 to " + MAX_INDIVIDUALS);
    }
    List<Request> scenarios = asked.stream().map(Request::whole).toList();
    LinkedModel model = scenarios.get(0).model;
    if (model.eventTables().active()) {
      throw new BadRequest(
          "individuals cannot be followed through events, random values or fixed steps",
          "leave out --histories");
    }
    List<ModelTables.Variable> variables = model.tables().variables();
    int size = variables.size();
    List<String> populations =
        IntStream.range(0, size)
            .mapToObj(i -> variables.get((i + model.slots().continuous()) % size).population())
            .filter(name -> !name.isEmpty())
            .distinct()
            .toList();
    if (populations.isEmpty() || !(named.isEmpty() || populations.contains(named))) {
      throw new BadRequest(
          "there is no population "
              + (named.isEmpty() ? "" : "named '" + named + "' ")
              + "to follow",
          populations.isEmpty()
              ? "write the states as a 'population'; reactions keep no one's identity"
              : "the populations are " + String.join(", ", populations));
    }
    String population = named.isEmpty() ? populations.get(0) : named;
    boolean continuous =
        variables.subList(0, model.slots().continuous()).stream()
            .anyMatch(variable -> variable.population().equals(population));
    ResultTable<ResultRows.History> table =
        new ResultTable<>("histories", ResultRows.History.class);
    for (Request request : scenarios) {
      Setup setup = new Setup(request);
      Tracker tracker =
          new Tracker(setup.network(), population, individuals, setup.options().seed());
      Runner runner = setup.newRunner();
      if (!continuous && runner.stepper() instanceof JumpStepper stepper) {
        stepper.follow(tracker);
        runner.run(setup.options().seed(), 1, (row, v) -> {});
      } else {
        followRates(request, setup.options(), tracker);
      }
      tracker.entries().stream()
          .sorted(Comparator.comparingInt(Tracker.Entry::individual))
          .forEach(
              entry ->
                  table.add(
                      new ResultRows.History(
                          setup.scenarioName(),
                          entry.individual() + 1,
                          model.axis().shown(entry.time()),
                          entry.variable() == Tracker.GONE
                              ? "dead"
                              : variables.get(entry.variable()).name())));
    }
    return table;
  }

  /** Lets each individual move at the rates of a run that has no events of its own for them. */
  private static void followRates(Request request, Options options, Tracker tracker) {
    Setup setup =
        new Setup(
            request
                .withRowsOf(options)
                .withBy(RowPeriod.NONE)
                .withEvery(Math.max(options.until() / PARTS, Double.MIN_NORMAL)));
    Network network = setup.network();
    TransitionTable transitions = network.model().transitions();
    int[][] bySource =
        Buckets.of(
            network.model().slots().variables(),
            Arrays.stream(network.live())
                .filter(transition -> transitions.source()[transition] >= 0)
                .toArray(),
            transition -> transitions.source()[transition]);
    Switches switches = new Switches(network, options.until());
    double[] times = setup.times();
    setup
        .newRunner()
        .run(
            options.seed(),
            1,
            (row, state) -> {
              double end = times[Math.min(row + 1, times.length - 1)];
              double[] v = state.clone();
              for (double from = times[row], to; from < end; from = to) {
                to = Math.min(end, switches.set(from, v));
                v[network.model().slots().time()] = (from + to) / 2;
                network.evaluateRates(v);
                Map<Integer, double[]> hazards = new HashMap<>();
                IntFunction<double[]> at =
                    place ->
                        hazards.computeIfAbsent(
                            place,
                            key ->
                                Arrays.stream(bySource[place])
                                    .mapToDouble(
                                        transition ->
                                            network.coefficient(transition)
                                                * Functions.usable(
                                                    v[transitions.driver()[transition]]))
                                    .toArray());
                for (int individual = 0; individual < tracker.size(); individual++) {
                  double time = from;
                  for (int place = tracker.placeOf(individual);
                      place != Tracker.GONE
                          && (time +=
                                  tracker.draws.exponential()
                                      / Arrays.stream(at.apply(place)).sum())
                              < to;
                      place = tracker.placeOf(individual)) {
                    tracker.move(
                        individual,
                        tracker.targetOf(
                            place,
                            transitions.changesOf(
                                bySource[place][
                                    tracker.pick(at.apply(place), 0, bySource[place].length)])),
                        time);
                  }
                }
              }
            });
  }
}
