package org.cinchona.runtime.internal.request;

import java.util.Objects;
import java.util.function.Function;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.jspecify.annotations.Nullable;

/**
 * Lets the other modules see inside the public API's classes without widening it. It takes them as
 * objects, since nothing internal may depend on their package.
 */
public final class ApiAccess {
  private static @Nullable Function<Object, LinkedModel> models;
  private static @Nullable Function<Object, Request> simulations;

  private ApiAccess() {}

  /** Called when {@code Model} is initialised, and so before any model or simulation exists. */
  public static void grant(
      Function<Object, LinkedModel> toLinked, Function<Object, Request> toRequest) {
    models = toLinked;
    simulations = toRequest;
  }

  public static LinkedModel linked(Object model) {
    return Objects.requireNonNull(models).apply(model);
  }

  /** Returns a copy of what a simulation asks for. */
  public static Request request(Object simulation) {
    return Objects.requireNonNull(simulations).apply(simulation).copy();
  }
}
