package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;

/** Turns the answers of tables into values, series and scenarios. */
final class Imported {
  private final Context context;
  private final Formulas formulas;
  private final Nodes nodes;
  private final DataFiles files;

  Imported(Context context, Formulas formulas) {
    this.context = context;
    this.formulas = formulas;
    this.nodes = context.nodes;
    this.files = context.data;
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
          Member.names(List.copyOf(context.symbols.membersOf(index.set()))));
    }
    return sets;
  }

  private int place(List<Member> members) {
    int place = 0;
    for (Member member : members) {
      place = place * context.symbols.sizeOf(member.set()) + member.position();
    }
    return place;
  }

  private Node inUnit(Node value, List<Item> options) {
    Node unit =
        DataFiles.option(options, "unit")
            .map(written -> formulas.of(written, Scope.TOP))
            .orElse(nodes.one);
    return nodes.times(value, unit);
  }

  /** Returns the value of a parameter or a const that comes from a table. */
  Node value(Expr.Cell cell, Scope scope) {
    Declaration.Value declaration =
        (Declaration.Value)
            Objects.requireNonNull(context.symbols.values().get(cell.name().text()));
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
        .map(read -> inUnit(read.data().get(place(scope.members())), cell.from().options()))
        .orElse(context.nodes.error);
  }

  Node series(Declaration.Series series, List<Member> members) {
    List<Node> times = new ArrayList<>();
    List<Node> values = new ArrayList<>();
    Declaration.From from = series.from();
    if (from != null) {
      readPoints(series, from, members, times, values);
    } else {
      computePoints(series, members, times, values);
    }
    if (times.isEmpty()) {
      return from != null
          ? context.nodes.error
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
        nodes.intern(Op.SWITCH, times, new Elaborated.Corners(limited, series.name().span()));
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
    return from != null ? inUnit(value, series.options()) : value;
  }

  private void readPoints(
      Declaration.Series series,
      Declaration.From from,
      List<Member> members,
      List<Node> times,
      List<Node> values) {
    files
        .read(from, Query.Kind.SERIES, series.name().text(), () -> sets(series.indices()), false)
        .ifPresent(
            read -> {
              List<String> shape = read.answer().shape();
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
              values.addAll(read.data().subList(first, first + times.size()));
            });
  }

  private void computePoints(
      Declaration.Series series, List<Member> members, List<Node> times, List<Node> values) {
    Map<String, Expr> given =
        context.options(series.options(), "a series", List.of("at", "value", "between", "outside"));
    Declaration.Index over = Objects.requireNonNull(series.over());
    Expr at = given.get("at");
    Expr written = given.get("value");

    for (Member point :
        at == null || written == null ? List.<Member>of() : context.symbols.membersOf(over.set())) {
      Scope scope =
          Scope.of(series.indices(), members).bind(String.valueOf(over.variable()), point);
      Node time = formulas.of(Objects.requireNonNull(at), scope);
      Node value = formulas.of(Objects.requireNonNull(written), scope);

      times.add(context.elapsed(context.fixed(time, "the time of a point", at.span())));
      values.add(context.fixed(value, "a point of a series", written.span()));
    }
  }
}
