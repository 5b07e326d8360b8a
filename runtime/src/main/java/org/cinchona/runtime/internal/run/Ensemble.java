package org.cinchona.runtime.internal.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.cinchona.runtime.SimulationException;
import org.cinchona.runtime.internal.Tasks;

/**
 * Makes every run of some setups on several threads, and hands them over in order. Only a few runs
 * are in memory at once, and neither the results nor the first fault depend on the threads.
 */
public final class Ensemble<T> {
  /** Quick runs go to a thread in batches that take about this long, or hold this many values. */
  private static final long BATCH_NANOS = 4_000_000;

  private static final long BATCH_VALUES = 100_000;

  /** The most values in the runs that are under way or waiting their turn. */
  private static final long VALUES_IN_FLIGHT = 4_000_000;

  private record Batch<T>(Future<List<T>> results, long values) {}

  private final Function<Trajectory, T> digest;
  private final BiFunction<Setup, SimulationException, T> onFault;
  private final Consumer<T> sink;
  private final Map<Thread, Recorder> recorders = new ConcurrentHashMap<>();
  private final Deque<Batch<T>> pending = new ArrayDeque<>();
  private final AtomicLong nanosPerRun = new AtomicLong(BATCH_NANOS);
  private long inFlight;

  private Ensemble(
      Function<Trajectory, T> digest,
      BiFunction<Setup, SimulationException, T> onFault,
      Consumer<T> sink) {
    this.onFault = onFault;
    this.digest = digest;
    this.sink = sink;
  }

  /**
   * Runs an ensemble.
   *
   * @param digest reduces a run, on the thread that made it
   * @param sink takes each digest in order, on the calling thread
   * @throws CancellationException if the calling thread is interrupted
   */
  public static <T> void run(
      Iterator<Setup> setups, int threads, Function<Trajectory, T> digest, Consumer<T> sink) {
    run(
        setups,
        threads,
        digest,
        (setup, fault) -> {
          throw fault;
        },
        sink);
  }

  /** Runs an ensemble in which a run that meets a fault is digested too. */
  public static <T> void run(
      Iterator<Setup> setups,
      int threads,
      Function<Trajectory, T> digest,
      BiFunction<Setup, SimulationException, T> onFault,
      Consumer<T> sink) {
    ExecutorService pool =
        Executors.newFixedThreadPool(
            threads,
            task -> {
              Thread thread = new Thread(task, "cinchona-run");
              thread.setDaemon(true);
              return thread;
            });
    try {
      new Ensemble<>(digest, onFault, sink).feed(setups, pool, threads);
    } finally {
      pool.shutdownNow();
    }
  }

  private void feed(Iterator<Setup> setups, ExecutorService pool, int threads) {
    while (setups.hasNext()) {
      Setup setup = setups.next();
      Options options = setup.options();
      long perRun =
          Math.round(options.until() / options.every() + 2)
                  * (setup.model().blueprint().outputs().size() + 1)
              + setup.model().slots().active();
      for (int done = 0; done < options.runs(); ) {
        long fits = Math.min(BATCH_NANOS / nanosPerRun.get(), BATCH_VALUES / perRun);
        int count = (int) Math.max(1, Math.min(fits, options.runs() - done));
        while (!pending.isEmpty()
            && (pending.size() >= 4L * threads || inFlight + count * perRun > VALUES_IN_FLIGHT)) {
          deliverNext();
        }
        int first = done + setup.firstRun();
        pending.add(new Batch<>(pool.submit(() -> make(setup, first, count)), count * perRun));
        inFlight += count * perRun;
        done += count;
      }
    }
    while (!pending.isEmpty()) {
      deliverNext();
    }
  }

  private List<T> make(Setup setup, int first, int count) {
    Recorder recorder = recorders.get(Thread.currentThread());
    if (recorder == null || recorder.setup() != setup) {
      recorder = new Recorder(setup);
      recorders.put(Thread.currentThread(), recorder);
    }
    long began = System.nanoTime();
    List<T> results = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      try {
        results.add(digest.apply(recorder.record(first + i)));
      } catch (SimulationException fault) {
        results.add(onFault.apply(setup, fault));
      }
    }
    nanosPerRun.set(1 + (System.nanoTime() - began) / count);
    return results;
  }

  private void deliverNext() {
    Batch<T> batch = pending.remove();
    inFlight -= batch.values();
    for (T result : Tasks.await(batch.results())) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("interrupted");
      }
      sink.accept(result);
    }
  }
}
