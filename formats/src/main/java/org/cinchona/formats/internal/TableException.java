package org.cinchona.formats.internal;

import java.util.Collection;
import java.util.List;
import org.cinchona.runtime.internal.fault.Fault;

/** A user's table cannot be read. The message gives the place, the cause and a fix. */
public class TableException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String problem;
  private final String fix;

  private final String unknown;
  private final String[] known;

  public TableException(String place, String cause, String fix) {
    this(place, cause, fix, "", List.of());
  }

  /** Creates the fault of a name that is none of those that are known. */
  TableException(String place, String cause, String fix, String unknown, Collection<String> known) {
    super(Fault.of(place + ": " + cause, fix).body());
    this.problem = place + ": " + cause;
    this.fix = fix;
    this.unknown = unknown;
    this.known = known.toArray(String[]::new);
  }

  /** Returns the place and the cause. */
  public String problem() {
    return problem;
  }

  public String fix() {
    return fix;
  }

  /** Returns the name that matched nothing, or an empty one. */
  public String unknown() {
    return unknown;
  }

  /** Returns the names that it might have been meant for. */
  public List<String> known() {
    return List.of(known);
  }

  /** A file that is valid, but uses a part of its format that cannot be imported. */
  public static final class Unsupported extends TableException {
    private static final long serialVersionUID = 1L;

    public Unsupported(String place, String cause, String fix) {
      super(place, cause, fix);
    }
  }
}
