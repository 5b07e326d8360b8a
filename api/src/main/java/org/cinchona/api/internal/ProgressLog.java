package org.cinchona.api.internal;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.request.StageListener;

/**
 * Writes a line on some long work every half minute, with the time left, so that a log shows it as
 * a terminal does.
 */
final class ProgressLog implements StageListener, AutoCloseable {
  private static final Duration INTERVAL = Duration.ofSeconds(30);

  private final Consumer<String> out;
  private final LongSupplier clock;
  private final long began;
  private final Timer timer = new Timer("cinchona-progress", true);

  /** By their words, the stages that are under way, with when each began. */
  private final Map<String, Stage> stages = new LinkedHashMap<>();

  private long lastChange;

  private record Stage(long began, long done, long total) {}

  ProgressLog(Consumer<String> out) {
    this(out, System::nanoTime);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            write();
          }
        },
        INTERVAL.toMillis(),
        INTERVAL.toMillis());
  }

  /** Creates one that writes only when it is told to. The clock counts nanoseconds. */
  ProgressLog(Consumer<String> out, LongSupplier clock) {
    this.out = out;
    this.clock = clock;
    began = clock.getAsLong();
    lastChange = began;
  }

  @Override
  public synchronized void update(String stage, long done, long total) {
    Stage before = stages.get(stage);
    stages.put(stage, new Stage(before == null ? lastChange : before.began(), done, total));
    if (done >= total) {
      stages.remove(stage);
      lastChange = clock.getAsLong();
    }
  }

  synchronized void write() {
    long now = clock.getAsLong();
    String states =
        stages.entrySet().stream()
            .map(
                entry -> {
                  Stage stage = entry.getValue();
                  return stage.done()
                      + " of "
                      + stage.total()
                      + " "
                      + entry.getKey()
                      + (stage.done() == 0
                          ? ""
                          : ", with about "
                              + words(
                                  (double) (now - stage.began())
                                      / stage.done()
                                      * (stage.total() - stage.done()))
                              + " left");
                })
            .collect(Collectors.joining("; "));
    out.accept(
        "progress: after "
            + words((double) (now - began))
            + ", "
            + (states.isEmpty() ? "still at work" : states)
            + "\n");
  }

  private static String words(double nanos) {
    long seconds = Math.max(1, Math.round(nanos / 1e9));
    return seconds < 120
        ? seconds + " s"
        : seconds < 7200
            ? Math.round(seconds / 60.0) + " min"
            : Math.round(seconds / 360.0) / 10.0 + " h";
  }

  @Override
  public void close() {
    timer.cancel();
  }
}
