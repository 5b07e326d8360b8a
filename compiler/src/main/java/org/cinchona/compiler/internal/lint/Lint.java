package org.cinchona.compiler.internal.lint;

import org.cinchona.compiler.internal.expand.Flat;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Source;

/** Warns of what is valid, but is probably not what the modeller meant. */
public final class Lint {
  private Lint() {}

  public static void check(Flat flat, Source outermost, Diagnostics diagnostics) {
    new RateSlips(flat.checked(), diagnostics).check();
    StrataSlips.check(flat.checked(), diagnostics);
    new NoEffect(flat, outermost, diagnostics).check();
  }
}
