package org.cinchona.runtime.internal.model;

import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.time.RowPeriod;

/**
 * All that the runtime knows of a model, apart from its {@link Kernel}.
 *
 * @param definitions the slot that gives each parameter its value, or -1. After the declared
 *     parameters come those that switch interactions on and off.
 * @param shapes the structure of each shape of {@link Kernel#values}
 * @param discontinuities the formulas that a likelihood reads and that jump, with the state or with
 *     a parameter that can be fitted
 * @param distances the places among the outputs of those that ABC brings towards 0
 */
public record ModelTables(
    String name,
    String doc,
    boolean checksUnits,
    Slots slots,
    List<Term> shapes,
    List<Variable> variables,
    List<Parameter> parameters,
    @Slot int[] definitions,
    List<Derived> derived,
    List<Scenario> scenarios,
    List<Output> outputs,
    List<Switch> switches,
    List<Declaration> declarations,
    TransitionTable transitions,
    Steep steep,
    List<Start> starts,
    List<Bound> bounds,
    List<Prior> priors,
    List<Accrual> accruals,
    List<Diagram> diagrams,
    EventTables eventTables,
    DelayTables delayTables,
    StartTables startTables,
    List<Observation> observations,
    @Slot int[] discontinuities,
    int[] distances,
    Defaults defaults) {

  public List<IndexedName> outputIds() {
    return outputs.stream().map(Output::id).toList();
  }

  public List<IndexedName> parameterIds() {
    return parameters.stream().map(Parameter::id).toList();
  }

  public List<String> outputNames() {
    return outputs.stream().map(Output::name).toList();
  }

  /** Returns the structure of a slot's formula, if it has a shape. */
  public Optional<Term> termOf(int slot) {
    int kind =
        slot < slots.firstComputed() ? Slots.FORMULA : slots.kinds()[slot - slots.firstComputed()];
    return kind < Slots.FIRST_SHAPE
        ? Optional.empty()
        : Optional.of(shapes.get(kind - Slots.FIRST_SHAPE));
  }

  /** Tells whether a delay reads a total, whose past is not level even at rest. */
  public boolean delaysTotals() {
    BitSet sources = new BitSet();
    delayTables.delays().forEach(delay -> sources.set(delay.source()));
    return Arrays.stream(startTables.totals()).anyMatch(sources::get);
  }

  /** Returns these tables with other slots and transitions. */
  public ModelTables with(Slots otherSlots, TransitionTable otherTransitions) {
    return new ModelTables(
        name,
        doc,
        checksUnits,
        otherSlots,
        shapes,
        variables,
        parameters,
        definitions,
        derived,
        scenarios,
        outputs,
        switches,
        declarations,
        otherTransitions,
        steep,
        starts,
        bounds,
        priors,
        accruals,
        diagrams,
        eventTables,
        delayTables,
        startTables,
        observations,
        discontinuities,
        distances,
        defaults);
  }

  /** The distribution of the parameter with a number. */
  public record Prior(int parameter, Distribution distribution, @Slot int[] arguments, Site site) {}

  /**
   * Data that a fit compares the model with.
   *
   * @param observed where the runtime puts a point's value, for {@code logDensity} to read
   */
  public record Observation(
      IndexedName id,
      ObservationDistribution distribution,
      List<Point> points,
      @Slot int observed,
      @Slot int[] arguments,
      @Slot int logDensity,
      Site site) {
    public String name() {
      return id.toString();
    }
  }

  /**
   * One observed value, with its file and cell.
   *
   * @param from where an increase starts
   * @param time where an increase ends, or where a level alone is read
   * @param period the length of the period that the value is for, or 0 for an instant
   */
  public record Point(
      double from, double time, double period, double value, @Incidental String place) {
    /** Returns where the time that the value stands for begins. */
    public double start() {
      return from < time ? from : time - period / 2;
    }

    public double end() {
      return from < time ? time : time + period / 2;
    }

    /** Returns where the levels beside an increase are read. */
    public double middle() {
      return time - period / 2;
    }
  }

  /** A tally that grows by a price for each event of a counter, or each day of each one counted. */
  public record Accrual(@Slot int total, @Slot int price, @Slot int quantity, boolean perEvent) {}

  /** One axis of a population, or the compartments, with the variables in each of its states. */
  public record Diagram(
      String name, List<String> states, @Slot int[][] members, List<Arrow> arrows) {}

  /** A transition between two states of a diagram, or from {@code new}, or to {@code dead}. */
  public record Arrow(String from, String to, String name) {}

  /** A joint state, a compartment or a counter. Only a joint state has a population. */
  public record Variable(String name, String population) {}

  /**
   * A parameter, spelt as in {@code --set}.
   *
   * @param scale the size of the unit that it was declared in
   * @param plain whether a plain number given for it is in that unit
   */
  public record Parameter(IndexedName id, String doc, Unit unit, double scale, boolean plain) {
    public String name() {
      return id.toString();
    }
  }

  /** A computed parameter, and the hidden one that is 0 where a value replaces its formula. */
  public record Derived(int parameter, int choice) {}

  /** A scenario: new definitions for some parameters, which are numbered from 0. */
  public record Scenario(String name, String doc, int[] parameters, @Slot int[] definitions) {}

  /**
   * An output, or with {@code whole} an outcome.
   *
   * @param labels those of its last members, which are of sets
   * @param group its name less its last stratum
   * @param counts if it is a sum of counts, or a share or a multiple of those, the counts
   */
  public record Output(
      IndexedName id,
      String doc,
      List<String> labels,
      IndexedName group,
      Unit unit,
      boolean whole,
      OutputKind kind,
      @Slot int slot,
      @Slot int[] counts) {
    public String name() {
      return id.toString();
    }
  }

  /** An output that matters, or the name before the dot of several that are summed. */
  public record Goal(String output, boolean minimised) {}

  /**
   * What a report compares scenarios by. It ranks by the first goal.
   *
   * @param headcount the output that counts are divided by, or nothing
   * @param cost the output that is the cost, or nothing
   */
  public record Goals(List<Goal> ranked, String headcount, String cost) {}

  /**
   * A value that changes only at edges in time. Its times may read earlier switches and events'
   * values.
   *
   * @param limited names a series that a run may not leave the range of
   * @param lag how much later its corners are than the series' own, or -1
   */
  public record Switch(Kind kind, @Slot int[] times, String limited, @Slot int lag, Site site) {
    /** What the times are. */
    public enum Kind {
      /** The start, the length and the period. The value is 1 or 0. */
      SCHEDULE,
      /** The corners of a series. The value is how many have passed. */
      CORNERS,
      /** A start and a period. The value is the whole periods since then, and may be negative. */
      ROUNDS
    }
  }

  /**
   * The time column: its unit, the days in that unit, and its value at the start.
   *
   * @param origin the start in days since year 0, or 0 without a calendar
   */
  public record TimeAxis(String unit, double days, double first, double origin) {
    /** Returns the column's value some days after the start. */
    public double shown(double elapsed) {
      return first + elapsed / days;
    }

    public double elapsed(double shown) {
      return (shown - first) * days;
    }
  }

  /**
   * The drivers and prices that may be steep in a count, and the differences that are 0 at their
   * corners. {@code curved} are the counts that any of them reads other than in proportion.
   */
  public record Steep(@Slot int[] formulas, @Slot int[] margins, @Slot int[] curved) {}

  /** A declared transition or reaction. */
  public record Declaration(String name, boolean continuous, Site site) {}

  /**
   * The starting amounts of one population or compartment.
   *
   * @param states for each amount, its state on each axis
   * @param members for each amount, its member of each set that divides the population
   */
  public record Start(
      @Slot int[] variables, @Slot int[] amounts, int[][] states, int[][] members) {}

  /** A range that a fixed value must lie in, give or take {@code slack}. */
  public record Bound(
      @Slot int value,
      @Slot int low,
      @Slot int high,
      double slack,
      Code code,
      @Incidental String what,
      @Incidental String fix,
      Site site) {
    /** Tells whether a value is within a range. */
    public static boolean holds(double value, double low, double high, double slack) {
      return value >= low - slack && value <= high + slack;
    }

    /** Stops a run whose value is outside the range. */
    public void check(double[] v) {
      if (!holds(v[value], v[low], v[high], slack)) {
        throw site.fault(code, cause(code, what, v[value], v[low], v[high]), fix);
      }
    }

    /** Says why a bound fails. That of a {@code require} is in the model's own words. */
    public static String cause(Code code, String what, double value, double low, double high) {
      return code == Code.REQUIREMENT ? what : miss(what, value, low, high);
    }

    /** Says how a value misses a range. */
    public static String miss(String what, double value, double low, double high) {
      String range =
          low == high
              ? "but must be " + Numbers.brief(low)
              : low == Double.MIN_VALUE
                  ? "but must be above 0"
                  : Math.abs(high) == Double.MAX_VALUE
                      ? "but must be finite"
                          + (low > -Double.MAX_VALUE ? " and at least " + Numbers.brief(low) : "")
                      : "outside its range ["
                          + Numbers.brief(low)
                          + ", "
                          + Numbers.brief(high)
                          + "]";
      String shown = Numbers.brief(value);
      boolean blurred = shown.equals(Numbers.brief(low)) || shown.equals(Numbers.brief(high));
      return what + " is " + (blurred ? Numbers.exact(value) : shown) + ", " + range;
    }
  }

  /** The model's {@code simulate} settings. A time that is not given has the slot -1. */
  public record Defaults(
      @Slot int until,
      @Slot int every,
      @Slot int step,
      @Slot int discount,
      int runs,
      long seed,
      EngineKind engine,
      RowPeriod by,
      DayOfWeek weeks,
      TimeAxis axis,
      Goals goals,
      Site site) {}
}
