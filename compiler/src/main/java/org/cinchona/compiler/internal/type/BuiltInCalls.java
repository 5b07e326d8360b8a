package org.cinchona.compiler.internal.type;

import java.util.List;
import java.util.Optional;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Unit;

/** Gives the type of a call of one of the language's own functions, from those of its arguments. */
final class BuiltInCalls {
  private final UnitChecks units;
  private final Diagnostics diagnostics;

  BuiltInCalls(UnitChecks units, Diagnostics diagnostics) {
    this.units = units;
    this.diagnostics = diagnostics;
  }

  private Optional<Type> refuse(Expr.Call call, String takes, String form) {
    diagnostics.report(
        Code.ARGUMENTS,
        call.span(),
        "'" + call.function() + "' takes " + takes,
        "write " + call.function() + form);
    return Optional.empty();
  }

  /** Returns nothing after reporting the wrong arguments. */
  Optional<Type> of(Expr.Call call, List<Type> values) {
    boolean plain = call.where() == null && call.on() == null && call.to().isEmpty();
    Builtin function = Builtin.named(call.function().text()).orElse(null);
    if (function != null) {
      boolean variadic = function == Builtin.MIN || function == Builtin.MAX;
      return plain && (variadic ? values.size() >= 2 : values.size() == function.arity())
          ? Optional.of(ofNumbers(function, call, values))
          : refuse(
              call,
              function.arity()
                  + (variadic ? " or more" : "")
                  + " value"
                  + (function.arity() > 1 ? "s" : "")
                  + " and nothing else",
              function.arity() > 1 ? "(a, b)" : "(x)");
    }
    return switch (call.function().text()) {
      case "index" ->
          values.size() == 1 && values.get(0).kind() == Type.Kind.MEMBER
              ? Optional.of(Type.constant(Type.Kind.NUMBER, Unit.NONE, Double.NaN))
              : refuse(call, "one member", "(x)");
      case "clamp" ->
          plain && values.size() == 3
              ? Optional.of(
                  Type.of(
                      Type.Kind.NUMBER,
                      units.common(values, call.arguments(), "the values of 'clamp'"),
                      values))
              : refuse(call, "three values", "(x, low, high)");
      case "delayed" -> {
        if (!plain || values.size() != 2) {
          yield refuse(call, "a value and a lag", "(x, 10 days)");
        }
        units.expect(values.get(1), Unit.TIME, "a lag", call.arguments().get(1).span());
        yield Optional.of(
            new Type(values.get(0).kind(), values.get(0).unit(), false, Double.NaN, false));
      }
      case "since" ->
          plain && values.size() == 1
              ? Optional.of(Type.number(Unit.TIME))
              : refuse(call, "one schedule", "(SCHEDULE)");
      case "past" -> {
        values.stream()
            .skip(1)
            .forEach(back -> units.expect(back, Unit.NONE, "a number of updates", call.span()));
        yield Optional.of(values.isEmpty() ? Type.UNKNOWN : Type.number(values.get(0).unit()));
      }
      default ->
          plain && values.size() == 1
              ? Optional.of(
                  call.function().is("integral")
                      ? Type.number(values.get(0).unit().times(Unit.TIME))
                      : values.get(0).varying())
              : refuse(call, "one value", "(x)");
    };
  }

  private Type ofNumbers(Builtin function, Expr.Call call, List<Type> values) {
    if (function == Builtin.POW) {
      return power(values, call.arguments());
    }
    Unit unit = units.common(values, call.arguments(), "the values of '" + call.function() + "'");
    return Type.of(
        Type.Kind.NUMBER,
        switch (function) {
          case MIN, MAX, MOD, ABS -> unit;
          case SQRT -> unit.power(0.5);
          case SIGN, ATAN2 -> Unit.NONE;
          default -> {
            units.expect(
                values.get(0),
                Unit.NONE,
                "the value given to '" + call.function() + "'",
                call.arguments().get(0).span());
            yield Unit.NONE;
          }
        },
        values);
  }

  /**
   * A constant exponent whose value depends on a member or a table gives a result that fits any
   * unit.
   */
  Type power(List<Type> values, List<Expr> written) {
    Type base = values.get(0);
    Type exponent = values.get(1);
    units.expect(exponent, Unit.NONE, "an exponent", written.get(1).span());
    if (!exponent.constant()) {
      units.expect(
          base, Unit.NONE, "a number raised to a power that can change", written.get(0).span());
    }
    return Type.of(
            Type.Kind.NUMBER,
            !exponent.constant() || base.unit().is(Unit.NONE)
                ? Unit.NONE
                : base.unit().power(exponent.value()),
            values)
        .withValue(Math.pow(base.value(), exponent.value()));
  }
}
