package org.cinchona.compiler.internal.resolve;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;

/** Reads scenarios from a table. */
final class ScenarioTable {
  private ScenarioTable() {}

  /** Returns the scenarios of a table as if they had been written out. */
  static List<Declaration.Scenario> read(
      Declaration.From from, DataFiles files, Diagnostics diagnostics) {
    Map<String, List<Item>> items = new LinkedHashMap<>();
    files
        .read(from, Query.Kind.SCENARIOS, "value", Map::of, false)
        .ifPresent(
            read -> {
              for (int i = 0; i < read.data().size(); i++) {
                List<String> row = read.answer().shape().subList(4 * i, 4 * i + 4);
                // Each row is shown as a line of its file, so that a fault in it has a place.
                String line = String.join(", ", row.subList(1, 4));
                Span span =
                    new Span(
                        new Source(
                            read.location().toString(),
                            "\n".repeat(Integer.parseInt(row.get(0)) - 1) + line),
                        Integer.parseInt(row.get(0)),
                        1,
                        line.length());
                List<Name> parts =
                    Pattern.compile("[.\\[\\], ]+")
                        .splitAsStream(row.get(2) + " ")
                        .map(part -> new Name(part, span))
                        .toList();
                Matcher unit =
                    Pattern.compile("(1 ?/|/|per )? ?(hour|day|week|month|year)s?|")
                        .matcher(row.get(3).toLowerCase(Locale.ROOT));
                if (!row.get(1).matches("[\\p{L}_][\\p{L}\\p{Nd}_]*")
                    || parts.isEmpty()
                    || !unit.matches()) {
                  diagnostics.report(
                      Code.BAD_TABLE,
                      span,
                      "this row does not give a scenario's name, a parameter and a unit",
                      "write names of letters, digits and _, and a unit such as 'days' or '1/year',"
                          + " or none");
                  continue;
                }
                Expr number = new Expr.Datum(read.data().get(i), span);
                Expr value =
                    unit.group(2) == null
                        ? number
                        : new Expr.Chain(
                            List.of(
                                number, new Expr.Literal(1, new Name(unit.group(2), span), span)),
                            List.of(unit.group(1) == null ? "*" : "/"),
                            span);
                items
                    .computeIfAbsent(row.get(1), name -> new ArrayList<>())
                    .add(
                        new Item.Assign(
                            parts.get(0), parts.subList(1, parts.size()), false, value, span));
              }
            });
    return items.entrySet().stream()
        .map(
            entry ->
                new Declaration.Scenario(
                    new Name(entry.getKey(), from.span()), null, entry.getValue(), ""))
        .toList();
  }
}
