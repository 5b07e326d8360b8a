package org.cinchona.api.internal;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Unit;

/** Reads the values and durations that options give, in the language's own notation. */
final class Quantities {
  private static final Pattern PLAIN = Pattern.compile("-?\\d{1,20}(\\.\\d+)?([eE][+-]?\\d{1,3})?");

  /** A date with a time of day. */
  private static final Pattern TIMED =
      Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)T(\\d\\d):(\\d\\d):(\\d\\d(?:\\.\\d+)?)");

  private Quantities() {}

  static boolean isPlain(String text) {
    return PLAIN.matcher(text).matches();
  }

  private static Compilation.Constant evaluate(String option, String text) {
    // Most values are plain numbers, which need not wait for the parser to load.
    if (isPlain(text)) {
      double value = Double.parseDouble(text);
      return new Compilation.Constant(value, value == 0 ? Unit.ANY : Unit.NONE, false);
    }
    if (text.matches("\\d{4}-(\\d\\d|Q\\d|\\d\\d-\\d\\d/\\d{4}-\\d\\d-\\d\\d)")) {
      throw new BadRequest(
          "'" + text + "' in " + option + " is a period, and no value",
          "give one day, as in 2021-03-31");
    }
    Matcher timed = TIMED.matcher(text);
    if (timed.matches()) {
      Compilation.Constant day = evaluate(option, timed.group(1));
      double seconds =
          3600 * Double.parseDouble(timed.group(2))
              + 60 * Double.parseDouble(timed.group(3))
              + Double.parseDouble(timed.group(4));
      return new Compilation.Constant(day.value() + seconds / 86_400, day.unit(), day.namesUnit());
    }
    try {
      return Compilation.evaluate(new Source(option, text));
    } catch (CompileException unreadable) {
      Diagnostic first = unreadable.diagnostics().get(0);
      throw new BadRequest(
          "cannot read '" + text + "' in " + option + ": " + first.cause(),
          "write numbers and units alone, such as 0.3, 0.3/day or 10years");
    }
  }

  /** Returns a value in the units of the results. */
  static double number(String option, String text) {
    return evaluate(option, text).value();
  }

  /** Returns days. A bare number is in the time column's terms, and an end may also be a date. */
  static double duration(String option, String text, boolean isEnd, ModelTables.Defaults model) {
    Compilation.Constant given = evaluate(option, text);
    ModelTables.TimeAxis axis = model.axis();
    boolean date = text.matches("\\d{4}-\\d\\d-\\d\\d") || TIMED.matcher(text).matches();
    double days =
        date
            ? given.value() - axis.origin()
            : given.namesUnit()
                ? given.value()
                : isEnd ? axis.elapsed(given.value()) : given.value() * axis.days();
    boolean fits =
        date ? isEnd && axis.origin() != 0 : !given.namesUnit() || given.unit().agrees(Unit.TIME);
    if (!fits || !Double.isFinite(days) || days < 0 || (days == 0 && !isEnd)) {
      throw new BadRequest(
          option
              + " must be a duration "
              + (isEnd ? "or a time from the start on" : "above 0")
              + ", but is '"
              + text
              + "'",
          "write a number as the time column has it, or one with a unit, such as 10years or \"6"
              + " hours\"");
    }
    return days;
  }

  /** Returns a value that must have a parameter's unit. */
  static double valueOf(ModelTables model, int parameter, String option, String text) {
    Compilation.Constant value = evaluate(option, text);
    ModelTables.Parameter setting = model.parameters().get(parameter);
    if (Double.isNaN(value.value())) {
      throw new BadRequest(
          "'" + text + "' in " + option + " is not a number", "check it for 0/0 or the like");
    }
    if (setting.plain() && !value.namesUnit()) {
      return value.value() * setting.scale();
    }
    if (model.checksUnits() && !value.unit().agrees(setting.unit())) {
      throw new CompileException(
          List.of(
              new Diagnostic(
                  Code.UNIT_MISMATCH,
                  new Span(new Source(option, text), 1, 1, text.length()),
                  "'"
                      + setting.name()
                      + "' is "
                      + setting.unit().describe()
                      + ", but this is "
                      + value.unit().describe(),
                  setting.unit().howToWrite())));
    }
    return value.value();
  }

  /** Returns p[pv] as p.pv. */
  static String dotted(String written) {
    return written.strip().replaceAll("\\s*[\\[,]\\s*", ".").replace("]", "");
  }

  /** Returns every name that stands for one or more parameters. */
  static List<String> names(ModelTables model) {
    return model.parameterIds().stream()
        .flatMap(id -> Stream.of(id.base(), id.toString()))
        .distinct()
        .toList();
  }

  /** Returns the numbers of the parameters that a name covers: one member's, or every member's. */
  static int[] parameters(ModelTables model, String option, String written) {
    String name = dotted(written);
    int[] numbers = IndexedName.find(model.parameterIds(), name);
    if (numbers.length == 0) {

      throw new BadRequest(
          option + " names '" + name + "', which is no parameter of " + model.name(),
          Spelling.suggest(
              name, names(model), "name a 'param'; a 'const' or a 'let' cannot be set"));
    }
    return numbers;
  }
}
