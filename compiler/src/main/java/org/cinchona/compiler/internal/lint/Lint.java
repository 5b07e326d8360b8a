package org.cinchona.compiler.internal.lint;

import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Source;

/** Warns of what is valid, but is probably not what the modeller meant. */
public final class Lint {
  private Lint() {}

  public static void check(Expanded expanded, Source outermost, Diagnostics diagnostics) {
    new RateSlips(expanded.elaborated(), diagnostics).check();
    StrataSlips.check(expanded.elaborated(), diagnostics);
    CycleSlips.check(expanded, diagnostics);
    new NoEffect(expanded, outermost, diagnostics).check();
  }
}
