package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Unit;

/** Turns the answers of tables into values, series and scenarios. */
final class Imported {
  private final Context context;
  private final Formulas formulas;
  private final Nodes nodes;
  private final DataFiles files;
  private final Map<Span, Optional<DoubleUnaryOperator>> conversions = new HashMap<>();

  final PeriodSeries periods;

  Imported(Context context, Formulas formulas) {
    this.context = context;
    this.formulas = formulas;
    this.nodes = context.nodes;
    this.files = context.data;
    periods = new PeriodSeries(nodes);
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

  /** Returns the place of some members among all combinations. */
  int place(List<Member> members) {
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

  /** A duration has its own unit, so the option only says that it is one. */
  private Node inUnit(Node value, TableRead read, Declaration.From from) {
    if (!read.answer().account().areDurations()) {
      return inUnit(value, from.options());
    }
    return DataFiles.option(from.options(), "unit")
            .filter(written -> context.typed.typeOf(written).unit().is(Unit.TIME))
            .isPresent()
        ? value
        : context.error(
            Code.BAD_TABLE,
            from.span(),
            from.path() + ": the values are durations, but the model does not say so",
            "add { unit = day } after the file's name, or give plain numbers");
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
        .map(
            read ->
                inUnit(
                    cell(
                        cell.name().text(),
                        scope.members(),
                        declaration.constant(),
                        each -> read.data().get(place(each))),
                    read,
                    cell.from()))
        .orElse(context.nodes.error);
  }

  /** Returns one value of a table, or for the index a column of them. */
  private Node cell(
      String name, List<Member> members, boolean constant, Function<List<Member>, Node> value) {
    return context.indexing.among(members).isEmpty()
        ? value.apply(members)
        : context.indexing.column(
            "table of " + name, members, constant, each -> value.apply(each).value());
  }

  Node series(Declaration.Series series, List<Member> members) {
    Declaration.From from = series.from();
    if (from != null) {
      return files
          .read(from, Query.Kind.SERIES, series.name().text(), () -> sets(series.indices()), false)
          .flatMap(
              read ->
                  conversion(read, from)
                      .map(
                          elapsed ->
                              inUnit(read(series, from, read, members, elapsed), read, from)))
          .orElse(nodes.error);
    }
    List<Node> times = new ArrayList<>();
    List<Node> values = new ArrayList<>();
    computePoints(series, members, times, values);
    return times.isEmpty()
        ? context.error(
            Code.MISSING_VALUE,
            series.name().span(),
            "'" + series.name() + "' has no points",
            "give it 'at' and 'value', over a set with members")
        : through(series, nodes.intern(Op.SWITCH, times, corners(series)), values);
  }

  private boolean has(Declaration.Series series, String option, String word) {
    return files.word(series.options(), option).filter(word::equals).isPresent();
  }

  private boolean isLimited(Declaration.Series series) {
    return !has(series, "outside", "hold") && !has(series, "outside", "zero");
  }

  private Elaborated.Corners corners(Declaration.Series series) {
    Declaration.From from = series.from();
    return new Elaborated.Corners(
        isLimited(series)
            ? "'" + series.name() + "'" + (from == null ? "" : " in " + from.path())
            : "",
        series.name().span(),
        nodes.zero);
  }

  private Optional<DoubleUnaryOperator> conversion(TableRead read, Declaration.From from) {
    return conversions.computeIfAbsent(
        from.span(),
        span ->
            context.elapsed(
                (Answer.Series) read.answer(),
                !context.calendar.axis().unit().equals("year"),
                span));
  }

  /** Returns a series of instants, given the switch of their times. */
  private Node through(Declaration.Series series, Node passed, List<Node> values) {
    List<Node> times = passed.args();
    boolean stepped = has(series, "between", "stepped");
    Node level =
        nodes.intern(
            stepped ? Op.STEPPED : Op.LINEAR,
            Stream.of(
                    List.of(passed),
                    stepped ? List.<Node>of() : List.of(nodes.time),
                    stepped ? List.<Node>of() : times,
                    values)
                .flatMap(List::stream)
                .toList(),
            "");
    Node beyond =
        nodes.or(
            List.of(
                nodes.apply(Op.EQUAL, passed, nodes.zero),
                nodes.apply(Op.LESS, times.get(times.size() - 1), nodes.time)));
    return has(series, "outside", "zero") ? nodes.choose(beyond, nodes.zero, level) : level;
  }

  private Node read(
      Declaration.Series series,
      Declaration.From from,
      TableRead read,
      List<Member> members,
      DoubleUnaryOperator elapsed) {
    Answer.Series table = (Answer.Series) read.answer();
    List<double[]> spans =
        context
            .indexing
            .alike(
                members,
                each ->
                    table
                        .points()
                        .subList(table.first()[place(each)], table.first()[place(each) + 1])
                        .stream()
                        .map(point -> List.of(point.start(), point.end()))
                        .toList(),
                from.span(),
                "this series has other times for some of them")
            .stream()
            .map(span -> span.stream().mapToDouble(Double::doubleValue).map(elapsed).toArray())
            .toList();
    List<Node> values =
        new ArrayList<>(
            IntStream.range(0, spans.size())
                .mapToObj(
                    point ->
                        cell(
                            series.name() + " " + (point + 1),
                            members,
                            false,
                            each ->
                                read.data()
                                    .get(
                                        Math.min(
                                            table.first()[place(each)] + point,
                                            read.data().size() - 1))))
                .toList());
    Optional<Steps> steps =
        spans.stream().allMatch(span -> span[1] > span[0])
            ? Optional.of(
                Steps.of(
                    spans,
                    values,
                    has(series, "between", "stepped"),
                    has(series, "outside", "zero"),
                    nodes))
            : Optional.empty();
    if (steps.isPresent()
        && (table.scale() == Answer.Scale.CALENDAR || has(series, "period", "year"))) {
      return periods.of(steps.get(), has(series, "between", "linear"), corners(series));
    }
    List<Node> times = new ArrayList<>(spans.stream().map(span -> nodes.literal(span[0])).toList());
    double[] last = spans.get(spans.size() - 1);
    if (isLimited(series) && last[1] > last[0]) {
      times.add(nodes.literal(last[1]));
      values.add(values.get(values.size() - 1));
    }
    Node passed = nodes.intern(Op.SWITCH, times, corners(series));
    Node line = through(series, passed, values);
    steps.ifPresent(years -> periods.addYears(line, years, passed, from.path()));
    return line;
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
