package org.cinchona.runtime.internal.model;

/**
 * What the gradient of a likelihood needs. It is empty unless a model has data and priors.
 *
 * @param shapes for each computed slot, its shape in {@link Kernel#values}, or -1
 * @param jumps the formulas that jump with the state, or with a parameter that can be fitted
 */
public record GradientTables(int[] shapes, @Slot int[] jumps) {
  public static final GradientTables NONE = new GradientTables(new int[0], new int[0]);
}
