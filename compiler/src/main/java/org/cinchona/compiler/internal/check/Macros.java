package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.jspecify.annotations.Nullable;

/** Applies functions and named splits. A body is checked at each call, so it fits any unit. */
final class Macros {
  /** What a call passed. It may be read as a value, or as a state. */
  static final class Argument {
    final Expr written;
    final Scope scope;
    @Nullable Typed value;

    Argument(Expr written, Scope scope) {
      this.written = written;
      this.scope = scope;
    }
  }

  /** The functions and splits that have been used. */
  final Set<String> applied = new HashSet<>();

  private final Context context;
  private final List<String> underWay = new ArrayList<>();

  Macros(Context context) {
    this.context = context;
  }

  /** Checks a body with its formal names bound, or returns the fallback after an error. */
  <T> T apply(
      Name name,
      List<Name> formals,
      List<Expr> arguments,
      Scope caller,
      T fallback,
      Function<Scope, T> body) {
    if (formals.size() != arguments.size()) {
      context.diagnostics.report(
          Code.ARGUMENTS,
          name.span(),
          "'" + name + "' takes " + formals.size() + " values but has " + arguments.size(),
          "write " + name + formals.toString().replace('[', '(').replace(']', ')'));
      return fallback;
    }
    if (underWay.contains(name.text())) {
      Names.reportCycle(context.diagnostics, underWay, name.text(), name.span());
      return fallback;
    }
    context.symbols.spendCall(name.span());
    Map<String, Symbols.Member> members = new LinkedHashMap<>();
    Map<String, Argument> others = new HashMap<>();
    for (int i = 0; i < formals.size(); i++) {
      String formal = formals.get(i).text();
      Expr written = arguments.get(i);
      context
          .names
          .asMember(written, caller)
          .ifPresentOrElse(
              member -> members.put(formal, member),
              () -> others.put(formal, new Argument(written, caller)));
    }
    applied.add(name.text());
    underWay.add(name.text());
    T result = body.apply(caller.inMacro(members, others));
    underWay.remove(underWay.size() - 1);
    return result;
  }

  /** Returns an argument's value. It belongs to the caller, so f(f(x)) is no cycle. */
  Typed valueOf(Argument argument) {
    if (argument.value == null) {
      String callee = underWay.remove(underWay.size() - 1);
      argument.value = context.expressions.check(argument.written, argument.scope);
      underWay.add(callee);
    }
    return argument.value;
  }

  /** Returns the state that a name stands for, through any arguments. */
  static Name stateOf(Name name, Scope scope) {
    Argument argument = scope.arguments().get(name.text());
    return argument != null && argument.written instanceof Expr.Reference other && other.isBare()
        ? stateOf(other.name(), argument.scope)
        : name;
  }
}
