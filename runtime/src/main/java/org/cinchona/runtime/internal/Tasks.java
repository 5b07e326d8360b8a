package org.cinchona.runtime.internal;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Waits for work on other threads. */
public final class Tasks {
  private Tasks() {}

  /** Does numbered tasks on some threads. The results, and the first fault, are in their order. */
  public static <T> List<T> each(int count, int threads, IntFunction<T> task) {
    if (threads <= 1 || count <= 1) {
      return IntStream.range(0, count).mapToObj(task).toList();
    }
    ExecutorService pool = pool(Math.min(threads, count));
    try {
      List<Future<T>> results =
          IntStream.range(0, count)
              .mapToObj(number -> pool.submit(() -> task.apply(number)))
              .toList();
      return results.stream().map(Tasks::await).toList();
    } finally {
      pool.shutdownNow();
    }
  }

  /** Returns threads that do not keep the program alive. */
  public static ExecutorService pool(int width) {
    return Executors.newFixedThreadPool(
        width,
        task -> {
          Thread thread = new Thread(task, "cinchona-run");
          thread.setDaemon(true);
          return thread;
        });
  }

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
