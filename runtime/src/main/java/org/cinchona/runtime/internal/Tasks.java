package org.cinchona.runtime.internal;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;

/** Waits for work on other threads. */
public final class Tasks {
  private Tasks() {}

  /**
   * Returns a task's result, or throws what it threw.
   *
   * @throws CancellationException if the calling thread is interrupted
   */
  public static <T> T await(Future<T> task) {
    try {
      return task.get();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted");
    } catch (ExecutionException failure) {
      if (failure.getCause() instanceof Error error) {
        throw error;
      }
      throw failure.getCause() instanceof RuntimeException fault
          ? fault
          : new IllegalStateException(failure);
    }
  }
}
