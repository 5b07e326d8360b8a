package org.cinchona.compiler.internal.resolve;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Words the errors of names that mean nothing, or the wrong thing. */
public final class UnknownNames {
  private UnknownNames() {}

  /** {@code fallback} is the fix unless a known name is near. */
  public static void report(
      Diagnostics diagnostics, String what, Name name, Collection<String> known, String fallback) {
    diagnostics.reportUnknown(
        Code.UNKNOWN_NAME,
        name.span(),
        "there is no " + what + " named '" + name + "'",
        name.text(),
        known,
        fallback);
  }

  /** Returns the value of one kind that has a name, or reports why there is none. */
  static <T extends Declaration.Named> Optional<T> find(
      Symbols symbols, Diagnostics diagnostics, Class<T> kind, String what, Name name) {
    Declaration.Named found = symbols.values().get(name.text());
    if (found == null) {
      report(
          diagnostics,
          what,
          name,
          symbols.declared(kind).stream().map(value -> value.name().text()).toList(),
          "declare it, or import the file that does");
    } else if (!kind.isInstance(found)) {
      diagnostics.report(
          Code.WRONG_KIND,
          name.span(),
          "'" + name + "' is not a " + what,
          "name a " + what + " here; '" + name + "' is declared at " + found.name().span());
    }
    return Optional.ofNullable(found).filter(kind::isInstance).map(kind::cast);
  }

  public static void reportCycle(
      Diagnostics diagnostics, List<String> path, String repeated, Span at) {
    diagnostics.report(
        Code.CYCLE,
        at,
        "'"
            + repeated
            + "' depends on itself: "
            + String.join(" -> ", path.subList(path.indexOf(repeated), path.size()))
            + " -> "
            + repeated,
        "give one of them a value that does not read the others");
  }
}
