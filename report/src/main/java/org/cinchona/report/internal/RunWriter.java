package org.cinchona.report.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.cinchona.runtime.internal.output.Trajectories;
import org.cinchona.runtime.internal.output.Trajectory;
import org.jspecify.annotations.Nullable;

/** Writes runs.csv as the runs arrive. */
public final class RunWriter {
  /** A run with more values is turned into text as it is written, not ahead on another thread. */
  private static final int MAX_FORMATTED_AHEAD = 200_000;

  private record Formatted(Trajectory run, byte @Nullable [] text) {}

  /** Does something with a run that may fail to write. */
  public interface RunSink {
    void accept(Trajectory run) throws IOException;
  }

  private RunWriter() {}

  /** Writes runs.csv to a stream, and passes each run on. Nothing is written before a run ends. */
  public static void stream(Trajectories runs, OutputStream out, RunSink next) throws IOException {
    AtomicBoolean started = new AtomicBoolean();
    runs.forEach(
        RunWriter::format,
        formatted -> {
          try {
            if (!started.getAndSet(true)) {
              out.write(RunsCsv.header(formatted.run().setup()));
            }
            if (formatted.text() != null) {
              out.write(formatted.text());
            } else {
              RunsCsv.write(formatted.run(), out);
            }
            next.accept(formatted.run());

          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
    out.flush();
  }

  private static Formatted format(Trajectory run) {
    if (run.values().length > MAX_FORMATTED_AHEAD) {
      return new Formatted(run, null);
    }
    try {
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      RunsCsv.write(run, text);
      return new Formatted(run, text.toByteArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
