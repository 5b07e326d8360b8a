package org.cinchona.compiler.internal.ir;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.Subscript;

/**
 * An immutable expression. {@link Nodes} makes one object of equal ones, so they compare by
 * identity.
 */
public final class Node {
  /** What an expression reads, however deep inside. */
  public enum Reads {
    PARAMETER,
    TIME,
    SWITCH,
    COUNTS,
    INDIVIDUAL,
    PARTNER,
    ROWS,
    HELD,
    FLOWS,
    UNKNOWN,
    HISTORY,
    /** A column that the compiler may rely on. */
    CONSTANTS,
    ERROR
  }

  /** One value of one reading of a data file. */
  public record Datum(int read, int index, double value) {}

  /**
   * A value for each instance, from the model's data. The compiler may rely on one that is {@code
   * constant}.
   */
  public record Column(String name, FreeIndices indices, double[] values, boolean constant)
      implements FreeIndices.Holder {
    @Override
    public String toString() {
      return name;
    }
  }

  /** A value that is held in a slot of its own. */
  public record Held(String name, FreeIndices indices) implements FreeIndices.Holder {
    @Override
    public String toString() {
      return name;
    }
  }

  /** The member at which each index of an argument is read. */
  public record Reading(List<Subscript> subscripts) {}

  /** The index that a sum runs over, and its class. */
  public record Summed(int index, int over) {}

  private static final int MOVING =
      bit(Reads.TIME)
          | bit(Reads.COUNTS)
          | bit(Reads.INDIVIDUAL)
          | bit(Reads.PARTNER)
          | bit(Reads.ROWS)
          | bit(Reads.FLOWS)
          | bit(Reads.UNKNOWN)
          | bit(Reads.HISTORY);
  private static final int DYNAMIC = MOVING | bit(Reads.SWITCH) | bit(Reads.HELD);

  private final Op op;
  private final List<Node> args;
  private final Object detail;
  private final int reads;
  private final int number;
  private final FreeIndices indices;

  Node(int number, Op op, List<Node> args, Object detail) {
    this.number = number;
    this.op = op;
    this.args = args;
    this.detail = detail;
    int inherited = 0;
    for (Node arg : args) {
      inherited |= arg.reads;
    }
    reads =
        switch (op) {
          case ERROR -> bit(Reads.ERROR);
          case DATUM ->
              detail instanceof Column column && column.constant() ? bit(Reads.CONSTANTS) : 0;
          case PARAMETER -> bit(Reads.PARAMETER);
          case TIME -> bit(Reads.TIME);
          case HELD -> bit(Reads.HELD);
          case FLOW -> bit(Reads.FLOWS);
          case UNKNOWN -> bit(Reads.UNKNOWN);
          case SOLVE -> inherited & ~bit(Reads.UNKNOWN);
          case INCREASE -> inherited | bit(Reads.ROWS);
          case DELAY -> inherited | bit(Reads.HISTORY);
          case DELAYED -> (inherited & ~DYNAMIC) | bit(Reads.HISTORY);
          case SWITCH -> inherited | bit(Reads.SWITCH);
          case IN_STATE -> bit(((StateTest) detail).partner() ? Reads.PARTNER : Reads.INDIVIDUAL);
          case COUNT_WHERE, EVENTS, VARIABLE ->
              (inherited & ~bit(Reads.INDIVIDUAL)) | bit(Reads.COUNTS);
          default -> inherited;
        };
    indices = indicesOf(args, detail);
  }

  private static FreeIndices indicesOf(List<Node> args, Object detail) {
    FreeIndices found =
        detail instanceof FreeIndices.Holder holder ? holder.indices() : FreeIndices.NONE;
    if (detail instanceof Reading reading) {
      return reading.subscripts().stream()
          .filter(subscript -> subscript.index() >= 0)
          .map(subscript -> FreeIndices.of(subscript.index(), subscript.from()))
          .reduce(found, FreeIndices::with);
    }
    for (Node arg : args) {
      found = found.with(arg.indices);
    }
    return detail instanceof Summed summed ? found.without(summed.index()) : found;
  }

  public FreeIndices indices() {
    return indices;
  }

  /** Tells whether its arguments are of other members than it is. */
  public boolean isCrossing() {
    return op == Op.READ || op == Op.SUM_OVER;
  }

  /** Tells whether it only passes on, or adds up, its one argument at other members. */
  public boolean isGathered() {
    return isCrossing() && args.size() == 1;
  }

  /** Tells whether it is a variable, or a sum of variables. */
  public boolean isCount() {
    return op == Op.VARIABLE || op == Op.COUNT || (isGathered() && arg(0).isCount());
  }

  @SuppressWarnings("EnumOrdinal") // Only a position in a mask that is never stored.
  private static int bit(Reads what) {
    return 1 << what.ordinal();
  }

  /** Returns its place among the nodes of its compile, which comes after its arguments'. */
  public int number() {
    return number;
  }

  /** Nodes are equal only to themselves. This is quicker than their identity's hash. */
  @Override
  public int hashCode() {
    return number;
  }

  public Op op() {
    return op;
  }

  public List<Node> args() {
    return args;
  }

  public Node arg(int i) {
    return args.get(i);
  }

  /** Returns what a leaf stands for, or a call's function. */
  public <T> T detail(Class<T> type) {
    return type.cast(detail);
  }

  public boolean reads(Reads what) {
    return (reads & bit(what)) != 0;
  }

  /** Tells whether the value is the same for everyone throughout a run. */
  public boolean isFixed() {
    return (reads & DYNAMIC) == 0;
  }

  /** Tells whether the value follows from individuals' states and constants alone. */
  public boolean readsOnlyStates() {
    return Stream.of(
            Reads.PARAMETER,
            Reads.TIME,
            Reads.SWITCH,
            Reads.COUNTS,
            Reads.HELD,
            Reads.FLOWS,
            Reads.HISTORY)
        .noneMatch(this::reads);
  }

  /** Tells whether the value changes only at events and at the edges of schedules. */
  public boolean isSteady() {
    return (reads & MOVING) == 0;
  }

  public boolean isLiteral() {
    return op == Op.LITERAL;
  }

  public boolean is(double value) {
    return isLiteral() && value() == value;
  }

  /** Returns the value of a literal or a datum, or a column's first. */
  public double value() {
    return detail instanceof Column column
        ? column.values()[0]
        : detail instanceof Datum datum ? datum.value() : detail(Double.class);
  }

  /** Applies this node's operator to the values of its arguments. */
  public double apply(double[] x) {
    return switch (op) {
      case LITERAL, DATUM -> value();
      case LINEAR, STEPPED -> x[x.length - 1];
      case INCREASE -> 0;
      case DELAY, ROW_MEAN -> x[0];
      case PROBABILITY -> Functions.probability(x[0]);
      case SUM, COUNT -> fold(x, 0, Double::sum);
      case PRODUCT -> fold(x, 1, (a, b) -> a * b);
      case NEGATE -> -x[0];
      case DIVIDE -> x[0] / x[1];
      case CALL -> detail(Builtin.class).apply(x);
      case LESS -> x[0] < x[1] ? 1 : 0;
      case LESS_OR_EQUAL -> x[0] <= x[1] ? 1 : 0;
      case EQUAL -> x[0] == x[1] ? 1 : 0;
      case NOT -> x[0] == 0 ? 1 : 0;
      case AND -> Arrays.stream(x).allMatch(value -> value != 0) ? 1 : 0;
      case OR -> Arrays.stream(x).anyMatch(value -> value != 0) ? 1 : 0;
      case IF -> x[0] != 0 ? x[1] : x[2];
      default -> throw new IllegalStateException(op + " has no value of its own");
    };
  }

  private static double fold(double[] values, double start, DoubleBinaryOperator operator) {
    double result = start;
    for (double value : values) {
      result = operator.applyAsDouble(result, value);
    }
    return result;
  }

  /** Tells whether the value comes from outside, and not from applying an operator. */
  public boolean isLeaf() {
    return op != Op.LITERAL
        && op != Op.DATUM
        && (args.isEmpty() || op == Op.SWITCH || op == Op.COUNT_WHERE || op == Op.DELAYED);
  }
}
