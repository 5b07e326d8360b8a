package org.cinchona.runtime.internal.delay;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.time.Instants;

/**
 * Rows of values at rising times, read by local Lagrange interpolation. Two knots at one time mark
 * a break, which no interpolation crosses.
 */
@SuppressWarnings("serial") // Its list is the JDK's own.
public final class Knots implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The most knots in one interpolation. */
  static final int POINTS = 7;

  /**
   * Knots nearer to each other than this share of the interval that is read would magnify errors.
   */
  private static final double CROWDED = 0.6;

  /** Where the solver's steps fell below this share of that interval, it has met a kink. */
  private static final double KINKED = 0.1;

  private static final int END = -1;
  private static final int KINK = -2;

  /** A time at which the values jump, or with an order above 0, that derivative of them. */
  public record Break(double time, int order) implements Serializable {}

  /** The knots of one interpolation, and their weights. The knot after the last is the present. */
  public static final class Stencil {
    public final int[] knots = new int[POINTS];
    public final double[] weights = new double[POINTS];
    private final double[] times = new double[POINTS];
    public int size;

    private void add(int knot, double time) {
      knots[size] = knot;
      weights[size] = 1;
      times[size++] = time;
    }
  }

  /** The breaks that readers stop at, in order. */
  public final List<Break> breaks = new ArrayList<>();

  private final int width;
  private double[] times = new double[0];
  private double[][] rows = new double[0][];
  private int size;

  public Knots(int width) {
    this.width = width;
  }

  public int size() {
    return size;
  }

  public double time(int knot) {
    return times[knot];
  }

  public double[] row(int knot) {
    return rows[knot];
  }

  public void clear() {
    size = 0;
    breaks.clear();
  }

  /** Returns a copy that is so much later. */
  Knots shifted(double by) {
    Knots copy = new Knots(width);
    copy.take(this, by);
    return copy;
  }

  /** Returns each interval's mean at its last knot, as {@link #mean} reads them. */
  Knots meansBetween() {
    Knots means = new Knots(width);
    Stencil stencil = new Stencil();
    means.add(times[0], rows[0]);
    for (int knot = 1; knot < size; knot++) {
      double[] early = rows[knot - 1];
      double[] late = rows[knot];
      double middle = (times[knot - 1] + times[knot]) / 2;
      weigh(middle, middle, Double.NaN, POINTS, stencil);
      means.add(
          times[knot],
          IntStream.range(0, width)
              .mapToDouble(i -> (early[i] + 4 * value(stencil, i, late) + late[i]) / 6)
              .toArray());
    }
    return means;
  }

  void take(Knots other, double shift) {
    clear();
    for (int knot = 0; knot < other.size; knot++) {
      append(other.times[knot] + shift, other.rows[knot]);
    }
    other.breaks.forEach(old -> breaks.add(new Break(old.time() + shift, old.order())));
  }

  private void append(double time, double[] row) {
    if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size + 8);
      rows = Arrays.copyOf(rows, times.length);
      Arrays.setAll(rows, knot -> knot < size ? rows[knot] : new double[width]);
    }
    times[size] = time;
    System.arraycopy(row, 0, rows[size++], 0, width);
  }

  public void add(double time, double[] row) {
    if (size == 0 || time > times[size - 1]) {
      append(time, row);
    }
  }

  /**
   * Adds a knot. If it lies within a length of the last but one, it takes the last one's place,
   * with the mean of the two.
   */
  void addThinly(double time, double[] row, double length) {
    if (size < 2
        || !(time > times[size - 1]
            && times[size - 1] > times[size - 2]
            && time - times[size - 2] < length)) {
      add(time, row);
      return;
    }
    double share = (time - times[size - 1]) / (time - times[size - 2]);
    double[] last = rows[size - 1];
    Arrays.setAll(last, i -> last[i] + share * (row[i] - last[i]));
    times[size - 1] = time;
  }

  /**
   * Breaks the values at the last knot. Readers stop there unless its order is above {@code
   * tracked}.
   */
  public void cut(double[] row, int order, int tracked) {
    double time = times[size - 1];
    if (size > 1 && times[size - 2] == time) {
      size--;
    }
    int found = order;
    for (int i = 0; i < width; i++) {
      found = Math.abs(row[i] - rows[size - 1][i]) > 1e-9 * Math.abs(row[i]) ? 0 : found;
    }
    append(time, row);
    if (!breaks.isEmpty() && breaks.get(breaks.size() - 1).time() == time) {
      found = Math.min(found, breaks.remove(breaks.size() - 1).order());
    }
    if (found <= tracked) {
      breaks.add(new Break(time, found));
    }
  }

  /** Forgets what no reading from a time on needs. The rows are kept, to be used again. */
  void forgetBefore(double time) {
    int dropped = lastBy(time) - 2 * POINTS;
    if (dropped > size / 8) {
      for (int knot = dropped; knot < size; knot++) {
        double[] spare = rows[knot - dropped];
        rows[knot - dropped] = rows[knot];
        rows[knot] = spare;
      }
      size -= dropped;
      System.arraycopy(times, dropped, times, 0, size);
      while (!breaks.isEmpty() && breaks.get(0).time() < times[0]) {
        breaks.remove(0);
      }
    }
  }

  /** Returns the last knot that is not after a time, or -1. */
  int lastBy(double time) {
    int low = 0;
    for (int high = size; low < high; ) {
      int middle = (low + high) >>> 1;
      if (times[middle] <= time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low - 1;
  }

  /**
   * Finds the weights of the value at a time. Its first two knots enclose that time.
   *
   * @param side a time beside it, which says on which side of a break it is meant to be
   * @param now the time of the present, which serves as one more knot; or NaN
   */
  public void weigh(double at, double side, double now, int points, Stencil stencil) {
    stencil.size = 0;
    int low = lastBy(side);
    if (at >= now) {
      stencil.add(size, now);
      return;
    }
    stencil.add(Math.max(0, low), times[Math.max(0, low)]);
    int high = low + 1;
    if (low < 0 || (high == size && !(now > times[low]))) {
      return;
    }
    stencil.add(high, high == size ? now : times[high]);
    int wanted = high == size ? Math.min(points, 4) : points;
    if (widen(stencil, wanted, KINKED) && stencil.size < wanted) {
      stencil.size = 2;
      widen(stencil, wanted, 0);
    }
    for (int i = 0; i < stencil.size; i++) {
      for (int j = 0; j < stencil.size; j++) {
        stencil.weights[i] *=
            i == j ? 1 : (at - stencil.times[j]) / (stencil.times[i] - stencil.times[j]);
      }
    }
  }

  /**
   * Adds the nearest knots, up to any step below a share of the interval. Tells whether it met one.
   */
  private boolean widen(Stencil stencil, int points, double shortest) {
    double interval = stencil.times[1] - stencil.times[0];
    double gap = CROWDED * interval;
    double least = shortest * interval;
    int low = next(stencil.knots[0], -1, gap, least);
    int high = stencil.knots[1] == size ? END : next(stencil.knots[1], 1, gap, least);
    while (stencil.size < points && (low >= 0 || high >= 0)) {
      if (high < 0
          || (low >= 0 && stencil.times[0] - times[low] <= times[high] - stencil.times[1])) {
        stencil.add(low, times[low]);
        low = next(low, -1, gap, least);
      } else {
        stencil.add(high, times[high]);
        high = next(high, 1, gap, least);
      }
    }
    return low == KINK || high == KINK;
  }

  /** Returns the next knot that is far enough from one, unless an end or a kink comes first. */
  private int next(int from, int direction, double gap, double least) {
    for (int knot = from + direction;
        knot >= 0 && knot < size && times[knot] != times[knot - direction];
        knot += direction) {
      if (Math.abs(times[knot] - times[knot - direction]) < least) {
        return KINK;
      }
      if (Math.abs(times[knot] - times[from]) >= gap) {
        return knot;
      }
    }
    return END;
  }

  /**
   * Returns the mean between two times, where each row holds from the knot before up to its own.
   * The first holds before it, and {@code later} after the last.
   */
  double mean(double from, double to, int column, double later) {
    double sum = 0;
    double at = from;
    double first = Double.NaN;
    // A sliver that only rounding leaves must not bring a value in from the other side of a jump.
    for (int knot = lastBy(from + Instants.DATED.slack(from)) + 1;
        at < to - Instants.DATED.slack(to);
        knot++) {
      double end = knot < size ? Math.min(to, times[knot]) : to;
      double value = knot < size ? rows[knot][column] : later;
      first = Double.isNaN(first) ? value : first;
      // Differences keep a constant exact.
      sum += (end - at) * (value - first);
      at = end;
    }
    return first + sum / (at - from);
  }

  /**
   * Returns one interpolated value. It never dips below 0 between knots that are not, and is 0
   * between two that are, and a knot with no value, such as 0 / 0, spoils no others.
   */
  public double value(Stencil stencil, int column, double[] present) {
    double before = (stencil.knots[0] == size ? present : rows[stencil.knots[0]])[column];
    if (before == 0
        && stencil.size > 1
        && (stencil.knots[1] == size ? present : rows[stencil.knots[1]])[column] == 0) {
      return 0;
    }
    // Differences keep a constant exact.
    double sum = before;
    for (int i = 1; i < stencil.size; i++) {
      sum +=
          stencil.weights[i]
              * ((stencil.knots[i] == size ? present : rows[stencil.knots[i]])[column] - before);
    }
    if ((sum >= 0 && sum < Double.POSITIVE_INFINITY) || stencil.size == 1) {
      return sum;
    }
    double after = (stencil.knots[1] == size ? present : rows[stencil.knots[1]])[column];
    if (!Double.isFinite(sum)) {
      return Double.isFinite(before) ? before : after;
    }
    return before >= 0 && after >= 0 ? 0 : sum;
  }
}
