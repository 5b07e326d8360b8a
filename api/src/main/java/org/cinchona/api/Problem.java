package org.cinchona.api;

import java.util.List;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.Site;

/**
 * An error in a model, or a warning.
 *
 * @param code one such as C301; that of a warning starts with W
 * @param place where it is
 * @param cause what is wrong
 * @param fix what to do
 */
public record Problem(String code, Place place, String cause, String fix) {

  static Problem of(Diagnostic found) {
    return new Problem(found.code().id(), Place.of(found.span()), found.cause(), found.fix());
  }

  /** Returns a run's fault, if it is in a line of the model. */
  static List<Problem> of(Fault fault) {
    Code code = fault.code();
    Site site = fault.site();
    return code == null || site == null
        ? List.of()
        : List.of(
            new Problem(
                code.id(),
                new Place(site.file(), site.line(), site.column(), 1),
                fault.cause(),
                fault.fix()));
  }

  /**
   * Tells whether the model can run in spite of it.
   *
   * @return whether it is a warning
   */
  public boolean isWarning() {
    return code.startsWith("W");
  }
}
