package org.cinchona.runtime.internal.fault;

import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A fault in a model's values or in a run. The message gives the place, the cause and a fix. The
 * public API turns it into a {@code SimulationException}, so that nothing inside depends on that
 * package.
 */
public final class RunFault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String code;

  public RunFault(String message) {
    this("", message);
  }

  public RunFault(String code, String message) {
    super(message);
    this.code = code;
  }

  /**
   * Returns its code in the list of errors, or nothing if it has none or has lost it on the way.
   */
  public String code() {
    return code;
  }

  /** Does work, and throws what {@code wrap} makes of the message of a fault in it. */
  public static <T> T rethrow(Supplier<T> work, Function<String, ? extends RuntimeException> wrap) {
    try {
      return work.get();
    } catch (RunFault fault) {
      throw wrap.apply(String.valueOf(fault.getMessage()));
    }
  }
}
