package org.cinchona.runtime.internal.ensemble;

import java.util.Iterator;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * Other machines that do a command's work. The module for one is loaded only when it is asked for.
 */
public interface Cluster extends AutoCloseable {
  /** Returns workers for one stage of a command. */
  Workers workers();

  /**
   * Has the workers write runs into a new folder of Parquet files, and returns how many files.
   *
   * @param record the text of run.json
   */
  long writeParquet(Iterator<Setup> setups, String folder, String record);

  @Override
  void close();
}
