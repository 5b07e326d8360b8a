package org.cinchona.formats.internal.atomica;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.formats.internal.Sheet;
import org.jspecify.annotations.Nullable;

/** An Atomica framework: its quantities and links, checked against each other. */
final class Framework {
  /** A transition that a parameter drives. With none, it is a junction's residual link. */
  record Link(Quantity from, Quantity to, @Nullable Quantity parameter) {
    /** Tells whether it ends the stay in a timed compartment. */
    boolean isFlush() {
      return parameter != null && parameter.isTimed();
    }
  }

  private static final Set<String> FORMATS = Set.of("probability", "rate", "duration", "number");
  private static final Set<String> RESERVED = Set.of("t", "dt", "pi", "flow", "step", "infinity");

  final Book book;
  final List<String> types = new ArrayList<>();
  final Map<String, Quantity> quantities = new LinkedHashMap<>();
  final List<Link> links = new ArrayList<>();

  Framework(Book book) {
    this.book = book;
    book.require("Parameters", "framework");
    book.table("Population types", "Code Name")
        .forEach(entry -> types.add(entry.get("Code Name").name()));
    if (types.isEmpty()) {
      types.add("default");
    }
    for (Quantity.Kind kind : Quantity.Kind.values()) {
      book.table(kind + "s", "Code Name").forEach(entry -> add(kind, entry));
    }
    quantities.values().forEach(this::compartmentsOf);
    readLinks(book.sheet("Transitions"));
    for (Quantity junction : all(Quantity.Kind.COMPARTMENT)) {
      if (junction.is("junction")) {
        checkJunction(junction, new HashSet<>(), new HashSet<>());
      }
    }
  }

  /** Returns the type that a cell names. An empty one means the first. */
  String type(Cell cell) {
    return types.stream()
        .filter(type -> cell.isEmpty() || type.equals(cell.text()))
        .findFirst()
        .or(() -> types.stream().filter(type -> Sheet.key(type).equals(cell.key())).findFirst())
        .orElseThrow(
            () ->
                cell.fault(
                    "there is no population type '" + cell.text() + "'",
                    "the types are " + String.join(", ", types)));
  }

  private void add(Quantity.Kind kind, Book.Entry entry) {
    Cell code = entry.get("Code Name");
    Quantity quantity =
        new Quantity(
            kind,
            code.name(),
            type(
                entry.get(
                    kind == Quantity.Kind.INTERACTION
                        ? "From population type"
                        : "Population type")),
            entry);
    if (RESERVED.contains(quantity.code())
        || quantities.putIfAbsent(quantity.code(), quantity) != null) {
      throw code.fault(
          "the name '" + quantity.code() + "' is already taken",
          "give each quantity a code name of its own");
    }
    if (quantity.isTimed()
        && (!quantity.format().equals("duration")
            || quantity.is("derivative")
            || entry.get("Targetable").flag())) {
      throw entry
          .get("Timed")
          .fault(
              "'"
                  + quantity.code()
                  + "' is timed, so it must be a duration that is neither targetable nor a"
                  + " derivative",
              "mend its row, or write n here");
    }
    if (Stream.of("source", "sink", "junction").filter(quantity::is).count() > 1) {
      throw code.fault(
          "'" + quantity.code() + "' is more than one of source, sink and junction", "keep one y");
    }
    if (quantity.is("derivative") && !quantity.hasFunction()) {
      throw code.fault(
          "the derivative '" + quantity.code() + "' has no function",
          "give its rate per year under Function");
    }
    if (entry.get("Minimum Value").number() > entry.get("Maximum Value").number()) {
      throw entry
          .get("Minimum Value")
          .fault("this minimum is above the maximum", "swap or mend them");
    }
  }

  List<Quantity> all(Quantity.Kind kind) {
    return quantities.values().stream().filter(quantity -> quantity.kind() == kind).toList();
  }

  List<Quantity> all(Quantity.Kind kind, String type) {
    return all(kind).stream().filter(quantity -> quantity.type().equals(type)).toList();
  }

  /** Returns the quantity that a cell names, which must be of one of some kinds. */
  Quantity find(String code, Cell cell, Quantity.Kind... kinds) {
    Quantity found = quantities.get(code);
    if (found == null || !List.of(kinds).contains(found.kind())) {
      throw cell.fault(
          "there is no "
              + Arrays.stream(kinds)
                  .map(kind -> Sheet.key(kind.name()))
                  .collect(Collectors.joining(" or "))
              + " named '"
              + code
              + "'",
          quantities.keySet().stream()
              .filter(other -> other.equalsIgnoreCase(code) && !other.equals(code))
              .findFirst()
              .map(other -> "letter case matters in code names: write '" + other + "'")
              .orElse("mend its spelling, or declare it"));
    }
    return found;
  }

  /** As {@link #find}, for a quantity that must be of a type. */
  Quantity find(String code, String type, Cell cell, Quantity.Kind... kinds) {
    Quantity found = find(code, cell, kinds);
    if (!found.type().equals(type)) {
      throw cell.fault(
          "'" + code + "' is of the population type " + found.type() + ", not " + type,
          "read another type through an interaction, with SRC_POP_AVG or the like");
    }
    return found;
  }

  /** Returns what a characteristic lists under a header. */
  List<Quantity> parts(Quantity whole, String header) {
    Cell cell = whole.cell(header);
    return cell.names().stream()
        .map(
            code ->
                find(
                    code,
                    whole.type(),
                    cell,
                    Quantity.Kind.COMPARTMENT,
                    Quantity.Kind.CHARACTERISTIC))
        .toList();
  }

  /** Returns the compartments that a quantity adds up. */
  Set<Quantity> compartmentsOf(Quantity whole) {
    Set<Quantity> found = new LinkedHashSet<>();
    expand(whole, new ArrayList<>(), found);
    return found.stream()
        .filter(part -> part.kind() == Quantity.Kind.COMPARTMENT)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private void expand(Quantity whole, List<String> path, Set<Quantity> found) {
    checkCycle(path, whole, whole.cell("Components"));
    if (found.add(whole)) {
      path.add(whole.code());
      parts(whole, "Components").forEach(part -> expand(part, path, found));
      parts(whole, "Denominator").forEach(part -> expand(part, path, new HashSet<>()));
      path.remove(path.size() - 1);
    }
  }

  /** Refuses a quantity that is already among those that lead to it. */
  static void checkCycle(List<String> path, Quantity next, Cell cell) {
    if (path.contains(next.code())) {
      throw cell.fault(
          "there is a cycle: "
              + String.join(" -> ", path.subList(path.indexOf(next.code()), path.size()))
              + " -> "
              + next.code(),
          "give one of them a value that does not read the others");
    }
  }

  /** A sheet may hold a matrix for each type. A row whose cells name compartments starts one. */
  private void readLinks(Sheet sheet) {
    Cell header = null;
    int corner = 0;
    for (Sheet.Row row : sheet.rows()) {
      Cell first = Cell.first(sheet, row);
      int column = (int) row.cells().stream().takeWhile(cell -> !isCompartment(cell)).count();
      boolean anyCompartment = column < row.cells().size();
      if (anyCompartment
          && (header == null
              || (column > corner
                  && (first.at(corner).isEmpty() || !isCompartment(first.at(corner).text()))))) {
        header = first;
        corner = Math.max(0, column - 1);
      } else if (header != null
          && (anyCompartment || row.cells().stream().filter(cell -> !cell.isEmpty()).count() > 1)) {
        readRow(header, first.at(corner));
      }
    }
  }

  private boolean isCompartment(String code) {
    Quantity found = quantities.get(code);
    return found != null && found.kind() == Quantity.Kind.COMPARTMENT;
  }

  private void readRow(Cell header, Cell source) {
    Quantity from = find(source.text(), source, Quantity.Kind.COMPARTMENT);
    for (int column = source.column() + 1; column < source.row().cells().size(); column++) {
      Cell cell = source.at(column);
      Cell top = header.at(column);
      if (top.isEmpty() || cell.isEmpty()) {
        continue;
      }
      if (cell.text().equals(">")) {
        if (!from.is("junction")
            || links.stream()
                .anyMatch(link -> link.from().equals(from) && link.parameter() == null)) {
          throw cell.fault(
              "only a junction can have a residual link ('>'), and only one",
              "give this link a parameter");
        }
        addLink(
            new Link(from, find(top.text(), from.type(), top, Quantity.Kind.COMPARTMENT), null),
            cell);
      } else if (isCompartment(top.text())
          || cell.names().stream().anyMatch(quantities::containsKey)) {
        Quantity to = find(top.text(), from.type(), top, Quantity.Kind.COMPARTMENT);
        cell.names()
            .forEach(
                code ->
                    addLink(
                        new Link(from, to, find(code, from.type(), cell, Quantity.Kind.PARAMETER)),
                        cell));
      }
    }
  }

  private void addLink(Link link, Cell cell) {
    Quantity parameter = link.parameter();
    Set<String> allowed =
        link.from().is("junction")
            ? Set.of("proportion")
            : link.from().is("source") ? Set.of("number") : FORMATS;
    if (link.from().is("sink") || link.to().is("source")) {
      throw cell.fault("nothing can leave a sink or enter a source", "clear this cell");
    }
    if (parameter != null && !allowed.contains(parameter.format())) {
      throw parameter
          .cell("Format")
          .fault(
              "'"
                  + parameter.code()
                  + "' has the format '"
                  + parameter.format()
                  + "', which cannot drive a link out of '"
                  + link.from().code()
                  + "'",
              "write one of " + String.join(", ", new TreeSet<>(allowed)));
    }
    links.add(link);
  }

  /** Returns the source of each link that a parameter drives. */
  Stream<Quantity> sources(Quantity parameter) {
    return links.stream().filter(link -> parameter.equals(link.parameter())).map(Link::from);
  }

  private void checkJunction(Quantity junction, Set<Quantity> path, Set<Quantity> done) {
    List<Link> exits = links.stream().filter(link -> link.from().equals(junction)).toList();
    if (exits.isEmpty() || !path.add(junction)) {
      throw junction.fault(
          "the junction '"
              + junction.code()
              + (exits.isEmpty() ? "' has no way out" : "' is in a cycle of junctions"),
          "mend its row of the transitions");
    }
    exits.stream()
        .map(Link::to)
        .filter(to -> to.is("junction") && !done.contains(to))
        .forEach(to -> checkJunction(to, path, done));
    path.remove(junction);
    done.add(junction);
  }
}
