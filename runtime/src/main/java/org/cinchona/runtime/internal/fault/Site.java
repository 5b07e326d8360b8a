package org.cinchona.runtime.internal.fault;

import java.io.Serializable;

/** A place in a model file, with the text of its line. */
public record Site(String file, int line, int column, String text) implements Serializable {
  /** Returns a fault of a run at this place. */
  public RunFault fault(Code code, String cause, String fix) {
    return new RunFault(Fault.at(this, code, cause, fix));
  }
}
