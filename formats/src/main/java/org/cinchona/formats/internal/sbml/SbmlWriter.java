package org.cinchona.formats.internal.sbml;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.formats.internal.CinText;

/** Gathers a model's elements, and writes SBML Level 3 Version 2. Formulas are given as MathML. */
public final class SbmlWriter {
  /** The lists of a model, in the order that the format fixes. */
  private static final List<String> LISTS =
      List.of(
          "UnitDefinitions",
          "Compartments",
          "Species",
          "Parameters",
          "InitialAssignments",
          "Rules",
          "Reactions",
          "Events");

  public static final String TIME =
      "<csymbol encoding=\"text\""
          + " definitionURL=\"http://www.sbml.org/sbml/symbols/time\">time</csymbol>";

  /**
   * An event.
   *
   * @param math its trigger, and its delay and priority if it has them, by their elements' names
   * @param initially whether a trigger that is true at the start fires it
   */
  public record Event(
      Map<String, String> math,
      boolean initially,
      boolean persistent,
      boolean fromTriggerTime,
      Map<String, String> assignments) {}

  private final Map<String, StringBuilder> lists = new HashMap<>();
  private final CinText ids = new CinText();
  private final String compartment = ids.fresh("everywhere");

  /** Returns a new id that is like a name. */
  public String id(String name) {
    String plain = name.replaceAll("\\W+", "_").replaceAll("(?<=.)_$", "");
    return ids.fresh(plain.matches("[A-Za-z_].*") ? plain : "_" + plain);
  }

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replaceAll("[\\p{Cc}\\uFFFE\\uFFFF]", " ");
  }

  public static String number(double value) {
    String[] parts = CinText.number(value).split("e", -1);
    return Double.isNaN(value)
        ? "<notanumber/>"
        : Double.isInfinite(value)
            ? (value > 0 ? "<infinity/>" : apply("minus", "<infinity/>"))
            : parts.length == 1
                ? "<cn>" + parts[0] + "</cn>"
                : "<cn type=\"e-notation\">" + parts[0] + "<sep/>" + parts[1] + "</cn>";
  }

  public static String name(String id) {
    return "<ci>" + id + "</ci>";
  }

  public static String delay(String value, String lag) {
    return "<apply>" + TIME.replace("time", "delay") + value + lag + "</apply>";
  }

  public static String apply(String operator, String... operands) {
    return "<apply><" + operator + "/>" + String.join("", operands) + "</apply>";
  }

  /** Takes pairs of a value and its condition, and then the value otherwise. */
  public static String piecewise(String... parts) {
    return IntStream.range(0, parts.length / 2)
        .mapToObj(i -> "<piece>" + parts[2 * i] + parts[2 * i + 1] + "</piece>")
        .collect(
            Collectors.joining(
                "",
                "<piecewise>",
                "<otherwise>" + parts[parts.length - 1] + "</otherwise></piecewise>"));
  }

  private static String math(String formula) {
    return "<math xmlns=\"http://www.w3.org/1998/Math/MathML\">" + formula + "</math>";
  }

  private static String element(String name, String attributes, String inside) {
    return "<" + name + attributes + (inside.isEmpty() ? "/>" : ">" + inside + "</" + name + ">");
  }

  private static String attributes(Object... pairs) {
    return IntStream.range(0, pairs.length / 2)
        .mapToObj(i -> " " + pairs[2 * i] + "=\"" + escape(pairs[2 * i + 1].toString()) + "\"")
        .collect(Collectors.joining());
  }

  private void add(String list, String element) {
    lists
        .computeIfAbsent(list, key -> new StringBuilder())
        .append("      ")
        .append(element)
        .append('\n');
  }

  /** Returns the attribute for a start that is a plain number, and else assigns it. */
  private String start(String id, String attribute, String formula) {
    if (formula.matches("<cn>[^<]*</cn>")) {
      return attributes(attribute, formula.replaceAll("</?cn>", ""));
    }
    if (!formula.isEmpty()) {
      add(
          "InitialAssignments",
          element("initialAssignment", attributes("symbol", id), math(formula)));
    }
    return "";
  }

  public void species(String id, String label, String first) {
    add(
        "Species",
        element(
            "species",
            attributes("id", id, "name", label, "compartment", compartment)
                + start(id, "initialAmount", first)
                + attributes(
                    "hasOnlySubstanceUnits", true, "boundaryCondition", false, "constant", false),
            ""));
  }

  /** Adds a parameter. Its first value is empty if a rule assigns it. */
  public void parameter(String id, String label, boolean constant, String first) {
    add(
        "Parameters",
        element(
            "parameter",
            attributes("id", id, "name", label)
                + start(id, "value", first)
                + attributes("constant", constant),
            ""));
  }

  /** Adds an {@code assignmentRule} or a {@code rateRule}. */
  public void rule(String kind, String id, String formula) {
    add("Rules", element(kind, attributes("variable", id), math(formula)));
  }

  /** {@code changes} are by species, and {@code readers} are the species that the rate names. */
  public void reaction(
      String id,
      String label,
      Map<String, Integer> changes,
      Collection<String> readers,
      String rate,
      boolean reversible) {
    IntFunction<String> side =
        sign ->
            list(
                sign < 0 ? "Reactants" : "Products",
                changes.entrySet().stream()
                    .filter(change -> change.getValue() * (long) sign > 0)
                    .map(
                        change ->
                            element(
                                "speciesReference",
                                attributes(
                                    "species",
                                    change.getKey(),
                                    "stoichiometry",
                                    Math.abs(change.getValue()),
                                    "constant",
                                    true),
                                "")));
    add(
        "Reactions",
        element(
            "reaction",
            attributes("id", id, "name", label, "reversible", reversible),
            side.apply(-1)
                + side.apply(1)
                + list(
                    "Modifiers",
                    readers.stream()
                        .filter(species -> !changes.containsKey(species))
                        .map(
                            species ->
                                element(
                                    "modifierSpeciesReference",
                                    attributes("species", species),
                                    "")))
                + element("kineticLaw", "", math(rate))));
  }

  private static String list(String name, Stream<String> items) {
    String inside = items.collect(Collectors.joining());
    return inside.isEmpty() ? "" : element("listOf" + name, "", inside);
  }

  public void event(String label, Event event) {
    add(
        "Events",
        element(
            "event",
            attributes(
                "id",
                id(label),
                "name",
                label,
                "useValuesFromTriggerTime",
                event.fromTriggerTime()),
            Stream.of("trigger", "priority", "delay")
                    .filter(event.math()::containsKey)
                    .map(
                        part ->
                            element(
                                part,
                                part.equals("trigger")
                                    ? attributes(
                                        "initialValue",
                                        !event.initially(),
                                        "persistent",
                                        event.persistent())
                                    : "",
                                math(event.math().getOrDefault(part, ""))))
                    .collect(Collectors.joining())
                + list(
                    "EventAssignments",
                    event.assignments().entrySet().stream()
                        .map(
                            action ->
                                element(
                                    "eventAssignment",
                                    attributes("variable", action.getKey()),
                                    math(action.getValue()))))));
  }

  /** Returns the document. {@code inDays} says that its time has a unit. */
  public String finish(String model, boolean inDays) {
    add(
        "Compartments",
        element(
            "compartment",
            attributes("id", compartment, "spatialDimensions", 3, "size", 1, "constant", true),
            ""));
    if (inDays) {
      add(
          "UnitDefinitions",
          element(
              "unitDefinition",
              attributes("id", "day"),
              list(
                  "Units",
                  Stream.of(
                      element(
                          "unit",
                          attributes(
                              "kind", "second", "exponent", 1, "scale", 0, "multiplier", 86_400),
                          "")))));
    }
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        + "<sbml xmlns=\"http://www.sbml.org/sbml/level3/version2/core\" level=\"3\""
        + " version=\"2\">\n"
        + "  <model"
        + attributes(
            "id", id(model), "name", model, "substanceUnits", "item", "extentUnits", "item")
        + (inDays ? attributes("timeUnits", "day") : "")
        + ">\n"
        + LISTS.stream()
            .filter(lists::containsKey)
            .map(
                name ->
                    "    <listOf" + name + ">\n" + lists.get(name) + "    </listOf" + name + ">\n")
            .collect(Collectors.joining())
        + "  </model>\n</sbml>\n";
  }
}
