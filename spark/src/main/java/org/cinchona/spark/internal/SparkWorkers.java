package org.cinchona.spark.internal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.cinchona.runtime.internal.Tasks;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.request.Compiled;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.request.Workers;
import org.jspecify.annotations.Nullable;

/**
 * Sends work out in waves: each is one Spark job, with a task for each piece. Spark retries a lost
 * task.
 */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class SparkWorkers implements Workers {
  /** A model's fault is a result, so that Spark does not try it again. */
  private record Reply(@Nullable Object value, @Nullable Fault fault) implements Serializable {}

  /** An executor loads the model once. */
  private static final Map<Long, LoadedModel> LOADED = new ConcurrentHashMap<>();

  private final JavaSparkContext context;
  private final Broadcast<Compiled> model;
  private Wave gathering = new Wave();

  SparkWorkers(JavaSparkContext context, Broadcast<Compiled> model) {
    this.context = context;
    this.model = model;
  }

  private static Reply perform(Work<?> work, Broadcast<Compiled> compiled) {
    try {
      return new Reply(
          work.run(
              LOADED.computeIfAbsent(compiled.id(), id -> LoadedModel.of(compiled.value().load()))),
          null);
    } catch (RunFault fault) {
      return new Reply(null, fault.fault());
    }
  }

  private final class Wave {
    final List<Work<?>> pieces = new ArrayList<>();
    private @Nullable JavaFutureAction<List<Reply>> job;
    private List<Reply> replies = List.of();

    JavaFutureAction<List<Reply>> launch() {
      if (job == null) {
        Broadcast<Compiled> compiled = model;
        job =
            context
                .parallelize(pieces, pieces.size())
                .map(work -> perform(work, compiled))
                .collectAsync();
        gathering = new Wave();
      }
      return job;
    }

    Object result(int piece) {
      try {
        replies = replies.isEmpty() ? Tasks.await(launch()) : replies;
      } catch (IllegalStateException failed) {
        throw new RunFault(
            Fault.of(
                "the Spark job failed: "
                    + ExceptionUtils.getRootCauseMessage(failed).lines().findFirst().orElse(""),
                "see the executors' logs; JAVA_OPTS=-Dcinchona.spark.log=info shows the"
                    + " driver's"));
      }
      Reply reply = replies.get(piece);
      if (reply.value() == null) {
        throw new RunFault(Objects.requireNonNull(reply.fault()));
      }
      return reply.value();
    }
  }

  @Override
  public int width() {
    return context.defaultParallelism();
  }

  @Override
  public long grainNanos() {
    return 500_000_000;
  }

  @Override
  @SuppressWarnings("unchecked") // A piece's reply holds what that piece returned.
  public <R, T> Supplier<T> submit(Work<R> work, Function<R, T> digest) {
    Wave wave = gathering;
    int piece = wave.pieces.size();
    wave.pieces.add(work);
    if (wave.pieces.size() >= width()) {
      Objects.requireNonNull(wave.launch());
    }
    return () -> digest.apply((R) wave.result(piece));
  }

  @Override
  public void close() {
    if (!context.sc().isStopped()) {
      context.cancelAllJobs();
    }
  }
}
