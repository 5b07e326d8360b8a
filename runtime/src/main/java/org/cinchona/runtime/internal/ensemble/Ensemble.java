package org.cinchona.runtime.internal.ensemble;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.Trajectories;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * Divides the runs of some setups among workers, and hands them over in order. Only a few runs are
 * in memory at once, and neither the results nor the first fault depend on the workers.
 */
public final class Ensemble<T> {
  /** The most values in the runs that are under way or waiting their turn. */
  private static final long VALUES_IN_FLIGHT = 4_000_000;

  /** What the objects around a run take, in values. It matters where runs are short. */
  private static final long RUN_OVERHEAD = 64;

  /** A batch holds at most one value for so many nanoseconds that it may take. */
  private static final long NANOS_PER_VALUE = 40;

  private record Pending<T>(Supplier<List<T>> results, long values) {}

  private final Workers workers;
  private final boolean lastRowOnly;
  private final Function<Trajectory, T> digest;
  private final BiFunction<Setup, Fault, T> onFault;
  private final Consumer<T> sink;
  private final Map<Thread, Recorder> recorders = new ConcurrentHashMap<>();
  private final Deque<Pending<T>> pending = new ArrayDeque<>();
  private final AtomicLong nanosPerRun = new AtomicLong(Long.MAX_VALUE);
  private long inFlight;

  private Ensemble(
      Workers workers,
      boolean lastRowOnly,
      Function<Trajectory, T> digest,
      BiFunction<Setup, Fault, T> onFault,
      Consumer<T> sink) {
    this.workers = workers;
    this.lastRowOnly = lastRowOnly;
    this.onFault = onFault;
    this.digest = digest;
    this.sink = sink;
  }

  /**
   * Runs an ensemble on the workers of a request.
   *
   * @param digest reduces a run, on any thread
   * @param sink takes each digest in order, on the calling thread
   * @throws CancellationException if the calling thread is interrupted
   */
  public static <T> void run(
      Iterator<Setup> setups, Request where, Function<Trajectory, T> digest, Consumer<T> sink) {
    try (Workers workers = where.workers()) {
      new Ensemble<>(
              workers,
              false,
              digest,
              (setup, fault) -> {
                throw new RunFault(fault);
              },
              sink)
          .feed(setups);
    }
  }

  /** As {@link #run}, but keeps only each run's last row, and digests a fault too. */
  public static <T> void endings(
      Iterator<Setup> setups,
      Request where,
      Function<Trajectory, T> digest,
      BiFunction<Setup, Fault, T> onFault,
      Consumer<T> sink) {
    try (Workers workers = where.workers()) {
      new Ensemble<>(workers, true, digest, onFault, sink).feed(setups);
    }
  }

  private void feed(Iterator<Setup> setups) {
    long mostValues =
        Math.min(workers.grainNanos() / NANOS_PER_VALUE, VALUES_IN_FLIGHT / 2 / workers.width());
    while (setups.hasNext()) {
      Setup setup = setups.next();
      if (PartsOnWorkers.suits(setup, workers)) {
        feedByParts(setup);
        continue;
      }
      Options options = setup.options();
      RunSpecification order = setup.request().specification();
      long perRun =
          (lastRowOnly ? 2 : Math.round(options.until() / options.every() + 2))
                  * (setup.model().tables().outputs().size() + 1)
              + setup.model().slots().active()
              + RUN_OVERHEAD;
      for (int done = 0; done < options.runs(); ) {
        int count =
            (int)
                Math.max(
                    1,
                    Math.min(
                        Math.min(workers.grainNanos() / nanosPerRun.get(), mostValues / perRun),
                        options.runs() - done));
        while (!pending.isEmpty()
            && (pending.size() >= 4L * workers.width()
                || inFlight + count * perRun > VALUES_IN_FLIGHT)) {
          deliverNext();
        }
        int first = done + setup.firstRun();
        pending.add(
            new Pending<>(
                workers.submit(
                    new Batch(
                        order,
                        first,
                        count,
                        lastRowOnly,
                        setup.request().failures != null,
                        () -> recorder(setup)),
                    batch -> digest(setup, first, batch)),
                count * perRun));
        inFlight += count * perRun;
        done += count;
      }
    }
    while (!pending.isEmpty()) {
      deliverNext();
    }
  }

  private void feedByParts(Setup setup) {
    while (!pending.isEmpty()) {
      deliverNext();
    }
    PartsOnWorkers parts = new PartsOnWorkers(workers, setup, () -> recorder(setup));
    for (int run = setup.firstRun(); run < setup.firstRun() + setup.options().runs(); run++) {
      T result;
      try {
        Trajectory made = parts.next(run);
        result = digest.apply(lastRowOnly ? Batch.Run.lastRowOf(made).of(setup, run) : made);
      } catch (RunFault fault) {
        parts.skipRun();
        result = onFault.apply(setup, fault.fault());
      }
      sink.accept(result);
    }
  }

  private Recorder recorder(Setup setup) {
    Recorder recorder = recorders.get(Thread.currentThread());
    if (recorder == null || recorder.setup() != setup) {
      recorder = new Recorder(setup);
      recorders.put(Thread.currentThread(), recorder);
    }
    return recorder;
  }

  private List<T> digest(Setup setup, int first, Batch.Done batch) {
    nanosPerRun.set(1 + batch.nanos() / batch.runs().size());
    List<T> results = new ArrayList<>();
    batch
        .failures()
        .forEach(fault -> Objects.requireNonNull(setup.request().failures).accept(fault));
    for (Batch.Run run : batch.runs()) {
      Fault fault = run.fault();
      results.add(
          fault == null
              ? digest.apply(run.of(setup, first + results.size()))
              : onFault.apply(setup, fault));
    }
    return results;
  }

  private void deliverNext() {
    Pending<T> batch = pending.remove();
    inFlight -= batch.values();
    for (T result : batch.results().get()) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("interrupted");
      }
      sink.accept(result);
    }
  }

  /** Returns the runs of some setups. They are made as they are read, and count towards a total. */
  public static Trajectories of(Iterator<Setup> setups, long total, Request request) {
    return new Trajectories() {
      private long done;

      @Override
      public <T> void forEach(Function<Trajectory, T> prepare, Consumer<T> sink) {
        run(
            setups,
            request,
            prepare,
            sink.andThen(taken -> request.progress.update(++done, total)));
      }
    };
  }
}
