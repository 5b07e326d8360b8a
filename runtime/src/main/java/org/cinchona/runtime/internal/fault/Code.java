package org.cinchona.runtime.internal.fault;

/**
 * The stable code of each diagnostic. The first digit is the phase: 1 reading, 2 names, 3 units and
 * values, 4 structure, 5 limits, 6 the run. W marks a warning. docs/errors.md explains each.
 */
public enum Code {
  SYNTAX("C101"),
  STRAY_CHARACTER("C102"),
  TYPOGRAPHIC_CHARACTER("C103"),
  UNREADABLE_FILE("C104"),
  MISPLACED("C105"),
  BAD_TABLE("C106"),
  UNKNOWN_NAME("C201"),
  DUPLICATE("C202"),
  WRONG_KIND("C203"),
  SUBSCRIPT("C204"),
  CYCLE("C205"),
  ARGUMENTS("C206"),
  NO_AXIS("C207"),
  RATE_UNIT("C301"),
  UNIT_MISMATCH("C302"),
  NOT_A_CONDITION("C303"),
  OUT_OF_RANGE("C304"),
  MISSING_VALUE("C305"),
  NOT_FIXED("C306"),
  BAD_SETTING("C307"),
  OUTSIDE_SERIES("C308"),
  REQUIREMENT("C309"),
  OVERLAPPING_MOVES("C401"),
  CONFLICTING_RULES("C402"),
  LOOPING_RULES("C403"),
  ORDER_DEPENDENT_RULES("C404"),
  BAD_INITIAL("C405"),
  BAD_STOICHIOMETRY("C406"),
  NEEDS_STEPS("C407"),
  FILE_TOO_LARGE("C501"),
  NESTED_TOO_DEEP("C502"),
  TOO_MANY_STATES("C503"),
  TOO_MANY_TRANSITIONS("C504"),
  TOO_MANY_ROWS("C505"),
  BAD_RATE("C601"),
  BAD_PROBABILITY("C602"),
  RUNAWAY("C603"),
  SOLVER_FAILED("C604"),
  EVENT_LOOP("C605"),
  NEVER_MET("C606"),
  BAD_VALUE("C607"),
  NO_STEADY_START("C608"),
  TARGET_OUT_OF_REACH("C609"),
  UNREACHED_STATE("W201"),
  UNREAD_PARAMETER("W202"),
  COMPETING_OVERRIDES("W203"),
  IMPORT_NOTE("W204"),
  TOTAL_AS_RATE("W205"),
  UNDIVIDED_COUNT("W206"),
  NO_WHOLE_INDIVIDUAL("W207"),
  REPEATED_TOTAL("W208"),
  NO_EFFECT("W209"),
  UNEVEN_ROWS("W210"),
  DOUBTFUL_TABLE("W211"),
  DURATION_AS_TIME("W212"),
  TWO_TIMERS("W213"),
  NOT_IN_THE_CYCLE("W214"),
  DIED_OUT("W215"),
  TOTAL_AT_EQUILIBRIUM("W216");

  private final String id;

  Code(String id) {
    this.id = id;
  }

  /** Returns the code as users see it, such as C301. */
  public String id() {
    return id;
  }

  public boolean isWarning() {
    return id.startsWith("W");
  }
}
