package org.cinchona.compiler.internal.resolve;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.time.DayOfWeek;
import java.time.Month;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.compiler.internal.load.Loader;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.Query;
import org.cinchona.formats.internal.Sheet;
import org.cinchona.formats.internal.TableException;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Reads what a model takes from tables, and reports a table's fault where the model names it. */
public final class DataFiles {
  /** The days that a week may start on. */
  public static final List<String> WEEKDAYS =
      Arrays.stream(DayOfWeek.values()).map(day -> day.name().toLowerCase(Locale.ROOT)).toList();

  private static final Map<String, List<String>> WORDS =
      Map.of(
          "decimal",
          List.of("point", "comma"),
          "dates",
          List.of("dmy", "mdy"),
          "between",
          List.of("linear", "stepped"),
          "outside",
          List.of("error", "hold", "zero"),
          "combine",
          List.of("sum", "separate"),
          "by",
          List.of("week", "month", "quarter", "year"),
          "period",
          List.of("day", "week", "month", "quarter", "year"),
          "omit",
          List.of("members", "times", "both"),
          "years",
          Arrays.stream(Month.values())
              .map(month -> month.name().toLowerCase(Locale.ROOT))
              .toList(),
          "weeks",
          WEEKDAYS);

  /** The options that the reader of tables takes. The others are the compiler's. */
  private static final List<String> PASSED_ON =
      List.of(
          "sheet", "time", "decimal", "dates", "combine", "period", "weeks", "year", "years",
          "omit", "missing");

  private final List<TableRead> tableReads;
  private final Symbols symbols;
  private final Nodes nodes;
  private final Query.@Nullable TimeAxis timeAxis;
  private final Diagnostics diagnostics;
  private final Map<List<Object>, Optional<TableRead>> known = new HashMap<>();

  /**
   * Goes on from the tables that an earlier phase has read. The time axis is that of a model with a
   * calendar.
   */
  public DataFiles(
      Symbols symbols,
      List<TableRead> earlier,
      Query.@Nullable TimeAxis timeAxis,
      Nodes nodes,
      Diagnostics diagnostics) {
    this.timeAxis = timeAxis;
    tableReads = new ArrayList<>(earlier);
    this.symbols = symbols;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
  }

  public List<TableRead> tables() {
    return List.copyOf(tableReads);
  }

  public static Optional<Expr> option(List<Item> items, String name) {
    return items.stream()
        .flatMap(
            item ->
                item instanceof Item.Assign assign && assign.name().is(name)
                    ? Stream.of(assign.value())
                    : Stream.empty())
        .findFirst();
  }

  /** Returns an option that is a name or text. */
  public Optional<String> word(List<Item> items, String name) {
    return option(items, name).flatMap(value -> word(name, value));
  }

  /** Returns a value that is a name or text, if it is one that the option allows. */
  public Optional<String> word(String option, Expr value) {
    String word =
        value instanceof Expr.Text text
            ? text.text()
            : value instanceof Expr.Reference reference && reference.isBare()
                ? reference.name().text()
                : "";
    List<String> allowed = WORDS.get(option);
    if (word.isEmpty() || (allowed != null && !allowed.contains(word))) {
      diagnostics.report(
          Code.BAD_SETTING,
          value.span(),
          "'" + option + "' cannot be this",
          allowed == null
              ? "write a name, or text in quotes"
              : "write one of " + String.join(", ", allowed));
      return Optional.empty();
    }
    return Optional.of(word);
  }

  /** Asks a table once. {@code constant} values are ones that the compiler may rely on. */
  public Optional<TableRead> read(
      Declaration.From from,
      Query.Kind kind,
      String name,
      Supplier<List<Query.Index>> sets,
      boolean constant) {
    return known.computeIfAbsent(
        List.of(from.span(), kind),
        key -> {
          checkOptions(from, kind);
          List<Query.Filter> filters =
              from.options().stream()
                  .flatMap(
                      item ->
                          item instanceof Item.Where where
                              ? Stream.of(new Query.Filter(where.column(), where.text()))
                              : Stream.empty())
                  .toList();
          String subject =
              switch (kind) {
                case MEMBERS -> "the set '" + name + "'";
                case VALUES -> "'" + name + "'";
                case SPARSE -> "the start";
                case SERIES -> "the series '" + name + "'";
                case OBSERVED -> "the observation '" + name + "'";
                case SCENARIOS -> "the scenarios";
              };
          return ask(
              from,
              subject,
              new Query(
                  kind,
                  word(from.options(), "column").orElse(name),
                  sets.get(),
                  options(from, kind),
                  filters,
                  ranges(from),
                  timeAxis),
              constant);
        });
  }

  private static List<Query.Range> ranges(Declaration.From from) {
    return from.options().stream()
        .flatMap(
            item ->
                item instanceof Item.Range range
                    ? Stream.of(
                        new Query.Range(
                            range.column(),
                            range.first() == null ? Integer.MIN_VALUE : range.first().epochDay(),
                            range.last() == null ? Integer.MAX_VALUE : range.last().epochDay()))
                    : Stream.empty())
        .toList();
  }

  private void checkOptions(Declaration.From from, Query.Kind kind) {
    List<String> allowed = new ArrayList<>(List.of("sheet", "column", "decimal", "dates"));
    allowed.addAll(
        switch (kind) {
          case SERIES ->
              List.of(
                  "combine", "omit", "missing", "unit", "time", "year", "period", "weeks", "years",
                  "between", "outside");
          case OBSERVED ->
              List.of(
                  "combine",
                  "omit",
                  "missing",
                  "time",
                  "year",
                  "period",
                  "weeks",
                  "years",
                  "time_unit",
                  "over");
          case VALUES -> List.of("combine", "omit", "unit");
          case SPARSE -> List.of("combine", "omit");
          case MEMBERS, SCENARIOS -> List.of();
        });
    for (Item item : from.options()) {
      if (!(item instanceof Item.Where || item instanceof Item.Range)
          && !(item instanceof Item.Assign assign && allowed.contains(assign.name().text()))) {
        diagnostics.report(
            Code.MISPLACED,
            item.span(),
            "this is no option of this table",
            "the options are " + String.join(", ", allowed) + " and 'where COLUMN is \"TEXT\"'");
      }
    }
  }

  private Map<String, String> options(Declaration.From from, Query.Kind kind) {
    Map<String, String> options = new TreeMap<>();
    if (kind == Query.Kind.SERIES || kind == Query.Kind.OBSERVED) {
      symbols
          .setting("weeks")
          .flatMap(day -> word("weeks", day))
          .ifPresent(day -> options.put("model_weeks", day));
      Stream.of("time_unit", "over")
          .filter(name -> option(from.options(), name).isPresent())
          .forEach(name -> options.put(name, ""));
    }
    PASSED_ON.forEach(
        name -> word(from.options(), name).ifPresent(word -> options.put(name, word)));
    if (kind != Query.Kind.OBSERVED && "separate".equals(options.get("combine"))) {
      diagnostics.report(
          Code.BAD_SETTING,
          from.span(),
          "only observations can be 'separate'",
          "write 'combine = sum', or pick rows with 'where'");
    }
    return options;
  }

  private Optional<TableRead> ask(
      Declaration.From from, String subject, Query query, boolean constant) {
    ModelFile owner =
        symbols.files().stream()
            .filter(file -> file.source().equals(from.span().source()))
            .findFirst()
            .orElseThrow();
    try {
      Location location = owner.location().resolve(from.path());
      Optional<TableRead> earlier =
          tableReads.stream()
              .filter(
                  read ->
                      read.location().equals(location)
                          && read.query().sheet().equals(query.sheet()))
              .findFirst();
      byte[] bytes = earlier.isPresent() ? new byte[0] : location.readTable();
      Sheet sheet =
          earlier
              .map(TableRead::sheet)
              .orElseGet(() -> TableRead.sheet(location, bytes, query.sheet()));
      Answer answer = query.ask(sheet);
      answer
          .account()
          .doubts()
          .forEach(
              doubt ->
                  diagnostics.report(Code.DOUBTFUL_TABLE, from.span(), doubt.cause(), doubt.fix()));
      double[] values = answer.values();
      List<Node> data =
          IntStream.range(0, query.kind() == Query.Kind.OBSERVED ? 0 : values.length)
              .mapToObj(
                  i ->
                      constant
                          ? nodes.literal(values[i])
                          : nodes.leaf(Op.DATUM, new Node.Datum(tableReads.size(), i, values[i])))
              .toList();
      tableReads.add(
          new TableRead(
              location,
              Loader.portableName(location, owner.portableName(), from.path()),
              earlier.map(TableRead::sha256).orElseGet(() -> Hashes.of(bytes)),
              sheet,
              subject,
              query,
              answer,
              data));
      return Optional.of(tableReads.get(tableReads.size() - 1));
    } catch (IOException | InvalidPathException unreadable) {
      diagnostics.report(
          Code.UNREADABLE_FILE,
          from.span(),
          "cannot read '"
              + from.path()
              + "'"
              + (unreadable instanceof NoSuchFileException ? ": there is no such file" : ""),
          "check the path, which is relative to this file");
    } catch (TableException fault) {
      diagnostics.report(Code.BAD_TABLE, from.span(), fault.problem(), TableRead.fixOf(fault));
    }
    return Optional.empty();
  }
}
