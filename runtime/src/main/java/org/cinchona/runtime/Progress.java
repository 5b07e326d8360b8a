package org.cinchona.runtime;

/** Hears how far some runs have got. It is called on the thread that started them. */
@FunctionalInterface
public interface Progress {
  /**
   * Is told after each run.
   *
   * @param done the runs that have ended
   * @param total the runs in all
   */
  void update(long done, long total);
}
