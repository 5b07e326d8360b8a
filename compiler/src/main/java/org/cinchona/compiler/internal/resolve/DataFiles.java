package org.cinchona.compiler.internal.resolve;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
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
import org.cinchona.formats.internal.Query;
import org.cinchona.formats.internal.TableException;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;

/** Reads what a model takes from tables, and reports a table's fault where the model names it. */
public final class DataFiles {
  private static final Map<String, List<String>> WORDS =
      Map.of(
          "decimal",
          List.of("point", "comma"),
          "dates",
          List.of("dmy", "mdy"),
          "between",
          List.of("linear", "stepped"),
          "outside",
          List.of("error", "hold", "zero"));

  private final List<TableRead> tableReads;

  private final List<ModelFile> files;
  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final Map<List<Object>, Optional<TableRead>> known = new HashMap<>();

  /** Goes on from the tables that an earlier phase has read. */
  public DataFiles(
      List<ModelFile> files, List<TableRead> earlier, Nodes nodes, Diagnostics diagnostics) {
    tableReads = new ArrayList<>(earlier);
    this.files = files;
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
    return option(items, name)
        .map(
            value -> {
              String word =
                  value instanceof Expr.Text text
                      ? text.text()
                      : value instanceof Expr.Reference reference && reference.isBare()
                          ? reference.name().text()
                          : "";
              List<String> allowed = WORDS.get(name);
              if (word.isEmpty() || (allowed != null && !allowed.contains(word))) {
                diagnostics.report(
                    Code.BAD_SETTING,
                    value.span(),
                    "'" + name + "' cannot be this",
                    allowed == null
                        ? "write a name, or text in quotes"
                        : "write one of " + String.join(", ", allowed));
              }
              return word;
            });
  }

  /** Asks a table once. {@code constant} values are ones that the compiler may rely on. */
  public Optional<TableRead> read(
      Declaration.From from,
      Query.Kind kind,
      String column,
      Supplier<Map<String, List<String>>> sets,
      boolean constant) {
    return known.computeIfAbsent(
        List.of(from.span(), kind),
        key -> {
          List<String> allowed = new ArrayList<>(List.of("sheet", "column", "decimal", "dates"));
          allowed.addAll(
              kind == Query.Kind.SERIES
                  ? List.of("unit", "time", "between", "outside")
                  : kind == Query.Kind.OBSERVED
                      ? List.of("time", "time_unit", "over")
                      : kind == Query.Kind.VALUES ? List.of("unit") : List.of());
          for (Item item : from.options()) {
            if (!(item instanceof Item.Assign assign) || !allowed.contains(assign.name().text())) {
              diagnostics.report(
                  Code.MISPLACED,
                  item.span(),
                  "this is no option of this table",
                  "the options are " + String.join(", ", allowed));
            }
          }
          Map<String, String> options = new TreeMap<>();
          Stream.of("sheet", "time", "decimal", "dates")
              .forEach(
                  name -> word(from.options(), name).ifPresent(word -> options.put(name, word)));
          return ask(
              from,
              new Query(kind, word(from.options(), "column").orElse(column), sets.get(), options),
              constant);
        });
  }

  private Optional<TableRead> ask(Declaration.From from, Query query, boolean constant) {
    ModelFile owner =
        files.stream()
            .filter(file -> file.source().equals(from.span().source()))
            .findFirst()
            .orElseThrow();
    try {
      Location location = owner.location().resolve(from.path());
      byte[] bytes = location.read();
      Query.Answer answer = TableRead.ask(location, bytes, query);
      List<Node> data =
          IntStream.range(0, answer.values().length)
              .mapToObj(
                  i ->
                      constant
                          ? nodes.literal(answer.values()[i])
                          : nodes.leaf(
                              Op.DATUM, new Node.Datum(tableReads.size(), i, answer.values()[i])))
              .toList();
      tableReads.add(
          new TableRead(
              location,
              Loader.portableName(location, owner.portableName(), from.path()),
              Hashes.of(bytes),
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
      diagnostics.report(Code.BAD_TABLE, from.span(), fault.problem(), fault.fix());
    }
    return Optional.empty();
  }
}
