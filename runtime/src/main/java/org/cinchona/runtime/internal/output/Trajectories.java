package org.cinchona.runtime.internal.output;

import java.util.function.Consumer;
import java.util.function.Function;

/** Runs that can be read once, in order. */
public interface Trajectories {
  /** {@code prepare} may be called ahead on any thread, and {@code sink} is called on this one. */
  <T> void forEach(Function<Trajectory, T> prepare, Consumer<T> sink);
}
