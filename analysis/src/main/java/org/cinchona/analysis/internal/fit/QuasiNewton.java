package org.cinchona.analysis.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Climbs by the limited-memory BFGS method of Nocedal (1980). Commons Math has none. */
final class QuasiNewton {
  /** A run of the model costs far more than a long memory does. */
  private static final int MEMORY = 30;

  /** After so many shortenings a step is lost in the solver's error. */
  private static final int BACKTRACKS = 25;

  /** No step is longer than this, in coordinates in which the prior is about standard normal. */
  private static final double LONGEST = 2;

  /** The climb ends when so many steps in a row have each gained less than the tolerance. */
  private static final int PATIENCE = 4;

  private record Pair(double[] step, double[] change, double product) {}

  double[] best;
  double height;

  /** Whether it ended at a top, and not at a wall or at its limit of steps. */
  boolean converged;

  private final Smooth function;
  private final List<Pair> pairs = new ArrayList<>();
  private double[] gradient;

  QuasiNewton(Smooth function, double[] start, double tolerance) {
    this.function = function;
    best = start;
    gradient = new double[start.length];
    height = function.at(start, gradient);
    int idle = 0;
    for (int step = 0; step < 200 + 10 * start.length && Double.isFinite(height); step++) {
      double[] direction = direction();
      double promised = Vectors.dot(direction, gradient);
      double before = height;
      boolean moved = promised > 0 && search(direction);
      idle = height - before < tolerance && !(promised > 100 * tolerance) ? idle + 1 : 0;
      if (idle >= PATIENCE || (!moved && pairs.isEmpty())) {
        converged = idle > 0;
        break;
      }
      if (!moved) {
        converged = idle > 0;
        if (converged) {
          break;
        }
        pairs.clear();
      }
    }
  }

  private double[] direction() {
    double[] direction = gradient.clone();
    double[] shares = new double[pairs.size()];
    for (int i = shares.length - 1; i >= 0; i--) {
      shares[i] = Vectors.dot(pairs.get(i).step(), direction) / pairs.get(i).product();
      Vectors.addTo(direction, -shares[i], pairs.get(i).change());
    }
    Pair last = pairs.isEmpty() ? null : pairs.get(pairs.size() - 1);
    double scale =
        last == null
            ? 1 / Math.max(1, 3 * Math.sqrt(Vectors.dot(gradient, gradient)))
            : last.product() / Vectors.dot(last.change(), last.change());
    Vectors.addTo(direction, scale - 1, direction);
    for (int i = 0; i < shares.length; i++) {
      Pair pair = pairs.get(i);
      Vectors.addTo(
          direction,
          shares[i] - Vectors.dot(pair.change(), direction) / pair.product(),
          pair.step());
    }
    return direction;
  }

  /** Takes a step that gains enough, and lengthens it while the slope hardly falls. */
  private boolean search(double[] direction) {
    double slope = Vectors.dot(direction, gradient);
    double most = LONGEST / Arrays.stream(direction).map(Math::abs).max().orElseThrow();
    double length = Math.min(1, most);
    double[] from = best;
    double[] atFrom = gradient;
    double start = height;
    boolean shortened = false;
    for (int tries = 0; tries < BACKTRACKS; tries++) {
      double[] point = Vectors.plus(from, length, direction);
      double[] there = new double[point.length];
      double value = function.at(point, there);
      if (value > height && value >= start + 1e-4 * length * slope) {
        best = point;
        height = value;
        gradient = there;
        if (shortened || length >= most || Vectors.dot(direction, there) < 0.9 * slope) {
          break;
        }
        length = Math.min(most, 4 * length);
      } else if (height > start) {
        break;
      } else {
        double parabola = slope * length / (2 * (start + slope * length - value));
        length *= parabola > 0.1 ? Math.min(0.5, parabola) : 0.1;
        shortened = true;
      }
    }
    remember(Vectors.plus(best, -1, from), Vectors.plus(atFrom, -1, gradient));
    return height > start;
  }

  private void remember(double[] step, double[] change) {
    double product = Vectors.dot(step, change);
    if (product > 1e-10 * Math.sqrt(Vectors.dot(step, step) * Vectors.dot(change, change))) {
      pairs.add(new Pair(step, change, product));
    }
    if (pairs.size() > MEMORY) {
      pairs.remove(0);
    }
  }
}
