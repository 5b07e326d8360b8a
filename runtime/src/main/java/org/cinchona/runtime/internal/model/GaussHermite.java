package org.cinchona.runtime.internal.model;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** Gauss-Hermite rules for a standard normal variable. Points count from 1, and from the lowest. */
public final class GaussHermite {
  /** The outer weights of a longer rule are too small to matter. */
  private static final int MAX_POINTS = 100;

  private static final GaussIntegratorFactory RULES = new GaussIntegratorFactory();

  private GaussHermite() {}

  /** Returns NaN if there is no such point. */
  public static double node(double point, double points) {
    return exists(point, points)
        ? Math.sqrt(2) * rule(points).getPoint((int) point - 1)
        : Double.NaN;
  }

  public static double weight(double point, double points) {
    return exists(point, points)
        ? rule(points).getWeight((int) point - 1) / Math.sqrt(Math.PI)
        : Double.NaN;
  }

  private static boolean exists(double point, double points) {
    return point >= 1
        && point <= points
        && points <= MAX_POINTS
        && point % 1 == 0
        && points % 1 == 0;
  }

  private static synchronized GaussIntegrator rule(double points) {
    return RULES.hermite((int) points);
  }
}
