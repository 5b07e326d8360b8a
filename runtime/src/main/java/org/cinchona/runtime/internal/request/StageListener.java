package org.cinchona.runtime.internal.request;

/** Hears how far one stage of some long work has got, on any thread. */
@FunctionalInterface
public interface StageListener {
  /**
   * {@code stage} follows the two numbers in a sentence, as "members of district are calibrated"
   * does.
   */
  void update(String stage, long done, long total);
}
