package org.cinchona.runtime.internal.fault;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is wrong or doubtful in a request, a file or a run. It stays data until it is shown.
 *
 * @param code its entry in the list of errors, if it has one
 * @param site the line of the model that it is about, if any
 * @param fix what to do, or nothing
 * @param notes the circumstances, such as the run and the values
 */
public record Fault(
    @Nullable Code code, @Nullable Site site, String cause, String fix, List<String> notes)
    implements Serializable {
  public static Fault at(Site site, Code code, String cause, String fix) {
    return new Fault(code, site, cause, fix, List.of());
  }

  /** Returns one that is in no line of a model. */
  public static Fault of(Code code, String cause, String fix) {
    return new Fault(code, null, cause, fix, List.of());
  }

  /** Returns one that has no code either. */
  public static Fault of(String cause, String fix) {
    return new Fault(null, null, cause, fix, List.of());
  }

  public Fault withNote(String note) {
    return new Fault(
        code, site, cause, fix, Stream.concat(notes.stream(), Stream.of(note)).toList());
  }

  /** Returns the cause, the fix and the notes, for a message that says itself what it is. */
  public String body() {
    return cause
        + (site == null ? "" : String.format(Locale.ROOT, "\n%5d | %s", site.line(), site.text()))
        + (fix.isEmpty() ? "" : "\n  help: " + fix)
        + notes.stream().map(note -> "\n  note: " + note).collect(Collectors.joining());
  }

  /** Returns the message of an error, worded as the compiler words its own. */
  public String asError() {
    return (code != null ? heading("error") : fix.isEmpty() ? "" : "cinchona: ") + body();
  }

  /** Returns the whole lines of a warning. */
  public String asWarning() {
    return heading("warning") + body() + "\n";
  }

  private String heading(String kind) {
    return (site == null ? "" : site.file() + ":" + site.line() + ":" + site.column() + ": ")
        + kind
        + (code == null ? "" : "[" + code.id() + "]")
        + ": ";
  }
}
