package org.cinchona.runtime.internal.model;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;

/** Solves an equation for one unknown, for generated code. */
public final class Roots {
  /** Enough to halve any range of doubles down to one, twice over. */
  private static final int MAX_TRIES = 5000;

  /** From a near guess secants need three or four. After this many, bracketing is quicker. */
  private static final int SECANT_TRIES = 8;

  /** The secant's next error is about the product of its last two moves. */
  private static final double SECANT_ERROR = 1e-8;

  private Roots() {}

  /** Returns where a function is 0, or NaN if it finds no change of sign but a pole's. */
  public static double find(DoubleUnaryOperator function, double low, double high) {
    if (Double.isFinite(low) && Double.isFinite(high)) {
      return between(function, Math.min(low, high), Math.max(low, high));
    }
    // An infinite end is approached in doubling steps, from the other end or from 0.
    double centre = Double.isFinite(low) ? low : Double.isFinite(high) ? high : 0;
    for (double inner = 0, outer = 1; outer < Double.POSITIVE_INFINITY; inner = outer, outer *= 2) {
      double above = high > centre ? between(function, centre + inner, centre + outer) : Double.NaN;
      double root =
          Double.isNaN(above) && low < centre
              ? between(function, centre - outer, centre - inner)
              : above;
      if (!Double.isNaN(root)) {
        return root;
      }
    }
    return Double.NaN;
  }

  /** Brent's method. */
  private static double between(DoubleUnaryOperator function, double low, double high) {
    double atLow = function.applyAsDouble(low);
    double atHigh = function.applyAsDouble(high);
    if (atLow == 0 || atHigh == 0) {
      return atLow == 0 ? low : high;
    }
    // The solver tests signs by products, which must not underflow.
    double scale = Math.min(Math.abs(atLow), Math.abs(atHigh));
    UnivariateFunction scaled = x -> function.applyAsDouble(x) / scale;
    try {
      double root =
          Math.signum(atLow) * Math.signum(atHigh) < 0
              ? new BrentSolver(1e-15, Double.MIN_NORMAL, 0).solve(MAX_TRIES, scaled, low, high)
              : Double.NaN;
      return Math.abs(function.applyAsDouble(root)) > Math.max(Math.abs(atLow), Math.abs(atHigh))
          ? Double.NaN
          : root;
    } catch (MathIllegalArgumentException | MathIllegalStateException none) {
      return Double.NaN;
    }
  }

  /** As {@link #find}, but first tries secants from the root of the step before. */
  public static double near(DoubleUnaryOperator function, double low, double high, double guess) {
    double before = guess;
    double x = guess * (1 - 0x1p-20);
    if (guess > low && guess < high && x > low && x < high && guess != 0) {
      double atBefore = function.applyAsDouble(before);
      double lastMove = Math.abs(guess);
      for (int i = 0; i < SECANT_TRIES; i++) {
        double at = function.applyAsDouble(x);
        double move = at / (at - atBefore) * (x - before);
        before = x;
        atBefore = at;
        x -= move;
        if (!(x >= low && x <= high)) {
          break;
        }
        if (Math.abs(move) * lastMove < SECANT_ERROR * x * x) {
          return x;
        }
        lastMove = Math.abs(move);
      }
    }
    return find(function, low, high);
  }
}
