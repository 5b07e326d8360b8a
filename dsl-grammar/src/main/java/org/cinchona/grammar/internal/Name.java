package org.cinchona.grammar.internal;

/** A name as the modeller wrote it. */
public record Name(String text, Span span) {
  public boolean is(String word) {
    return text.equals(word);
  }

  @Override
  public String toString() {
    return text;
  }
}
