package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Unit;

/** Turns the answers of tables into values, series and scenarios. */
final class Imported {
  private final Context context;
  private final Nodes nodes;
  private final DataFiles files;

  Imported(Context context) {
    this.context = context;
    this.nodes = context.nodes;
    this.files = context.symbols.data;
  }

  /** Returns the members of each index, by the header that its column has. */
  Map<String, List<String>> sets(List<Declaration.Index> indices) {
    Map<String, List<String>> sets = new LinkedHashMap<>();
    for (Declaration.Index index : indices) {
      // A matrix has one set twice, so its columns are headed by the variables.
      boolean twice =
          indices.stream().filter(other -> other.set().is(index.set().text())).count() > 1;
      String name =
          twice && index.variable() != null ? index.variable().text() : index.set().text();
      sets.put(
          sets.containsKey(name) ? name + (sets.size() + 1) : name,
          Symbols.names(List.copyOf(context.symbols.membersOf(index.set()))));
    }
    return sets;
  }

  private int place(List<Symbols.Member> members) {
    int place = 0;
    for (Symbols.Member member : members) {
      place = place * context.symbols.sizeOf(member.set()) + member.position();
    }
    return place;
  }

  private Typed inUnit(Node value, List<Item> options) {
    Typed unit =
        DataFiles.option(options, "unit")
            .map(written -> context.expressions.check(written, Scope.TOP))
            .orElse(Typed.number(nodes.one, Unit.NONE));
    return Typed.number(nodes.times(value, unit.node()), unit.unit());
  }

  /** Returns the value of a parameter or a const that comes from a table. */
  Typed value(Expr.Cell cell, Scope scope) {
    Declaration.Value declaration =
        (Declaration.Value) Objects.requireNonNull(context.symbols.values.get(cell.name().text()));
    if (scope.members().size() != declaration.indices().size()) {
      return inUnit(nodes.one, cell.from().options());
    }
    return files
        .read(
            cell.from(),
            Query.Kind.VALUES,
            cell.name().text(),
            () -> sets(declaration.indices()),
            declaration.constant())
        .map(feed -> inUnit(feed.data().get(place(scope.members())), cell.from().options()))
        .orElse(context.unknown());
  }

  Typed series(Declaration.Series series, List<Symbols.Member> members) {
    List<Node> times = new ArrayList<>();
    List<Node> values = new ArrayList<>();
    Declaration.From from = series.from();
    Unit unit =
        from != null
            ? readPoints(series, from, members, times, values)
            : computePoints(series, members, times, values);
    if (times.isEmpty()) {
      return from != null
          ? context.unknown()
          : context.error(
              Code.MISSING_VALUE,
              series.name().span(),
              "'" + series.name() + "' has no points",
              "give it 'at' and 'value', over a set with members");
    }
    String outside = files.word(series.options(), "outside").orElse("error");
    String limited =
        !outside.equals("error")
            ? ""
            : "'" + series.name() + "'" + (from == null ? "" : " in " + from.path());
    Node segment =
        nodes.intern(Op.SWITCH, times, new Checked.Corners(limited, series.name().span()));
    boolean stepped = files.word(series.options(), "between").orElse("linear").equals("stepped");
    Node level =
        nodes.intern(
            stepped ? Op.STEPPED : Op.LINEAR,
            Stream.of(
                    List.of(segment),
                    stepped ? List.<Node>of() : List.of(nodes.time),
                    stepped ? List.<Node>of() : times,
                    values)
                .flatMap(List::stream)
                .toList(),
            "");
    Node beyond =
        nodes.or(
            List.of(
                nodes.apply(Op.EQUAL, segment, nodes.zero),
                nodes.apply(Op.LESS, times.get(times.size() - 1), nodes.time)));
    Node value = outside.equals("zero") ? nodes.choose(beyond, nodes.zero, level) : level;
    return from != null ? inUnit(value, series.options()) : Typed.number(value, unit);
  }

  private Unit readPoints(
      Declaration.Series series,
      Declaration.From from,
      List<Symbols.Member> members,
      List<Node> times,
      List<Node> values) {
    files
        .read(from, Query.Kind.SERIES, series.name().text(), () -> sets(series.indices()), false)
        .ifPresent(
            feed -> {
              List<String> shape = feed.answer().shape();
              boolean dates = shape.get(0).equals("dates");
              if (dates && context.calendar.origin() == 0) {
                context.diagnostics.report(
                    Code.BAD_SETTING,
                    from.span(),
                    "this series has dates, but the model has no calendar",
                    "add 'simulate { from = 2021-01-01 }'");
              }
              int place = place(members);
              int first =
                  shape.subList(1, 1 + place).stream()
                      .mapToInt(points -> (int) points.chars().filter(c -> c == ' ').count() + 1)
                      .sum();
              Pattern.compile(" ")
                  .splitAsStream(shape.get(1 + place))
                  .mapToDouble(Double::parseDouble)
                  .forEach(
                      time ->
                          times.add(
                              nodes.literal(
                                  dates
                                      ? Calendar.ofEpochDay(time) - context.calendar.origin()
                                      : context.calendar.axis().elapsed(time))));
              values.addAll(feed.data().subList(first, first + times.size()));
            });
    return Unit.NONE;
  }

  private Unit computePoints(
      Declaration.Series series,
      List<Symbols.Member> members,
      List<Node> times,
      List<Node> values) {
    Map<String, Expr> given =
        context.options(series.options(), "a series", List.of("at", "value", "between", "outside"));
    Declaration.Index over = Objects.requireNonNull(series.over());
    Expr at = given.get("at");
    Expr written = given.get("value");
    Unit unit = Unit.ANY;
    for (Symbols.Member point :
        at == null || written == null
            ? List.<Symbols.Member>of()
            : context.symbols.membersOf(over.set())) {
      Scope scope =
          Symbols.scopeOf(series.indices(), members).bind(String.valueOf(over.variable()), point);
      Typed time = context.expressions.check(Objects.requireNonNull(at), scope);
      Typed value = context.expressions.check(Objects.requireNonNull(written), scope);
      context.expectUnit(time, Unit.TIME, "the time of a point", at.span());
      context.expectUnit(value, unit, "each value of a series", written.span());
      unit = unit.orElse(value.unit());
      times.add(context.elapsed(context.fixed(time, "the time of a point", at.span())));
      values.add(context.fixed(value, "a point of a series", written.span()));
    }
    return unit;
  }

  /** Returns the scenarios of a table as if they had been written out. */
  static List<Declaration.Scenario> scenarios(
      Declaration.From from, DataFiles files, Diagnostics diagnostics) {
    Map<String, List<Item>> items = new LinkedHashMap<>();
    files
        .read(from, Query.Kind.SCENARIOS, "value", Map::of, false)
        .ifPresent(
            feed -> {
              for (int i = 0; i < feed.data().size(); i++) {
                List<String> row = feed.answer().shape().subList(4 * i, 4 * i + 4);
                // Each row is shown as a line of its file, so that a fault in it has a place.
                String line = String.join(", ", row.subList(1, 4));
                Span span =
                    new Span(
                        new Source(
                            feed.location().toString(),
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
                Expr number = new Expr.Datum(feed.data().get(i), span);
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
