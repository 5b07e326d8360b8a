package org.cinchona.runtime.internal.request;

/** Hears how much of some work is done, on the thread that started it. */
@FunctionalInterface
public interface ProgressListener {
  void update(long done, long total);
}
