package org.cinchona.compiler.internal.type;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cinchona.compiler.internal.resolve.BuiltIns;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Unit;

/** Compares units. Its faults wait, since a model that names no unit is not checked. */
final class UnitChecks {
  private final Map<Span, Diagnostic> faults = new LinkedHashMap<>();
  private boolean namesUnit;

  /** Returns the unit that a word of the model names. */
  Optional<BuiltIns.Size> named(String word) {
    Optional<BuiltIns.Size> size = BuiltIns.unit(word);
    namesUnit |= size.isPresent();
    return size;
  }

  void expect(Type found, Unit unit, String what, Span span) {
    if (!found.unit().agrees(unit)) {
      fault(
          Code.UNIT_MISMATCH,
          span,
          what + " must be " + unit.describe() + ", but this is " + found.unit().describe(),
          unit.howToWrite());
    }
  }

  void expectRate(Type found, Name transition, Span span) {
    if (!found.unit().agrees(Unit.RATE)) {
      fault(
          Code.RATE_UNIT,
          span,
          "the rate of '"
              + transition
              + "' is "
              + found.unit().describe()
              + ", but must be per unit of time",
          found.unit().agrees(Unit.TIME)
              ? "a rate is one over a mean duration; write '1 / (...)'"
              : "give it, or a parameter in it, a unit such as '/ day'");
    }
  }

  /** Returns the unit that some values must share. */
  Unit common(List<Type> values, List<Expr> written, String what) {
    Unit unit = Unit.ANY;
    for (int i = 0; i < values.size(); i++) {
      Unit next = values.get(i).unit();
      if (!unit.agrees(next)) {
        fault(
            Code.UNIT_MISMATCH,
            written.get(i).span(),
            what
                + " must have one unit, but this is "
                + next.describe()
                + " and the one before is "
                + unit.describe(),
            "give them the same unit; for this one, " + unit.howToWrite());
        return Unit.ANY;
      }
      unit = unit.orElse(next);
    }
    return unit;
  }

  private void fault(Code code, Span span, String cause, String fix) {
    faults.putIfAbsent(span, new Diagnostic(code, span, cause, fix));
  }

  /** Reports the faults if the model names a unit, and tells whether it does. */
  boolean report(Diagnostics diagnostics) {
    if (namesUnit) {
      faults
          .values()
          .forEach(
              fault -> diagnostics.report(fault.code(), fault.span(), fault.cause(), fault.fix()));
    }
    return namesUnit;
  }
}
