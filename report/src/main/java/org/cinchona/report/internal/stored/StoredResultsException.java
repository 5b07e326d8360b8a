package org.cinchona.report.internal.stored;

import java.io.IOException;
import org.cinchona.runtime.internal.fault.Fault;

/**
 * A folder does not hold results that can be read, or put on a map. The message gives the cause and
 * a fix.
 */
public final class StoredResultsException extends IOException {
  private static final long serialVersionUID = 1L;

  public StoredResultsException(String cause, String fix) {
    super(Fault.of(cause, fix).body());
  }
}
