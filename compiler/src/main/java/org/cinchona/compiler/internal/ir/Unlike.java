package org.cinchona.compiler.internal.ir;

import java.util.Optional;
import org.cinchona.grammar.internal.Span;
import org.jspecify.annotations.Nullable;

/** A form of a model that its block cannot hold, so that each member must be written out. */
public final class Unlike extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient @Nullable Span span;

  /** The reason follows "because". */
  public Unlike(@Nullable Span span, String reason) {
    super(reason, null, false, false);
    this.span = span;
  }

  public Optional<Span> span() {
    return Optional.ofNullable(span);
  }

  /** Returns it with a place, if it has none yet. */
  public Unlike at(Span place) {
    return span != null ? this : new Unlike(place, String.valueOf(getMessage()));
  }
}
