package org.cinchona.api;

import org.cinchona.grammar.internal.Span;

/**
 * A stretch of one line of a file. Lines and columns count from 1, in code points.
 *
 * @param file a path, or a library's name such as {@code library:sir.cin}
 * @param line its line
 * @param column where it starts
 * @param length its code points
 */
public record Place(String file, int line, int column, int length) {
  static Place of(Span span) {
    return new Place(span.source().name(), span.line(), span.column(), span.length());
  }
}
