package org.cinchona.runtime.internal.model;

/** The value of a series, given the inputs that {@link Slots} describes. */
public final class Series {
  private Series() {}

  /** Returns the slot that holds a stepped series' present value. */
  public static int presentStep(int[] inputs, double[] v) {
    return inputs[Math.max(1, (int) v[inputs[0]])];
  }

  public static double interpolate(int[] inputs, double[] v) {
    int points = inputs.length / 2 - 1;
    int passed = (int) v[inputs[0]];
    int before = 1 + Math.max(1, passed);
    if (passed == 0 || passed == points) {
      return v[inputs[before + points]];
    }
    double low = v[inputs[before + points]];
    return low + share(inputs, before, v) * (v[inputs[before + points + 1]] - low);
  }

  private static double share(int[] inputs, int before, double[] v) {
    double share = (v[inputs[1]] - v[inputs[before]]) / (v[inputs[before + 1]] - v[inputs[before]]);
    return share < 0 ? 0 : share > 1 ? 1 : share;
  }

  /** Hands the adjoint of an interpolated value on to the time, the corners and the values. */
  public static void addAdjoints(int[] inputs, double[] v, double adjoint, double[] a) {
    int points = inputs.length / 2 - 1;
    int passed = (int) v[inputs[0]];
    int before = 1 + Math.max(1, passed);
    if (passed == 0 || passed == points) {
      a[inputs[before + points]] += adjoint;
      return;
    }
    double share = share(inputs, before, v);
    double byTime =
        adjoint
            * (v[inputs[before + points + 1]] - v[inputs[before + points]])
            / (v[inputs[before + 1]] - v[inputs[before]]);
    a[inputs[1]] += byTime;
    a[inputs[before]] -= byTime * (1 - share);
    a[inputs[before + 1]] -= byTime * share;
    a[inputs[before + points]] += adjoint * (1 - share);
    a[inputs[before + points + 1]] += adjoint * share;
  }
}
