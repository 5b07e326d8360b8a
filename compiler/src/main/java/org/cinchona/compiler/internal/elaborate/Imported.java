package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Span;

/** Turns the answers of tables into values, series and scenarios. */
final class Imported {
  private final Context context;
  private final Formulas formulas;
  private final Nodes nodes;
  private final DataFiles files;
  private final Map<Span, Optional<DoubleUnaryOperator>> clocks = new HashMap<>();

  /** The file of each series whose points are periods, by the switch among its points. */
  private final Map<Node, String> periodFiles = new HashMap<>();

  Imported(Context context, Formulas formulas) {
    this.context = context;
    this.formulas = formulas;
    this.nodes = context.nodes;
    this.files = context.data;
  }

  /** Returns the members of each index, with the headers that its column may have. */
  List<Query.Index> sets(List<Declaration.Index> indices) {
    List<Query.Index> sets = new ArrayList<>();
    for (Declaration.Index index : indices) {
      // A matrix has one set twice, so its columns are headed by the variables.
      boolean twice =
          indices.stream().filter(other -> other.set().is(index.set().text())).count() > 1;
      String variable = index.variable() == null ? "" : index.variable().text();
      String name = twice && !variable.isEmpty() ? variable : index.set().text();
      sets.add(
          new Query.Index(
              sets.stream().anyMatch(set -> set.name().equals(name))
                  ? name + (sets.size() + 1)
                  : name,
              variable,
              Member.names(List.copyOf(context.symbols.membersOf(index.set())))));
    }
    return sets;
  }

  /**
   * Makes each series that a file gives by period keep its value through that period. An
   * observation from the same file then reads the number tested in its own row, and not one halfway
   * to the next.
   */
  Node byPeriod(Node formula, String path) {
    return new Rewriter(
            nodes,
            node -> !periodFiles.isEmpty(),
            node ->
                node.op() == Op.LINEAR && path.equals(periodFiles.get(node.arg(0)))
                    ? nodes.intern(
                        Op.STEPPED,
                        Stream.concat(
                                Stream.of(node.arg(0)),
                                node.args().stream().skip(2L + node.arg(0).args().size()))
                            .toList(),
                        "")
                    : node)
        .apply(formula);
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
    String outside = files.word(series.options(), "outside").orElse("error");
    boolean periods = false;
    if (from != null) {
      periods = readPoints(series, from, members, times, values, outside.equals("error"));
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
    String limited =
        !outside.equals("error")
            ? ""
            : "'" + series.name() + "'" + (from == null ? "" : " in " + from.path());
    Node segment =
        nodes.intern(
            Op.SWITCH, times, new Elaborated.Corners(limited, series.name().span(), nodes.zero));
    if (periods && from != null) {
      periodFiles.put(segment, from.path());
    }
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

  /**
   * Tells whether the points are periods. With {@code toItsEnd}, the last value holds through its
   * period.
   */
  private boolean readPoints(
      Declaration.Series series,
      Declaration.From from,
      List<Member> members,
      List<Node> times,
      List<Node> values,
      boolean toItsEnd) {
    Optional<TableRead> read =
        files.read(
            from, Query.Kind.SERIES, series.name().text(), () -> sets(series.indices()), false);
    if (read.isEmpty()) {
      return false;
    }
    Answer.Series table = (Answer.Series) read.get().answer();
    Optional<DoubleUnaryOperator> elapsed =
        clocks.computeIfAbsent(
            from.span(),
            span -> context.elapsed(table, !context.calendar.axis().unit().equals("year"), span));
    if (elapsed.isEmpty()) {
      return false;
    }
    int first = table.first()[place(members)];
    int end = table.first()[place(members) + 1];
    table
        .points()
        .subList(first, end)
        .forEach(point -> times.add(nodes.literal(elapsed.get().applyAsDouble(point.start()))));
    values.addAll(read.get().data().subList(first, end));
    Answer.Point last = table.points().get(end - 1);
    if (toItsEnd && last.end() > last.start()) {
      times.add(nodes.literal(elapsed.get().applyAsDouble(last.end())));
      values.add(values.get(values.size() - 1));
    }
    return last.end() > last.start();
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
