package org.cinchona.cli.internal;

import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.cinchona.runtime.Progress;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error, shown only in a terminal and only once there is a wait. */
final class ProgressDisplay implements Progress, AutoCloseable {
  private static final long PATIENCE_NANOS = 100_000_000;

  private final boolean wanted;
  private final long began = System.nanoTime();
  private @Nullable ProgressBar bar;

  public ProgressDisplay(boolean wanted) {
    this.wanted = wanted;
  }

  @Override
  public void update(long done, long total) {
    if (bar == null && wanted && done < total && System.nanoTime() - began > PATIENCE_NANOS) {
      bar =
          new ProgressBarBuilder()
              .setTaskName("runs")
              .setInitialMax(total)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(100)
              .clearDisplayOnFinish()
              .build();
    }
    if (bar != null) {
      bar.stepTo(done);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      bar = null;
    }
  }
}
