package org.cinchona.compiler.internal.type;

import java.util.Map;
import java.util.Set;
import org.cinchona.compiler.internal.resolve.Resolved;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;

/**
 * A resolved model with the type of each declared value and each expression.
 *
 * @param types by the identity of a declaration or an expression; inside a function, at its last
 *     call
 * @param faultyCalls the functions and splits, where they are called, that cannot be written out
 * @param checksUnits whether the model names any unit
 */
public record Typed(
    Resolved resolved, Map<Object, Type> types, Set<Name> faultyCalls, boolean checksUnits) {
  public Type typeOf(Declaration.Named declaration) {
    return types.getOrDefault(declaration, Type.UNKNOWN);
  }

  public Type typeOf(Expr expr) {
    return types.getOrDefault(expr, Type.UNKNOWN);
  }
}
