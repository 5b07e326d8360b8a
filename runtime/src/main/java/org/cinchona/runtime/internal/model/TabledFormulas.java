package org.cinchona.runtime.internal.model;

/** The formulas that the runtime computes itself, from a kind and a list of inputs. */
final class TabledFormulas {
  /** A difference below this share of its terms has lost half of its digits. */
  private static final double BLURRED = 1e-7;

  /** Two ways to a difference agree if they differ by less than this share of its terms. */
  private static final double ROUNDING = 1e-12;

  private TabledFormulas() {}

  static double value(int kind, int[] inputs, double[] v) {
    return switch (kind) {
      case Slots.COUNT -> sum(inputs, v);
      case Slots.PRODUCTS -> products(inputs, v);
      case Slots.PROBABILITY -> Functions.probability(v[inputs[0]]);
      case Slots.LINEAR -> Series.interpolate(inputs, v);
      case Slots.STEPPED -> v[Series.presentStep(inputs, v)];
      case Slots.ROW_MEAN -> v[inputs[0]];
      case FormulaGraph.COEFFICIENT -> Math.max(0, TransitionTable.coefficient(inputs, v));
      case FormulaGraph.DIFFERENCE -> difference(inputs, sharperPair(inputs, v), v);
      default -> 0;
    };
  }

  private static double sum(int[] inputs, double[] v) {
    double sum = 0;
    for (int input : inputs) {
      sum += v[input];
    }
    return sum;
  }

  static double products(int[] inputs, double[] v) {
    double sum = 0;
    for (int i = 0; i < inputs.length; i += 2) {
      sum += v[inputs[i]] == 0 ? 0 : v[inputs[i]] * v[inputs[i + 1]];
    }
    return sum;
  }

  private static double difference(int[] inputs, int pair, double[] v) {
    return v[inputs[pair]] - v[inputs[pair + 1]];
  }

  /**
   * The pairs disagree where a total is not linear in its variables, or an event has moved them.
   */
  private static int sharperPair(int[] inputs, double[] v) {
    double plain = difference(inputs, 0, v);
    double size = Math.abs(v[inputs[0]]);
    return inputs.length > 2
            && Math.abs(plain) < BLURRED * size
            && Math.abs(difference(inputs, 2, v) - plain) < ROUNDING * size
        ? 2
        : 0;
  }

  /** Hands a formula's adjoint on to its inputs. */
  static void addAdjoints(int kind, int[] inputs, double[] v, double adjoint, double[] a) {
    switch (kind) {
      case Slots.COUNT, Slots.PROBABILITY -> {
        for (int input : inputs) {
          a[input] += adjoint;
        }
      }
      case Slots.PRODUCTS -> {
        for (int i = 0; i < inputs.length; i++) {
          a[inputs[i]] += Functions.finite(adjoint * v[inputs[i ^ 1]]);
        }
      }
      case Slots.LINEAR -> Series.addAdjoints(inputs, v, adjoint, a);
      case Slots.STEPPED -> a[Series.presentStep(inputs, v)] += adjoint;
      case Slots.ROW_MEAN -> a[inputs[0]] += adjoint;
      case FormulaGraph.COEFFICIENT -> addProductAdjoints(inputs, v, adjoint, a);
      case FormulaGraph.DIFFERENCE -> {
        int pair = sharperPair(inputs, v);
        a[inputs[pair]] += adjoint;
        a[inputs[pair + 1]] -= adjoint;
      }
      default -> {}
    }
  }

  private static void addProductAdjoints(int[] inputs, double[] v, double adjoint, double[] a) {
    for (int i = 0; i < inputs.length; i++) {
      double others = adjoint;
      for (int j = 0; j < inputs.length; j++) {
        others *= j == i ? 1 : v[inputs[j]];
      }
      a[inputs[i]] += Functions.finite(others);
    }
  }
}
