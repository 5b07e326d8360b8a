package org.cinchona.compiler.internal.resolve;

import java.util.HashMap;
import java.util.Map;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;
import org.jspecify.annotations.Nullable;

/**
 * The names that stand at one place for a member or an argument, beside the declared ones.
 *
 * @param live whether the text here is ever written out; if not, as in a loop over an empty set,
 *     its names need not mean anything
 * @param population the one whose states bare names are
 * @param replacing the formula that an {@code override let} reads by its own name
 */
record Locals(
    Map<String, Binding> names,
    boolean live,
    Declaration.@Nullable Population population,
    Declaration.@Nullable Formula replacing) {
  static final Locals TOP = new Locals(Map.of(), true, null, null);

  Locals with(Name name, Binding binding) {
    Map<String, Binding> more = new HashMap<>(names);
    more.put(name.text(), binding);
    return new Locals(more, live, population, replacing);
  }

  Locals liveIf(boolean condition) {
    return new Locals(names, live && condition, population, replacing);
  }

  Locals within(Declaration.@Nullable Population other) {
    return new Locals(names, live, other, replacing);
  }
}
