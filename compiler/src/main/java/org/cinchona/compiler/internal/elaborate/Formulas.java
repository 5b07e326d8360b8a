package org.cinchona.compiler.internal.elaborate;

import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.grammar.internal.Expr;
import org.jspecify.annotations.Nullable;

/**
 * Writes out an expression. The parts of the elaborator call back through this, and not each other.
 */
interface Formulas {
  Node of(Expr expr, Scope scope);

  /** Returns a condition that may be absent. */
  Node guard(@Nullable Expr expr, Scope scope);
}
