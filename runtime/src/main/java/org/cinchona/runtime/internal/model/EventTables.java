package org.cinchona.runtime.internal.model;

import java.util.List;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.fault.Site;

/**
 * What a model does besides firing transitions at rates: its start, its events and its fixed steps.
 * A slot is -1 where there is none.
 *
 * @param active whether runs need any of this
 * @param draws whether two runs of the mean field can differ
 * @param signed the variables that may be negative
 * @param stochastic the number of the parameter that is 1 in the stochastic engines
 * @param start what is done before the first instant, in order
 * @param central what is read at the end of the central run
 * @param margins the differences whose signs the events' conditions depend on
 * @param routines the slots that each {@link Routine} computes, in order
 */
public record EventTables(
    boolean active,
    boolean draws,
    @Slot int[] signed,
    @Incidental int stochastic,
    List<Action> start,
    List<Action> central,
    List<Event> events,
    @Slot int[] margins,
    @Incidental @Slot int[][] routines,
    Steps steps) {

  /** The lists of slots that have generated code. */
  public static final class Routine {
    /** What changes only at events and edges, and is read by the other three in fixed steps. */
    public static final int SETTLE = 0;

    /** The events' conditions and their margins. */
    public static final int TRIGGERS = 1;

    /** The weights of the links of a step. */
    public static final int LINKS = 2;

    /** Each variable after a step. */
    public static final int ADVANCE = 3;

    private Routine() {}
  }

  /** What an action does, and what its values are. */
  public enum Verb {
    /** The value. */
    ASSIGN,
    /** The pinned value, the two ends of the range, and the distribution's arguments. */
    DRAW,
    /** The delay. The target is the event's number. */
    CALL,
    /** The condition, as for the next. */
    IF,
    WHILE,
    STOP,
    REJECT,
    /**
     * Only in a block. Its body has one more for each class, whose value has that class as its
     * home, and whose body is done for each member.
     */
    FOR
  }

  /** A slot, and the slots to compute before it is read. */
  public record Value(@Slot int slot, @Incidental @Slot int[] program) {}

  /**
   * One step. {@code name} is its target's, and {@code distribution} that of a {@link
   * Distribution}.
   */
  public record Action(
      Verb verb,
      int target,
      String name,
      String distribution,
      @Slot int[] values,
      @Incidental @Slot int[] program,
      List<Action> body,
      List<Action> otherwise,
      Site site) {
    /** Returns this action and all inside it. */
    public Stream<Action> all() {
      return Stream.concat(
          Stream.of(this), Stream.concat(body.stream(), otherwise.stream()).flatMap(Action::all));
    }
  }

  /**
   * An event.
   *
   * @param initially whether a condition that is true at the start triggers it
   * @param lapses whether it is dropped if its condition fails before it fires
   * @param triggered what it keeps from the instant when it is triggered
   * @param moves the transitions that follow its actions, one axis after another
   */
  public record Event(
      String name,
      Value at,
      Value every,
      @Slot int condition,
      Value delay,
      Value priority,
      boolean initially,
      boolean lapses,
      List<Action> triggered,
      List<Action> actions,
      List<Moves> moves,
      Site site) {}

  /**
   * An event's transitions on one axis, in order. None takes those whom an earlier one has moved.
   */
  public record Moves(List<Links> transitions) {}

  /** How a group of links shares out individuals. */
  public enum Sharing {
    /** Weights are rates for each individual in the source, rescaled if they pass 1 in all. */
    EACH,
    /** Everyone who is in the source or arrives there leaves, in the ratio of the weights. */
    JUNCTION,
    /** Weights give a number that is to be met: in all, or for each individual in the source. */
    TOTAL
  }

  /**
   * Links that draw on the same individuals.
   *
   * @param needs pairs of a variable and the amount of it that each firing takes
   * @param changes for each link, pairs of a variable and its net change
   * @param origins for each link, its place among {@link Links#origins}
   */
  public record Group(
      Sharing sharing,
      @Slot int source,
      boolean continuous,
      @Slot(paired = true) int[] needs,
      @Slot int[] weights,
      @Slot(paired = true) int[][] changes,
      @Incidental int[] origins) {}

  /** Transitions that happen at once. A junction comes after all that leads to it. */
  public record Links(
      List<Group> groups,
      @Incidental List<ModelTables.Declaration> origins,
      @Incidental @Slot int[] program) {}

  /**
   * Linear equations x' = A x + b, whose coefficients change only at events. Each array has a row
   * for each variable, with a column for each variable and one for the constant.
   *
   * @param half where to put the solution's coefficients after half a step, and after a whole one
   */
  public record Linear(int size, @Slot int[] coefficients, @Slot int[] half, @Slot int[] whole) {}

  /**
   * The fixed steps, of a model that asks for them.
   *
   * @param length where to put the length of a step
   * @param variables those with equations, and in {@code next} each one after a step
   * @param flows pairs of a slot and the counter whose growth in a step it shows
   */
  public record Steps(
      boolean fixed,
      @Slot int length,
      @Slot int[] variables,
      @Slot int[] next,
      List<Site> sites,
      List<Linear> linear,
      Links links,
      @Slot int[] flows) {}
}
