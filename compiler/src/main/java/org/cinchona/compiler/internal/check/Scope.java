package org.cinchona.compiler.internal.check;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What names mean at one place.
 *
 * @param bindings the member that each variable of a subscript or a {@code for} stands for
 * @param individual the population whose member is being tested
 * @param partner the population being met
 * @param axis the member that bare state names refer to, or nothing
 */
record Scope(
    Map<String, Symbols.Member> bindings,
    @Nullable Shape individual,
    @Nullable Shape partner,
    String axis) {
  static final Scope TOP = new Scope(Map.of(), null, null, "");

  Scope bind(String variable, Symbols.Member member) {
    Map<String, Symbols.Member> more = new LinkedHashMap<>(bindings);
    more.put(variable, member);
    boolean chooses = individual == null || individual.axisNamed(member.name()) >= 0;
    return new Scope(more, individual, partner, chooses ? member.name() : axis);
  }

  Scope within(Shape population) {
    return new Scope(bindings, population, null, axis);
  }

  Scope meeting(Shape other) {
    return new Scope(bindings, individual, other, axis);
  }
}
