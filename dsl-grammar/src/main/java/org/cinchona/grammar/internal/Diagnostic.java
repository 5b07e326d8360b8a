package org.cinchona.grammar.internal;

import java.util.Locale;
import org.cinchona.runtime.internal.fault.Code;

/**
 * A fault or a doubt: where it is, its cause in the modeller's words, and its fix.
 *
 * @param correction what the span was probably meant to say, or nothing
 */
public record Diagnostic(Code code, Span span, String cause, String fix, String correction) {
  private static final int EXCERPT_WIDTH = 160;

  public Diagnostic(Code code, Span span, String cause, String fix) {
    this(code, span, cause, fix, "");
  }

  /** Returns the message with its source line and a mark under the span. */
  public String render() {
    // Control characters would move the terminal's cursor, and a tab would shift the mark.
    int[] line =
        span.source()
            .line(span.line())
            .codePoints()
            .map(c -> Character.isISOControl(c) ? ' ' : c)
            .toArray();
    int at = Math.min(span.column() - 1, line.length);
    int from = at < EXCERPT_WIDTH - 20 ? 0 : at - EXCERPT_WIDTH / 2;
    int to = Math.min(line.length, from + EXCERPT_WIDTH);
    String number = String.format(Locale.ROOT, "%5d", span.line());
    String excerpt =
        line.length == 0
            ? ""
            : number
                + " | "
                + new String(line, from, to - from)
                + "\n"
                + " ".repeat(number.length())
                + " | "
                + " ".repeat(at - from)
                + "^".repeat(Math.max(1, Math.min(span.length(), to - at)))
                + "\n";
    return span
        + ": "
        + (code.isWarning() ? "warning[" : "error[")
        + code.id()
        + "]: "
        + cause
        + "\n"
        + excerpt
        + "  help: "
        + fix
        + "\n";
  }
}
