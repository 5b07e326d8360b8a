package org.cinchona.report.internal;

import java.math.BigDecimal;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.report.internal.stored.StoredResultsException;

/** Finds the property of some shapes that names a model's members, and the member of each shape. */
final class MapJoin {
  private static final Pattern NUMBER = Pattern.compile("\\d{1,30}(\\.0+)?");
  private static final int SHOWN = 6;

  final String property;

  private final Shapes shapes;
  private final Map<String, String> labels;

  /** The members that a text may mean, by its plain form. */
  private final Map<String, Set<String>> meanings = new HashMap<>();

  private final Map<String, List<String>> members = new HashMap<>();

  /** {@code labels} holds the label of each member. */
  MapJoin(Shapes shapes, Map<String, String> labels) throws StoredResultsException {
    this.shapes = shapes;
    this.labels = labels;
    labels.forEach(
        (member, label) ->
            Stream.of(member, label)
                .forEach(
                    text ->
                        meanings.computeIfAbsent(plain(text), key -> new TreeSet<>()).add(member)));
    List<String> all =
        shapes.all.stream()
            .flatMap(shape -> shape.properties().keySet().stream())
            .distinct()
            .toList();
    if (!shapes.property.isEmpty() && !all.contains(shapes.property)) {
      throw new BadRequest(
          shapes.file + ": no shape has the property '" + shapes.property + "'",
          "give --map-by one of " + String.join(", ", all));
    }
    property =
        shapes.property.isEmpty()
            ? all.stream().max(Comparator.comparingInt(name -> matched(name).size())).orElse("")
            : shapes.property;
    if (matched(property).isEmpty()) {
      throw new BadRequest(
          shapes.file
              + (shapes.property.isEmpty()
                  ? ": no property of its shapes names"
                  : ": '" + property + "' does not name")
              + " a member of the model's outputs or parameters",
          "give each shape a property with its district's name"
              + (labels.isEmpty()
                  ? ", and the model an output for each district"
                  : ", such as '" + labels.values().iterator().next() + "'"));
    }
    for (String other : shapes.property.isEmpty() ? all : List.<String>of()) {
      if (isRival(other)) {
        throw new StoredResultsException(
            shapes.file
                + ": both '"
                + property
                + "' and '"
                + other
                + "' name the model's members, and would draw different maps",
            "say which with --map-by, as in --map-by " + (isRowNumber(other) ? property : other));
      }
    }
  }

  /**
   * Drops letter case, accents, spaces and signs, but keeps 1.5 apart from 15. The number 01 is
   * 1.0.
   */
  private String plain(String text) {
    return NUMBER.matcher(text).matches()
        ? new BigDecimal(text).toBigInteger().toString()
        : shapes
            .letters
            .apply(text)
            .replaceAll("(?<=\\d)[\\p{P}\\p{Z}]+(?=\\d)", "x")
            .replaceAll("[\\p{InCombiningDiacriticalMarks}\\p{P}\\p{Z}\\p{S}\\p{C}]", "");
  }

  /** Returns the one member that a text names, or nothing. */
  private String memberOf(String text) {
    Set<String> possible = text.isEmpty() ? Set.of() : meanings.getOrDefault(plain(text), Set.of());
    List<String> found =
        possible.stream()
            .filter(
                member ->
                    possible.size() == 1 || text.equals(member) || text.equals(labels.get(member)))
            .toList();
    return found.size() == 1 ? found.get(0) : "";
  }

  private List<String> texts(String name) {
    return shapes.all.stream().map(shape -> shape.properties().getOrDefault(name, "")).toList();
  }

  /** Returns the member of each shape by a property, or an empty name. */
  List<String> members(String name) {
    return members.computeIfAbsent(name, key -> texts(key).stream().map(this::memberOf).toList());
  }

  Set<String> matched(String name) {
    return members(name).stream().filter(member -> !member.isEmpty()).collect(Collectors.toSet());
  }

  /**
   * Numbers of rows fit numbered members by chance, and may fit more of them than the true codes.
   */
  private boolean isRival(String other) {
    int fits = matched(other).size();
    return !members(other).equals(members(property))
        && (isRowNumber(property) ? 2 * fits : fits) >= matched(property).size();
  }

  private boolean isRowNumber(String name) {
    List<String> texts = texts(name).stream().map(this::plain).toList();
    return IntStream.of(0, 1)
        .anyMatch(
            first ->
                IntStream.range(0, texts.size())
                    .allMatch(i -> texts.get(i).equals(String.valueOf(first + i))));
  }

  /** Says what was matched, for the terminal. */
  String describe() {
    List<String> texts = texts(property);
    List<String> left =
        IntStream.range(0, texts.size())
            .filter(i -> members(property).get(i).isEmpty())
            .mapToObj(i -> "'" + texts.get(i) + "'")
            .toList();
    return "Matched "
        + (texts.size() - left.size())
        + " of "
        + texts.size()
        + " shapes by their property '"
        + property
        + "'"
        + (left.isEmpty()
            ? ""
            : "; no member is "
                + String.join(", ", left.subList(0, Math.min(SHOWN, left.size())))
                + (left.size() > SHOWN ? " and others" : ""));
  }
}
