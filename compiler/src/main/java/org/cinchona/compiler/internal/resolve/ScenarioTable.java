package org.cinchona.compiler.internal.resolve;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.NameIndex;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Reads scenarios from a table. */
final class ScenarioTable {
  /** A name starts no spreadsheet formula, and holds nothing that a name in backticks cannot. */
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][^`\"\\\\\\p{Cc}]*");

  private static final Pattern UNIT =
      Pattern.compile("(1 ?/|/|per )? ?(hour|day|week|month|year)s?|");

  private ScenarioTable() {}

  /** Returns the scenarios of a table as if they had been written out. */
  static List<Declaration.Scenario> read(
      Declaration.From from, DataFiles files, Symbols symbols, Diagnostics diagnostics) {
    Optional<TableRead> table = files.read(from, Query.Kind.SCENARIOS, "value", List::of, false);
    if (table.isEmpty()) {
      return List.of();
    }
    List<String> parameters =
        symbols.files().stream()
            .flatMap(file -> file.all(Declaration.Value.class).stream())
            .map(value -> value.name().text())
            .distinct()
            .toList();
    List<String> members =
        Stream.concat(
                symbols.files().stream()
                    .flatMap(file -> file.all(Declaration.Member.class).stream())
                    .map(member -> member.name().text()),
                files.tables().stream()
                    .flatMap(
                        read ->
                            read.answer() instanceof Answer.Members set
                                ? set.names().stream().map(Query::memberName)
                                : Stream.empty()))
            .distinct()
            .toList();
    UnaryOperator<String> parameter = spelling(parameters);
    UnaryOperator<String> member = spelling(members);
    Map<String, List<Item>> items = new LinkedHashMap<>();
    List<Answer.Setting> settings = ((Answer.Scenarios) table.get().answer()).settings();
    for (int i = 0; i < settings.size(); i++) {
      Answer.Setting row = settings.get(i);
      // Each row is shown as a line of its file, so that a fault in it has a place.
      String line = String.join(", ", row.scenario(), row.parameter(), row.unit());
      Span span =
          new Span(
              new Source(table.get().location().toString(), "\n".repeat(row.row() - 1) + line),
              row.row(),
              1,
              line.length());
      boolean spaced = parameters.contains(row.parameter().replaceAll(" .*", ""));
      List<String> parts =
          Pattern.compile(spaced ? "[.\\[\\], ]+" : " *[.\\[\\],][.\\[\\], ]*")
              .splitAsStream(row.parameter())
              .filter(part -> !part.isEmpty())
              .toList();
      Matcher unit = UNIT.matcher(row.unit().toLowerCase(Locale.ROOT));
      if (!NAME.matcher(row.scenario()).matches() || parts.isEmpty() || !unit.matches()) {
        diagnostics.report(
            Code.BAD_TABLE,
            span,
            "this row does not give a scenario's name, a parameter and a unit",
            "start the name with a letter or a digit and put no quote in it; write a unit such as"
                + " 'days' or '1/year', or none");
        continue;
      }
      Expr number = new Expr.Datum(table.get().data().get(i), span);
      Expr value =
          unit.group(2) == null
              ? number
              : new Expr.Chain(
                  List.of(number, new Expr.Literal(1, new Name(unit.group(2), span), span)),
                  List.of(unit.group(1) == null ? "*" : "/"),
                  span);
      items
          .computeIfAbsent(row.scenario(), name -> new ArrayList<>())
          .add(
              new Item.Assign(
                  new Name(parameter.apply(parts.get(0)), span),
                  parts.stream().skip(1).map(part -> new Name(member.apply(part), span)).toList(),
                  false,
                  value,
                  span));
    }
    return items.entrySet().stream()
        .map(
            entry ->
                new Declaration.Scenario(
                    new Name(entry.getKey(), from.span()), null, entry.getValue(), ""))
        .toList();
  }

  /**
   * A calibration is for the first scenario, and would cancel a plan that came first. So the
   * model's own values go before the plans that {@code optimise} has written, under the name that
   * it gives.
   */
  static List<Declaration.Scenario> withPresent(List<Declaration.Scenario> read, Symbols symbols) {
    if (read.isEmpty()
        || !read.get(0).name().is("best")
        || !symbols.scenarios().isEmpty()
        || symbols.all(Declaration.Calibration.class).isEmpty()
        || read.stream().anyMatch(scenario -> scenario.name().is("present"))) {
      return read;
    }
    Name present = new Name("present", read.get(0).name().span());
    return Stream.concat(
            Stream.of(new Declaration.Scenario(present, null, List.of(), "")), read.stream())
        .toList();
  }

  /** Returns what spells a name as the model does. */
  private static UnaryOperator<String> spelling(List<String> names) {
    NameIndex index = new NameIndex(names);
    return written -> index.find(written) < 0 ? written : names.get(index.find(written));
  }
}
