package org.cinchona.runtime.internal.fault;

import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A fault in a model's values or in a run. The public API turns it into an exception of its own, so
 * that nothing inside depends on that package.
 */
public final class RunFault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Fault fault;
  private final boolean runaway;

  public RunFault(Fault fault) {
    this(fault, fault.code() == Code.RUNAWAY || fault.code() == Code.SOLVER_FAILED);
  }

  /** {@code runaway} says that values have outgrown the engine. */
  public RunFault(Fault fault, boolean runaway) {
    this.fault = fault;
    this.runaway = runaway;
  }

  public Fault fault() {
    return fault;
  }

  public boolean isRunaway() {
    return runaway;
  }

  @Override
  public String getMessage() {
    return fault.asError();
  }

  /** Does work, and throws what {@code wrap} makes of the message of a fault in it. */
  public static <T> T rethrow(Supplier<T> work, Function<String, ? extends RuntimeException> wrap) {
    try {
      return work.get();
    } catch (RunFault failed) {
      throw wrap.apply(failed.getMessage());
    }
  }
}
