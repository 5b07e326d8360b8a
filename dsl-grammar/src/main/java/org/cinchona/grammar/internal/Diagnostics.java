package org.cinchona.grammar.internal;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.runtime.internal.fault.Code;

/** Collects the diagnostics of one compile. A fault that repeats at one place is kept once. */
public final class Diagnostics {
  private static final int MAX_ERRORS = 100;

  private record Key(Code code, String file, int line, int column) {}

  private final Map<Key, Diagnostic> found = new LinkedHashMap<>();
  private int errors;
  private boolean silent;

  /** Returns a collector that keeps nothing, for work that is only a trial. */
  public static Diagnostics silent() {
    Diagnostics diagnostics = new Diagnostics();
    diagnostics.silent = true;
    return diagnostics;
  }

  /** Adds a diagnostic. The compile stops after very many errors. */
  public void report(Code code, Span span, String cause, String fix) {
    report(code, span, cause, fix, "");
  }

  /**
   * The same for a word that is none of those that are known. The fix offers the nearest, if any is
   * near.
   */
  public void reportUnknown(
      Code code,
      Span span,
      String cause,
      String written,
      Collection<String> known,
      String fallback) {
    report(
        code,
        span,
        cause,
        Spelling.suggest(written, known, fallback),
        Spelling.nearest(written, known).orElse(""));
  }

  void report(Code code, Span span, String cause, String fix, String correction) {
    boolean added =
        !silent
            && found.putIfAbsent(
                    new Key(code, span.source().name(), span.line(), span.column()),
                    new Diagnostic(code, span, cause, fix, correction))
                == null;
    if (added && !code.isWarning() && ++errors >= MAX_ERRORS) {
      throw failure();
    }
  }

  /** Returns the errors as an exception. A warning may only follow from one, so none is shown. */
  CompileException failure() {
    return new CompileException(all().stream().filter(found -> !found.code().isWarning()).toList());
  }

  /** Adds an error after which nothing more can be checked, and returns the exception to throw. */
  public CompileException fatal(Code code, Span span, String cause, String fix) {
    report(code, span, cause, fix);
    return failure();
  }

  /** Ends the compile if a phase has found errors. */
  public void stopOnErrors() {
    if (errors > 0) {
      throw failure();
    }
  }

  /** Returns what was found, in the order of the text. */
  public List<Diagnostic> all() {
    return found.values().stream()
        .sorted(
            Comparator.comparing((Diagnostic d) -> d.span().source().name())
                .thenComparingInt(d -> d.span().line())
                .thenComparingInt(d -> d.span().column()))
        .toList();
  }
}
