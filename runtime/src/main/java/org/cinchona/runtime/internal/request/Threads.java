package org.cinchona.runtime.internal.request;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.Tasks;

/** Does work on this machine. */
final class Threads implements Workers {
  private final LoadedModel model;
  private final int width;
  private final ExecutorService pool;

  Threads(LoadedModel model, int width) {
    this.model = model;
    this.width = width;
    pool = Tasks.pool(width);
  }

  @Override
  public int width() {
    return width;
  }

  @Override
  public long grainNanos() {
    return 4_000_000;
  }

  @Override
  public <R, T> Supplier<T> submit(Work<R> work, Function<R, T> digest) {
    Future<T> result = pool.submit(() -> digest.apply(work.run(model)));
    return () -> Tasks.await(result);
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
