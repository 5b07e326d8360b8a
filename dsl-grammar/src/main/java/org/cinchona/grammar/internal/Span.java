package org.cinchona.grammar.internal;

/** A stretch of text that starts at a line and column, both from 1, counted in code points. */
public record Span(Source source, int line, int column, int length) {
  @Override
  public String toString() {
    return source.name() + ":" + line + ":" + column;
  }
}
