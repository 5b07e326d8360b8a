package org.cinchona.runtime.internal.setup;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.model.Rounding;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.time.CalendarRows;

/** Warns of what only a run's own engine, values and rows show. */
public final class SetupWarnings {
  /** Rows that hold steps this unevenly give increases that visibly differ. */
  private static final double UNEVEN = 0.01;

  private SetupWarnings() {}

  /** Returns a warning if rounding to whole individuals empties a state. */
  public static Optional<Fault> ofStart(Setup setup) {
    LinkedModel model = setup.model();
    if (setup.options().engine() == EngineKind.ODE
        || model.eventTables().steps().fixed()
        || model.tables().startTables().kind() != StartTables.Kind.INITIAL) {
      return Optional.empty();
    }
    model = setup.request().loaded.start().linked;
    double[] exact = setup.unrounded();
    double[] whole = exact.clone();
    Rounding.toNearest(model, whole);
    for (ModelTables.Diagram diagram : model.tables().diagrams()) {
      for (int state = 0; state < diagram.members().length; state++) {
        double amount =
            Arrays.stream(diagram.members()[state]).mapToDouble(variable -> exact[variable]).sum();
        if (amount > 1e-9
            && Arrays.stream(diagram.members()[state]).allMatch(variable -> whole[variable] == 0)) {
          return Optional.of(
              Fault.of(
                  Code.NO_WHOLE_INDIVIDUAL,
                  "'"
                      + diagram.states().get(state)
                      + "' of "
                      + diagram.name()
                      + " starts with "
                      + Numbers.brief(amount)
                      + " individuals, which the "
                      + setup.options().engine()
                      + " engine rounds to none",
                  "start it with at least one, or use --engine ode"));
        }
      }
    }
    return Optional.empty();
  }

  /** Returns a warning if a rate reads a total, which the search for a steady start cannot hold. */
  public static Optional<Fault> ofTotals(Setup setup) {
    return setup.samples().stream().flatMap(sample -> ofTotalsIn(sample).stream()).findFirst();
  }

  private static Optional<Fault> ofTotalsIn(Setup setup) {
    LinkedModel model = setup.model();
    StartTables start = model.tables().startTables();
    BitSet drivers = new BitSet();
    Arrays.stream(model.transitions().driver()).forEach(drivers::set);
    BitSet read = model.slots().withInputs(drivers);
    // A total less its own past is as steady as its flow.
    model.tables().delayTables().delays().forEach(delay -> read.clear(delay.source()));
    return Arrays.stream(start.totals())
        .filter(total -> start.kind() == StartTables.Kind.EQUILIBRIUM && read.get(total))
        .mapToObj(
            total ->
                Fault.at(
                    start.site(),
                    Code.TOTAL_AT_EQUILIBRIUM,
                    "a rate reads the total '"
                        + model.tables().variables().get(total).name()
                        + "', which grows while the equilibrium is sought and then starts again"
                        + " at 0",
                    "read the last period's part of it, as in 'events(X) - delayed(events(X),"
                        + " 30 days)', or let it act only if 'time >= 0'"))
        .findFirst();
  }

  /**
   * Returns a warning if a series that rises and falls does not cover the cycle before the start.
   */
  public static Optional<Fault> ofSeries(Setup setup) {
    return setup.samples().stream().flatMap(sample -> ofSeriesIn(sample).stream()).findFirst();
  }

  private static Optional<Fault> ofSeriesIn(Setup setup) {
    LinkedModel model = setup.model();
    if (model.tables().startTables().kind() != StartTables.Kind.CYCLE) {
      return Optional.empty();
    }
    Slots slots = model.slots();
    double period = setup.fixed(model.tables().startTables().period());
    BitSet roots = new BitSet();
    Arrays.stream(model.transitions().driver()).forEach(roots::set);
    model
        .tables()
        .delayTables()
        .stays()
        .forEach(stay -> Arrays.stream(stay.lengths()).forEach(roots::set));
    for (int slot : slots.withInputs(roots).stream().toArray()) {
      if (slots.is(Slots.LINEAR, slot) || slots.is(Slots.STEPPED, slot)) {
        int[] inputs = slots.inputsOf(slot);
        ModelTables.Switch corners = model.tables().switches().get(inputs[0] - slots.time() - 1);
        int[] times = corners.times();
        double lag = corners.lag() < 0 ? 0 : setup.fixed(corners.lag());
        // Monthly points may stand in the middles of their months.
        double slack = period / 24;
        boolean covers =
            setup.fixed(times[0]) - lag <= slack - period
                && setup.fixed(times[times.length - 1]) - lag >= -slack;
        if (!covers
            && risesAndFalls(
                Arrays.stream(inputs, inputs.length - times.length, inputs.length)
                    .mapToDouble(setup::fixed)
                    .toArray())) {
          return Optional.of(
              Fault.at(
                  corners.site(),
                  Code.NOT_IN_THE_CYCLE,
                  "this series does not cover the cycle before the start, so that cycle is"
                      + " without its season",
                  "if it is a season, let it begin a cycle before the run, or start the run a"
                      + " cycle later"));
        }
      }
    }
    return Optional.empty();
  }

  private static boolean risesAndFalls(double[] values) {
    return IntStream.range(1, values.length).anyMatch(i -> values[i] > values[i - 1])
        && IntStream.range(1, values.length).anyMatch(i -> values[i] < values[i - 1]);
  }

  /**
   * Returns a warning if an output shows that some rows cover only part of a period, or more fixed
   * steps than others.
   */
  public static Optional<Fault> ofRows(Setup setup) {
    LinkedModel model = setup.model();
    Options options = setup.options();
    double steps = options.every() / options.step();
    if (!showsIncrease(setup)) {
      return Optional.empty();
    }
    CalendarRows calendar = options.calendar();
    if (calendar != null
        && (calendar.startsWithinAPeriod() || calendar.label(options.until()).isEmpty())) {
      return Optional.of(
          Fault.of(
              Code.UNEVEN_ROWS,
              "the run "
                  + (calendar.startsWithinAPeriod() ? "starts" : "ends")
                  + " within a "
                  + calendar.by()
                  + ", so an 'increase' covers only part of "
                  + (calendar.startsWithinAPeriod()
                      ? "the first"
                      : "the last, whose row names no period"),
              "start and end the run on the first day of a "
                  + calendar.by()
                  + ", or leave that row out"));
    }
    boolean even =
        Math.abs(steps - Math.rint(steps)) < 1e-4
            || (calendar != null
                && Math.abs(1 / options.step() - Math.rint(1 / options.step())) < 1e-4
                && options.step() <= 1);
    if (!model.eventTables().steps().fixed()
        || even
        || steps * UNEVEN > 1
        || options.every() >= options.until()) {
      return Optional.empty();
    }
    return Optional.of(
        Fault.of(
            Code.UNEVEN_ROWS,
            "rows are "
                + Numbers.brief(steps)
                + " steps apart, so an 'increase' covers "
                + (int) steps
                + " steps in some and "
                + ((int) steps + 1)
                + " in others",
            "make 'every' a whole number of steps"));
  }

  private static boolean showsIncrease(Setup setup) {
    return setup.model().tables().outputs().stream()
        .anyMatch(output -> output.kind() == OutputKind.INCREASE);
  }
}
