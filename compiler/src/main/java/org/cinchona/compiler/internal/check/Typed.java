package org.cinchona.compiler.internal.check;

import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.runtime.internal.model.Unit;

/**
 * An expression with its type.
 *
 * @param condition whether it is true or false
 */
public record Typed(Node node, Unit unit, boolean condition) {
  static Typed number(Node node, Unit unit) {
    return new Typed(node, unit, false);
  }

  static Typed truth(Node node) {
    return new Typed(node, Unit.NONE, true);
  }
}
