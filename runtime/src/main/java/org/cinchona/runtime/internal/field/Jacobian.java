package org.cinchona.runtime.internal.field;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.ode.SparseLu;
import org.jspecify.annotations.Nullable;

/** A field's exact Jacobian, as sparse factors of an implicit step's matrix. */
public final class Jacobian implements LinearSolver {
  /** Factors serve for about so many solves. */
  private static final double SOLVES_PER_FACTOR = 15;

  /** Incomplete factors need about so many times the iterations. */
  private static final double INCOMPLETE = 5;

  private final Field field;
  private final LinkedModel model;
  private final int size;
  private final Supplier<double[]> slots;
  private final double @Nullable [] immediacy;
  private final JacobianPattern pattern;
  private final SparseLu lu;
  private final double[] partials;
  private final double[] terms;
  private final double[] unknowns;

  /**
   * Creates the Jacobian of a field's first rows.
   *
   * @param slots gives the slots where the slopes were last taken
   * @param immediacy each delayed value's derivative by its source, if they move with the state
   */
  public Jacobian(Field field, int size, Supplier<double[]> slots, double @Nullable [] immediacy) {
    this(field, size, slots, immediacy, false);
  }

  /**
   * An {@code exact} one keeps dense mixing too, for those who solve with it and do not iterate.
   */
  Jacobian(
      Field field,
      int size,
      Supplier<double[]> slots,
      double @Nullable [] immediacy,
      boolean exact) {
    this.field = field;
    this.size = size;
    this.slots = slots;
    this.immediacy = immediacy;
    model = field.model;
    pattern =
        JacobianPattern.of(
            model,
            field.terms.within(0, size),
            Arrays.copyOf(field.scope.variables(), size),
            immediacy != null,
            exact);
    lu = new SparseLu(pattern.factors());
    partials = new double[model.slots().size()];
    terms = new double[pattern.factors().places().length];
    unknowns = new double[pattern.factors().order().length];
  }

  /** Returns the terms of c J. The array is valid until the next call. */
  double[] terms(double c) {
    double[] v = slots.get();
    double[] weights = field.weightsByEntry();
    int term = 0;
    int[] bySource = pattern.bySource();
    for (int i = 0; i < bySource.length; i += 2) {
      terms[term++] = weights[bySource[i]] * (c * Functions.usable(v[bySource[i + 1]]));
    }
    int[] byDriver = pattern.byDriver();
    for (int i = 0; i < byDriver.length; i += 3) {
      int source = byDriver[i + 2];
      terms[term++] =
          !(v[byDriver[i + 1]] >= 0) ? 0 : weights[byDriver[i]] * (source < 0 ? c : c * v[source]);
    }
    for (int slot : pattern.formulas()) {
      if (slot < model.slots().firstParameter()) {
        partials[JacobianPattern.inputsOf(model, slot)[0]] =
            Objects.requireNonNull(immediacy)[slot - model.slots().firstDelayed()];
      } else {
        model.addPartials(slot, v, pattern.moving(), partials);
      }
      for (int input : JacobianPattern.inputsOf(model, slot)) {
        if (pattern.moving().get(input)) {
          terms[term++] = Functions.finite(partials[input]);
        }
        partials[input] = 0;
      }
    }
    return terms;
  }

  @Override
  public void factor(double c) {
    factor(terms(c));
  }

  /** Factors the identity less some terms. */
  void factor(double[] given) {
    lu.factor(given);
  }

  @Override
  public void solve(double[] b) {
    lu.solve(padded(b));
    System.arraycopy(unknowns, 0, b, 0, size);
  }

  @Override
  public void solveTransposed(double[] b) {
    lu.solveTransposed(padded(b));
    System.arraycopy(unknowns, 0, b, 0, size);
  }

  private double[] padded(double[] b) {
    System.arraycopy(b, 0, unknowns, 0, size);
    Arrays.fill(unknowns, size, unknowns.length, 0);
    return unknowns;
  }

  @Override
  public double cost() {
    SparseLu.Pattern factors = pattern.factors();
    return (factors.complete() ? 1 : INCOMPLETE)
        * (factors.columns().length
            + (3.0 * terms.length + 2.0 * factors.updates()) / SOLVES_PER_FACTOR);
  }
}
