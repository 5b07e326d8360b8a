package org.cinchona.runtime.internal.run;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Rounding;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;

/** Warns of what only a run's own engine, values and rows show. */
public final class SetupWarnings {
  /** Rows that hold steps this unevenly give increases that visibly differ. */
  private static final double UNEVEN = 0.01;

  private SetupWarnings() {}

  /** Returns a warning if rounding to whole individuals empties a state. */
  public static Optional<String> ofStart(Setup setup) {
    LinkedModel model = setup.model();
    if (setup.options().engine() == EngineKind.ODE
        || model.eventTables().steps().fixed()
        || model.tables().startTables().kind() != StartTables.Kind.INITIAL) {
      return Optional.empty();
    }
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
              "warning[W207]: '"
                  + diagram.states().get(state)
                  + "' of "
                  + diagram.name()
                  + " starts with "
                  + Numbers.brief(amount)
                  + " individuals, which the "
                  + setup.options().engine()
                  + " engine rounds to none\n"
                  + "  help: start it with at least one, or use --engine ode\n");
        }
      }
    }
    return Optional.empty();
  }

  /**
   * Returns a warning if an output shows that some rows cover only part of a period, or more fixed
   * steps than others.
   */
  public static Optional<String> ofRows(Setup setup) {
    LinkedModel model = setup.model();
    Options options = setup.options();
    double steps = options.every() / options.step();
    BitSet outputs = new BitSet();
    model.tables().outputs().forEach(output -> outputs.set(output.slot()));
    if (model.slots().withInputs(outputs).stream()
        .noneMatch(slot -> model.slots().is(Slots.INCREASE, slot))) {
      return Optional.empty();
    }
    CalendarRows calendar = options.calendar();
    if (calendar != null
        && (calendar.startsWithinAPeriod() || calendar.label(options.until()).isEmpty())) {
      return Optional.of(
          "warning[W210]: the run "
              + (calendar.startsWithinAPeriod() ? "starts" : "ends")
              + " within a "
              + calendar.by()
              + ", so an 'increase' covers only part of "
              + (calendar.startsWithinAPeriod()
                  ? "the first"
                  : "the last, whose row names no period")
              + "\n  help: start and end the run on the first day of a "
              + calendar.by()
              + ", or leave that row out\n");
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
        "warning[W210]: rows are "
            + Numbers.brief(steps)
            + " steps apart, so an 'increase' covers "
            + (int) steps
            + " steps in some and "
            + ((int) steps + 1)
            + " in others\n  help: make 'every' a whole number of steps\n");
  }
}
