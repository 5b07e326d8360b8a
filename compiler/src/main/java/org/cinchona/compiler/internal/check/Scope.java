package org.cinchona.compiler.internal.check;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.jspecify.annotations.Nullable;

/**
 * What names mean at one place.
 *
 * @param bindings the member that each variable of a subscript or a {@code for} stands for
 * @param members the members that the declaration is being read for, named or not
 * @param arguments what the other formal names of a function or a split stand for
 * @param individual the population whose member is being tested
 * @param partner the population being met
 * @param axis the member that bare state names refer to, or nothing
 * @param local the members that counts and meetings keep to unless they name others
 * @param event the event whose actions are being read
 */
record Scope(
    Map<String, Symbols.Member> bindings,
    List<Symbols.Member> members,
    Map<String, Macros.Argument> arguments,
    @Nullable Shape individual,
    @Nullable Shape partner,
    String axis,
    List<Symbols.Member> local,
    @Nullable EventRules event) {
  static final Scope TOP = of(List.of());

  static Scope of(List<Symbols.Member> members) {
    return new Scope(Map.of(), members, Map.of(), null, null, "", List.of(), null);
  }

  Scope bind(String variable, Symbols.Member member) {
    Map<String, Symbols.Member> more = new LinkedHashMap<>(bindings);
    more.put(variable, member);
    boolean chooses = individual == null || individual.axisNamed(member.name()) >= 0;
    return new Scope(
        more,
        members,
        arguments,
        individual,
        partner,
        chooses ? member.name() : axis,
        local,
        event);
  }

  Scope within(Shape population) {
    return new Scope(bindings, members, arguments, population, null, axis, local, event);
  }

  Scope meeting(Shape other) {
    return new Scope(bindings, members, arguments, individual, other, axis, local, event);
  }

  Scope keepingTo(List<Symbols.Member> places) {
    return new Scope(bindings, members, arguments, individual, partner, axis, places, event);
  }

  Scope inMacro(Map<String, Symbols.Member> named, Map<String, Macros.Argument> others) {
    return new Scope(named, members, others, individual, partner, axis, local, event);
  }

  Scope during(EventRules rules) {
    return new Scope(bindings, members, arguments, individual, partner, axis, local, rules);
  }

  /** Lets a name stand for a value. */
  Scope with(Name name, Typed value) {
    Macros.Argument argument = new Macros.Argument(new Expr.Literal(0, null, name.span()), this);
    argument.value = value;
    Map<String, Macros.Argument> more = new HashMap<>(arguments);
    more.put(name.text(), argument);
    return inMacro(bindings, more);
  }
}
