package org.cinchona.compiler.internal.elaborate;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;

/** Writes out a function or a named split where it is called. */
final class Macros {
  /** The functions and splits that have been used. */
  final Set<String> applied = new HashSet<>();

  private final Context context;

  Macros(Context context) {
    this.context = context;
  }

  /** Writes out a body with its formal names bound, or returns the fallback after an error. */
  <T> T apply(
      Name name,
      List<Name> formals,
      List<Expr> arguments,
      Scope caller,
      T fallback,
      Function<Scope, T> body) {
    if (context.typed.faultyCalls().contains(name)) {
      return fallback;
    }
    context.members.spendCall(name.span());
    Map<String, Member> members = new LinkedHashMap<>();
    Map<String, Scope.Argument> others = new HashMap<>();
    for (int i = 0; i < formals.size(); i++) {
      String formal = formals.get(i).text();
      Expr written = arguments.get(i);
      context
          .members
          .asMember(written, caller)
          .ifPresentOrElse(
              member -> members.put(formal, member),
              () -> others.put(formal, new Scope.Argument(written, caller)));
    }
    applied.add(name.text());
    return body.apply(caller.inMacro(members, others));
  }

  /** Returns the state that a name stands for, through any arguments. */
  static Name stateOf(Name name, Scope scope) {
    Scope.Argument argument = scope.arguments().get(name.text());
    return argument != null && argument.written instanceof Expr.Reference other && other.isBare()
        ? stateOf(other.name(), argument.scope)
        : name;
  }
}
