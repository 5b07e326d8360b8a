package org.cinchona.compiler.internal.elaborate;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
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
 * @param place the individual's member of the index
 * @param indices how many free indices are taken
 */
record Scope(
    Map<String, Member> bindings,
    List<Member> members,
    Map<String, Argument> arguments,
    @Nullable Shape individual,
    @Nullable Shape partner,
    String axis,
    List<Member> local,
    @Nullable Event event,
    @Nullable Member place,
    int indices) {
  /** What a call passed. It may be read as a value, or as a state. */
  static final class Argument {
    final Expr written;
    final Scope scope;
    private @Nullable Node value;

    Argument(Expr written, Scope scope) {
      this.written = written;
      this.scope = scope;
    }

    /** Writes it out in the caller's scope, when it is first read. */
    Node value(BiFunction<Expr, Scope, Node> writer) {
      if (value == null) {
        value = writer.apply(written, scope);
      }
      return value;
    }
  }

  /** What only the actions of an event can read. */
  interface Event {
    /** Applies {@code triggered} or {@code before} to a value. */
    Node keep(Name function, Node value);

    Node past(Expr.Call call, List<Node> values);
  }

  static final Scope TOP = of(List.of(), List.of());

  /** Returns the scope in which an indexed declaration is read for some members. */
  static Scope of(List<Declaration.Index> indices, List<Member> members) {
    Scope scope =
        new Scope(
            Map.of(),
            members,
            Map.of(),
            null,
            null,
            "",
            List.of(),
            null,
            null,
            Indexing.indicesOf(members).classes().size());
    for (int i = 0; i < indices.size(); i++) {
      Name variable = indices.get(i).variable();
      scope = variable == null ? scope : scope.bind(variable.text(), members.get(i));
    }
    return scope;
  }

  Scope bind(String variable, Member member) {
    Map<String, Member> more = new LinkedHashMap<>(bindings);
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
        event,
        place,
        Math.max(indices, Indexing.indicesOf(List.of(member)).classes().size()));
  }

  Scope within(Shape population, @Nullable Member at) {
    return new Scope(
        bindings,
        members,
        arguments,
        population,
        null,
        axis,
        local,
        event,
        at,
        Math.max(indices, Indexing.indicesOf(Stream.ofNullable(at).toList()).classes().size()));
  }

  Scope meeting(Shape other) {
    return new Scope(
        bindings, members, arguments, individual, other, axis, local, event, place, indices);
  }

  Scope keepingTo(List<Member> places) {
    return new Scope(
        bindings, members, arguments, individual, partner, axis, places, event, place, indices);
  }

  Scope inMacro(Map<String, Member> named, Map<String, Argument> others) {
    return new Scope(
        named, members, others, individual, partner, axis, local, event, place, indices);
  }

  Scope during(Event rules) {
    return new Scope(
        bindings, members, arguments, individual, partner, axis, local, rules, place, indices);
  }

  /** Lets a name stand for a value. */
  Scope with(Name name, Node value) {
    Argument argument = new Argument(new Expr.Literal(0, null, name.span()), this);
    argument.value = value;
    Map<String, Argument> more = new HashMap<>(arguments);
    more.put(name.text(), argument);
    return inMacro(bindings, more);
  }
}
