package org.cinchona.runtime.internal;

import java.util.Objects;
import java.util.function.Function;
import org.cinchona.runtime.Model;
import org.cinchona.runtime.Simulation;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.run.Request;
import org.jspecify.annotations.Nullable;

/** Lets the other modules see inside the public API's classes without widening it. */
public final class ApiAccess {
  private static @Nullable Function<Model<?>, LinkedModel> models;
  private static @Nullable Function<Simulation<?>, Request> simulations;

  private ApiAccess() {}

  /** Called when {@link Model} is initialised, and so before any model or simulation exists. */
  public static void grant(
      Function<Model<?>, LinkedModel> toLinked, Function<Simulation<?>, Request> toRequest) {
    models = toLinked;
    simulations = toRequest;
  }

  public static LinkedModel linked(Model<?> model) {
    return Objects.requireNonNull(models).apply(model);
  }

  /** Returns a copy of what a simulation asks for. */
  public static Request request(Simulation<?> simulation) {
    return Objects.requireNonNull(simulations).apply(simulation).copy();
  }
}
