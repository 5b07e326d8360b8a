package org.cinchona.runtime.internal.model;

import java.nio.IntBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/**
 * The expanded transitions, one to a row. A transition fires at its coefficient times its driver,
 * for each individual in its source. The coefficient is fixed during a run, and many transitions
 * share a driver.
 *
 * @param source the variable whose individuals each carry the rate, or -1 where it is a total
 * @param driver the slot of the part of the rate that changes during a run
 * @param factors the slots whose product is the coefficient; the first belongs to the written rate
 *     and the rest are probabilities
 * @param written the slot that, times the first factor, is the rate as the modeller wrote it
 * @param effect the row of {@code changes} and {@code needs}
 * @param declaration the declaration that the transition came from
 * @param partners the slot that counts the partners whom a meeting needs, or -1
 * @param contact a number shared by the transitions whose partners act as one group, or -1
 * @param changes pairs of a variable and its net change
 * @param needs pairs of a variable and the amount without which a total cannot fire
 */
public record TransitionTable(
    int[] source,
    int[] driver,
    int[][] factors,
    int[] written,
    int[] effect,
    int[] declaration,
    int[] partners,
    int[] contact,
    int[][] changes,
    int[][] needs) {
  /** A coefficient this little below zero is a rounding error. */
  private static final double ROUNDING = 1e-14;

  /** One transition, as generated code writes it. */
  public record Row(
      @Slot int source,
      @Slot int driver,
      @Slot int[] factors,
      @Slot(paired = true) int[] changes,
      @Slot(paired = true) int[] needs,
      @Slot int written,
      @Slot int partners,
      int contact,
      @Incidental int declaration) {}

  public static TransitionTable of(List<Row> rows) {
    Map<List<IntBuffer>, Integer> effects = new LinkedHashMap<>();
    int[] effect =
        column(
            rows,
            row ->
                effects.computeIfAbsent(
                    List.of(IntBuffer.wrap(row.changes()), IntBuffer.wrap(row.needs())),
                    key -> effects.size()));
    return new TransitionTable(
        column(rows, Row::source),
        column(rows, Row::driver),
        rows.stream().map(Row::factors).toArray(int[][]::new),
        column(rows, Row::written),
        effect,
        column(rows, Row::declaration),
        column(rows, Row::partners),
        column(rows, Row::contact),
        effects.keySet().stream().map(key -> key.get(0).array()).toArray(int[][]::new),
        effects.keySet().stream().map(key -> key.get(1).array()).toArray(int[][]::new));
  }

  private static int[] column(List<Row> rows, ToIntFunction<Row> field) {
    return rows.stream().mapToInt(field).toArray();
  }

  public Row row(int transition) {
    return new Row(
        source[transition],
        driver[transition],
        factors[transition],
        changesOf(transition),
        needsOf(transition),
        written[transition],
        partners[transition],
        contact[transition],
        declaration[transition]);
  }

  public int size() {
    return source.length;
  }

  public int[] changesOf(int transition) {
    return changes[effect[transition]];
  }

  public int[] needsOf(int transition) {
    return needs[effect[transition]];
  }

  /** Returns the product of some factors, or NaN where one is no valid rate or probability. */
  public static double coefficient(int[] factors, double[] v) {
    double product = v[factors[0]];
    if (!(product >= -ROUNDING && product < Double.POSITIVE_INFINITY)) {
      product = Double.NaN;
    }
    boolean ruledOut = false;
    for (int i = 1; i < factors.length; i++) {
      ruledOut |= v[factors[i]] == 0;
      product *= v[factors[i]];
    }
    return ruledOut ? 0 : product;
  }

  /** Tells whether the amounts in {@code v} meet a row of {@code needs}. */
  public static boolean areMet(int[] needs, double[] v) {
    for (int i = 0; i < needs.length; i += 2) {
      if (v[needs[i]] < needs[i + 1]) {
        return false;
      }
    }
    return true;
  }
}
